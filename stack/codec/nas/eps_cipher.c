#include "stack/codec/nas/eps_cipher.h"

#include <openssl/evp.h>
#include <osmocom/core/bits.h>

#define KEY_LENGTH 16
#define BLOCK_LENGTH 16
#define PREFIX_LENGTH 8

/* COUNT, BEARER and DIRECTION, then zeros. */
static void write_prefix(const struct eps_cipher_input *input, uint8_t block[BLOCK_LENGTH])
{
	osmo_store32be(input->count, block);
	block[4] = input->bearer << 3 | (input->direction == DOWNLINK) << 2;
}

/* OpenSSL fails here only without memory or without AES, whatever the message holds. */
uint32_t eps_eia2(const struct eps_cipher_input *input, struct bytes message)
{
	uint8_t block[BLOCK_LENGTH] = { 0 };
	size_t length;
	char cipher[] = "AES-128-CBC";
	const OSSL_PARAM parameters[] = { OSSL_PARAM_utf8_string("cipher", cipher, sizeof(cipher) - 1),
					  OSSL_PARAM_END };
	write_prefix(input, block);
	EVP_MAC *cmac = EVP_MAC_fetch(NULL, "CMAC", NULL);
	EVP_MAC_CTX *context = cmac ? EVP_MAC_CTX_new(cmac) : NULL;
	bool computed = context && EVP_MAC_init(context, input->key, KEY_LENGTH, parameters) &&
			EVP_MAC_update(context, block, PREFIX_LENGTH) &&
			EVP_MAC_update(context, message.data, message.length) &&
			EVP_MAC_final(context, block, &length, sizeof(block));
	OSMO_ASSERT(computed);
	EVP_MAC_CTX_free(context);
	EVP_MAC_free(cmac);
	return osmo_load32be(block);
}

void eps_eea2(const struct eps_cipher_input *input, uint8_t *octets, size_t length)
{
	uint8_t counter[BLOCK_LENGTH] = { 0 };
	int written;
	write_prefix(input, counter);
	EVP_CIPHER_CTX *context = EVP_CIPHER_CTX_new();
	bool computed = context && EVP_EncryptInit_ex(context, EVP_aes_128_ctr(), NULL, input->key, counter) &&
			EVP_EncryptUpdate(context, octets, &written, octets, (int)length);
	OSMO_ASSERT(computed);
	EVP_CIPHER_CTX_free(context);
}
