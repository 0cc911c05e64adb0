#include "stack/codec/um/sysinfo.h"

#include <osmocom/gsm/gsm48.h>
#include <osmocom/gsm/gsm48_arfcn_range_encode.h>
#include <osmocom/gsm/gsm48_rest_octets.h>
#include <osmocom/gsm/protocol/gsm_08_58.h>
#include <string.h>

#define FREQUENCY_LIST 16
#define ALL_NCCS 0xff
#define NO_EMERGENCY_CALLS 0x04 /* EC, 44.018 10.5.2.29 */

/* Up to seven repeats, spread over ten slots; no call re-establishment; no class is barred. The cell cannot carry an
 * emergency call, so a phone must look for another. */
static const struct gsm48_rach_control rach_control = {
	.re = 1, .tx_integer = 7, .max_trans = 3, .t2 = NO_EMERGENCY_CALLS
};
static const struct gsm48_cell_options cell_options = {
	.radio_link_timeout = SYSINFO_RADIO_LINK_TIMEOUT / 4 - 1, .dtx = 2, /* not allowed */
};

/* 44.018 10.5.2.1b: bit map 0 for P-GSM, which every phone reads, and else the range format that holds any ARFCN. */
static void encode_frequencies(uint8_t out[FREQUENCY_LIST], const uint16_t *arfcns, size_t count)
{
	int values[GSM_CELL_COUNT], tree[OSMO_GSM48_RANGE_ENC_MAX_ARFCNS] = { 0 }, has_zero;
	bool primary = true;
	for (size_t i = 0; i < count; i++) {
		values[i] = arfcns[i];
		primary &= arfcns[i] >= 1 && arfcns[i] <= 124;
	}
	memset(out, 0, FREQUENCY_LIST);
	if (primary) {
		for (size_t i = 0; i < count; i++)
			out[FREQUENCY_LIST - 1 - (arfcns[i] - 1) / 8] |= 1 << (arfcns[i] - 1) % 8;
		return;
	}
	int others = osmo_gsm48_range_enc_filter_arfcns(values, count, 0, &has_zero);
	osmo_gsm48_range_enc_arfcns(OSMO_GSM48_ARFCN_RANGE_1024, values, others, tree, 0);
	osmo_gsm48_range_enc_1024(out, 0, has_zero, tree);
}

static void *start(uint8_t *message, uint8_t type, size_t length_with_header)
{
	memset(message, GSM_MACBLOCK_PADDING, GSM_MACBLOCK_LEN);
	message[0] = (length_with_header - 1) << 2 | 1;
	message[1] = GSM48_PDISC_RR;
	message[2] = type;
	return message;
}

static void encode_13(uint8_t *message, const struct sysinfo_source *source)
{
	struct gsm48_system_information_type_13 *si13 = start(message, GSM48_MT_RR_SYSINFO_13, 1);
	const struct osmo_gsm48_si13_info info = {
		.cell_opts = { .nmo = source->cell->nmo ? source->cell->nmo - 1 : GPRS_NMO_I,
			       .t3168 = 1000,
			       .t3192 = source->t3192 / MILLISECONDS(1),
			       .drx_timer_max = 2,
			       .bs_cv_max = 6,
			       .ctrl_ack_type_use_block = true },
		.pwr_ctrl_pars = { .t_avg_w = 16, .t_avg_t = 16, .n_avg_i = 8 },
		.bcch_change_mark = source->change_mark % 8,
		.rac = source->cell->area.rac,
		.prio_acc_thr = 6, /* packet access at any priority */
	};
	osmo_gsm48_rest_octets_si13_encode(si13->rest_octets, &info);
}

void sysinfo_encode(uint8_t messages[SI_COUNT][GSM_MACBLOCK_LEN], const struct sysinfo_source *source)
{
	const struct cell *cell = source->cell;
	/* This is the power on the PDCH too: with ALPHA and GAMMA zero, a mobile sends at the most that it may. */
	const struct gsm48_cell_sel_par selection = { .ms_txpwr_max_ccch = source->power_level,
						      .cell_resel_hyst = 2,
						      .neci = 1 };
	const struct osmo_gsm48_si_ro_info rest = {
		.early_cm_ctrl = true,
		.early_cm_restrict_3g = true,
		.gprs_ind = { .present = cell->gprs, .ra_colour = cell->area.rac % 8 },
	};

	struct gsm48_system_information_type_1 *si1 = start(messages[SI_1], GSM48_MT_RR_SYSINFO_1, sizeof(*si1));
	encode_frequencies(si1->cell_channel_description, &source->arfcn, 1);
	si1->rach_control = rach_control;
	osmo_gsm48_rest_octets_si1_encode(si1->rest_octets, NULL, !source->pcs);

	struct gsm48_system_information_type_2 *si2 = start(messages[SI_2], GSM48_MT_RR_SYSINFO_2, sizeof(*si2));
	encode_frequencies(si2->bcch_frequency_list, source->neighbours, source->neighbour_count);
	si2->ncc_permitted = ALL_NCCS;
	si2->rach_control = rach_control;

	struct gsm48_system_information_type_3 *si3 = start(messages[SI_3], GSM48_MT_RR_SYSINFO_3, sizeof(*si3));
	si3->cell_identity = osmo_htons(cell->name - 'A' + 1);
	gsm48_generate_lai2(&si3->lai, &(struct osmo_location_area_id){ cell->area.plmn, cell->area.code });
	si3->control_channel_desc = (struct gsm48_control_channel_descr){
		.ccch_conf = RSL_BCCH_CCCH_CONF_1_C,
		.bs_ag_blks_res = 1,
		.att = cell->att,
		.mscr = 1,
		.t3212 = cell->t3212,
	};
	si3->cell_options = cell_options;
	si3->cell_sel_par = selection;
	si3->rach_control = rach_control;
	osmo_gsm48_rest_octets_si3_encode(si3->rest_octets, &rest);

	struct gsm48_system_information_type_4 *si4 = start(messages[SI_4], GSM48_MT_RR_SYSINFO_4, sizeof(*si4));
	si4->lai = si3->lai;
	si4->cell_sel_par = selection;
	si4->rach_control = rach_control;
	osmo_gsm48_rest_octets_si4_encode(si4->data, &rest, GSM_MACBLOCK_LEN - sizeof(*si4));

	encode_13(messages[SI_13], source);

	/* libosmocore's SI 5 and SI 6 begin after the pseudo length. */
	struct gsm48_system_information_type_5 *si5 = (void *)&messages[SI_5][1];
	start(messages[SI_5], GSM48_MT_RR_SYSINFO_5, 1 + sizeof(*si5));
	memcpy(si5->bcch_frequency_list, si2->bcch_frequency_list, FREQUENCY_LIST);

	struct gsm48_system_information_type_6 *si6 = (void *)&messages[SI_6][1];
	start(messages[SI_6], GSM48_MT_RR_SYSINFO_6, 1 + sizeof(*si6));
	si6->cell_identity = si3->cell_identity;
	si6->lai = si3->lai;
	si6->cell_options = cell_options;
	si6->ncc_permitted = ALL_NCCS;
	osmo_gsm48_rest_octets_si6_encode(si6->rest_octets,
					  &(struct osmo_gsm48_si6_ro_info){ .band_indicator_1900 = source->pcs });
}

enum sysinfo_type sysinfo_scheduled(uint32_t fn, bool gprs)
{
	static const enum sysinfo_type cycle[] = { SI_1, SI_2, SI_3, SI_4, SI_13, SI_2, SI_3, SI_4 };
	enum sysinfo_type type = cycle[fn / 51 % ARRAY_SIZE(cycle)];
	return type == SI_13 && !gprs ? SI_3 : type;
}

void sysinfo_decode_3(struct sysinfo *info, const uint8_t message[GSM_MACBLOCK_LEN])
{
	const struct gsm48_system_information_type_3 *si3 = (const void *)message;
	struct osmo_location_area_id lai;
	struct osmo_gsm48_si_ro_info rest;
	gsm48_decode_lai2(&si3->lai, &lai);
	osmo_gsm48_rest_octets_si3_decode(&rest, si3->rest_octets);
	*info = (struct sysinfo){
		.cell = { .name = 'A' + (uint16_t)(osmo_ntohs(si3->cell_identity) - 1) % GSM_CELL_COUNT,
			  .rat = RAT_GERAN,
			  .on = true,
			  .area = { .plmn = lai.plmn, .code = lai.lac },
			  .gprs = rest.gprs_ind.present,
			  .att = si3->control_channel_desc.att,
			  .t3212 = si3->control_channel_desc.t3212 },
		.channels = si3->control_channel_desc,
		.rach = si3->rach_control,
		.power_level = si3->cell_sel_par.ms_txpwr_max_ccch,
	};
}

bool sysinfo_decode_13(struct sysinfo *info, const uint8_t message[GSM_MACBLOCK_LEN])
{
	const struct gsm48_system_information_type_13 *si13 = (const void *)message;
	struct osmo_gsm48_si13_info rest;
	if (osmo_gsm48_rest_octets_si13_decode(&rest, si13->rest_octets) <= 1 || rest.cell_opts.nmo > GPRS_NMO_III)
		return false;
	info->cell.area.rac = rest.rac;
	info->cell.nmo = rest.cell_opts.nmo + 1;
	info->t3168 = MILLISECONDS(rest.cell_opts.t3168);
	info->t3192 = MILLISECONDS(rest.cell_opts.t3192);
	info->non_drx = SECONDS(rest.cell_opts.drx_timer_max);
	info->countdown_max = rest.cell_opts.bs_cv_max;
	return true;
}
