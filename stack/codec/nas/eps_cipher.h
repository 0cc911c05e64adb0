/* The AES algorithms of 33.401 annex B, on whole octets. */
#pragma once

#include "stack/core/types.h"

struct eps_cipher_input {
	const uint8_t *key; /* 16 octets */
	uint32_t count;
	uint8_t bearer;
	enum direction direction;
};

uint32_t eps_eia2(const struct eps_cipher_input *input, struct bytes message);
/* Ciphers or deciphers in place. */
void eps_eea2(const struct eps_cipher_input *input, uint8_t *octets, size_t length);
