/* System information (44.018 9.1.31 to 9.1.43a). */
#pragma once

#include "stack/core/types.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>

#define SYSINFO_RADIO_LINK_TIMEOUT 12 /* SACCH blocks */

enum sysinfo_type { SI_1, SI_2, SI_3, SI_4, SI_13, SI_5, SI_6, SI_COUNT };

struct sysinfo_source {
	const struct cell *cell;
	uint16_t arfcn;
	uint16_t neighbours[GSM_CELL_COUNT];
	size_t neighbour_count;
	bool pcs;
	uint8_t change_mark;
	uint8_t power_level;
	usec_t t3192;
};

/* Each starts with its L2 pseudo length. SI 5 and SI 6 take the first 19 octets. */
void sysinfo_encode(uint8_t messages[SI_COUNT][GSM_MACBLOCK_LEN], const struct sysinfo_source *source);
/* What the BCCH block at `fn` carries (45.002 6.3.1.3). */
enum sysinfo_type sysinfo_scheduled(uint32_t fn, bool gprs);

/* What a mobile needs to know of a cell. */
struct sysinfo {
	struct cell cell;
	struct gsm48_control_channel_descr channels;
	struct gsm48_rach_control rach;
	uint8_t power_level; /* MS_TXPWR_MAX_CCH */
	usec_t t3168, t3192, non_drx;
	uint8_t countdown_max; /* BS_CV_MAX */
};

void sysinfo_decode_3(struct sysinfo *info, const uint8_t message[GSM_MACBLOCK_LEN]);
/* Adds to what SI 3 gave. False if it describes a PBCCH or hopping. */
bool sysinfo_decode_13(struct sysinfo *info, const uint8_t message[GSM_MACBLOCK_LEN]);
