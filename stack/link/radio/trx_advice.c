#include "stack/link/radio/trx_advice.h"

#include "stack/core/event.h"
#include "stack/link/radio/frames.h"

#include <osmocom/gsm/gsm_utils.h>

/* The answer to an SDCCH block is due 32 frames after its end, and osmo-trx hands it over up to six frames late. */
#define LONGEST_PROMPT_ADVANCE 26
#define LOWEST_COMMON_POWER 15

/* 850 and 1900 MHz are used in one part of the world, 900 and 1800 MHz in another. */
static bool is_american(enum gsm_band band)
{
	return band == GSM_BAND_850 || band == GSM_BAND_1900;
}

static bool band_of(const struct link_config *link, size_t cell, enum gsm_band *band)
{
	return link->arfcn[cell] != CONFIG_NO_ARFCN &&
	       gsm_arfcn2freq10(band_arfcn(link, link->arfcn[cell]), false) != UINT16_MAX &&
	       gsm_arfcn2band_rc(band_arfcn(link, link->arfcn[cell]), band) == 0;
}

static void advise_on_bands(const struct link_config *link)
{
	enum gsm_band band, first_band;
	for (size_t cell = 0; cell < GSM_CELL_COUNT; cell++) {
		int arfcn = link->arfcn[cell];
		char key = (char)('a' + cell);
		if (arfcn == CONFIG_NO_ARFCN)
			continue;
		if (!band_of(link, cell, &band))
			event_bench_advice("link.arfcn_%c = %d is in no GSM band: choose another", key, arfcn);
		else if (link->pcs && band == GSM_BAND_1800)
			event_bench_advice(
				"link.arfcn_%c = %d is in the 1800 MHz band, but the cells will say 1900 MHz: "
				"choose one of 512 to 810, or set link.pcs = no",
				key, arfcn);
		else if (band_of(link, 0, &first_band) && is_american(band) != is_american(first_band))
			event_bench_advice("link.arfcn_%c is in %s and link.arfcn_a in %s, and a phone may not search "
					   "both: choose one band, and check link.pcs",
					   key, gsm_band_name(band), gsm_band_name(first_band));
	}
}

/* The levels do not fall all the way (45.005 4.1.1). */
static void advise_on_power(const struct link_config *link)
{
	enum gsm_band band;
	for (size_t cell = 0; cell < GSM_CELL_COUNT && link->ms_power_level > LOWEST_COMMON_POWER; cell++) {
		if (!band_of(link, cell, &band))
			continue;
		int dbm = ms_pwr_dbm(band, link->ms_power_level);
		if (dbm >= 0 && dbm <= ms_pwr_dbm(band, LOWEST_COMMON_POWER))
			continue;
		event_bench_advice("link.ms_power_level = %d is %s in %s: the lowest power there is %d",
				   link->ms_power_level, dbm < 0 ? "reserved" : "more than a watt", gsm_band_name(band),
				   LOWEST_COMMON_POWER);
		return;
	}
}

void trx_advise(const struct link_config *link)
{
	advise_on_bands(link);
	advise_on_power(link);
	if (link->frame_advance > LONGEST_PROMPT_ADVANCE)
		event_bench_advice("with link.frame_advance = %d every answer on an SDCCH is a multiframe late, and a "
				   "phone sends each frame twice: set it to %d or less",
				   link->frame_advance, LONGEST_PROMPT_ADVANCE);
	if (link->ctrl_port == CONFIG_NO_PORT)
		event_bench_advice("bursts that the transceiver drops cannot be counted, so a lost page can decide a "
				   "verdict: with osmo-trx, set link.ctrl_port");
}
