/* 36.331 6.2. */
#include "stack/codec/rrc/overheard_table.h"

#define SECOND_CLASS 16 /* is added to the index of a message in c2 */

static const char *const causes[] = {
	"emergency", "high-priority-access",  "mt-access",     "mo-signalling",
	"mo-data",   "delay-tolerant-access", "mo-voice-call", "spare",
};

/* clang-format off */
#define DIGITS(fewest) SEQUENCE_OF(fewest, 3, INTEGER(0, 9))
static const struct shape registered_mme = { SEQUENCE(
	{ SEQUENCE({ DIGITS(3), OPTIONAL_MEMBER }, { DIGITS(2) }), OPTIONAL_MEMBER }, { BITS(16) }, { BITS(8) }) };
/* clang-format on */

static void read_nas(struct per *per, struct rrc_overheard *heard)
{
	size_t used = 0, length = per_unaligned_length(per);
	for (size_t i = 0; i < heard->nas_count; i++)
		used += heard->nas[i].length;
	heard->nas[heard->nas_count++] =
		per_unaligned_octets(per, length, heard->room + used, sizeof(heard->room) - used);
}

/* Which of the `count` forms under criticalExtensions it has. */
static unsigned read_form(struct per *per, unsigned count)
{
	per->failed |= per_flag(per, false);
	return per_number(per, 0, 0, count - 1);
}

static void skip_transaction(struct per *per)
{
	per_bits(per, 0, 2);
}

static void read_request(struct per *per, struct rrc_overheard *heard)
{
	if (per_flag(per, false)) { /* for a 5G core */
		heard->kind = RRC_OF_NO_INTEREST;
		return;
	}
	bool is_random = per_flag(per, false);
	struct identity s_tmsi = { .type = IDENTITY_GUTI, .mme_code = per_bits(per, 0, 8) };
	s_tmsi.tmsi = per_bits(per, 0, 32);
	if (!is_random)
		heard->identity = s_tmsi;
	heard->cause = causes[per_bits(per, 0, 3)];
}

static void read_setup_complete(struct per *per, struct rrc_overheard *heard)
{
	skip_transaction(per);
	per->failed |= read_form(per, 4) != 0;
	bool names_mme = per_flag(per, false);
	per_flag(per, false);
	per_number(per, 0, 1, 6); /* the selected PLMN */
	if (names_mme)
		per_skip(per, &registered_mme);
	read_nas(per, heard);
}

static void read_resume_complete(struct per *per, struct rrc_overheard *heard)
{
	skip_transaction(per);
	per->failed |= per_flag(per, false);
	bool names_plmn = per_flag(per, false), has_nas = per_flag(per, false);
	per_bits(per, 0, 8); /* the other optional members */
	if (names_plmn)
		per_number(per, 0, 1, 6);
	if (has_nas)
		read_nas(per, heard);
}

/* In its later form the information is optional, and has two optional members after it. */
static void read_uplink_transfer(struct per *per, struct rrc_overheard *heard)
{
	unsigned form = read_form(per, 4);
	per->failed |= form > 1;
	bool has_information = !form || per_flag(per, false);
	per_bits(per, 0, form ? 2 : 1);
	if (has_information && per_number(per, 0, 0, 2) == 0) /* else it is for CDMA2000 */
		read_nas(per, heard);
}

static void read_downlink_transfer(struct per *per, struct rrc_overheard *heard)
{
	skip_transaction(per);
	read_uplink_transfer(per, heard);
}

/* A handover carries no NAS messages (the condition nonHO). */
static void read_reconfiguration(struct per *per, struct rrc_overheard *heard)
{
	skip_transaction(per);
	per->failed |= read_form(per, 8) != 0;
	bool has_measurements = per_flag(per, false), is_handover = per_flag(per, false);
	if (!per_flag(per, false) || is_handover)
		return;
	per_bits(per, 0, 3);
	if (has_measurements)
		per_skip(per, &lte_meas_config);
	for (size_t count = per_number(per, 0, 1, RRC_MAX_NAS); count > 0; count--)
		read_nas(per, heard);
}

static const struct rrc_message messages[] = {
	{ RRC_UL_CCCH, 0, RRC_SIGNAL, "RRC CONNECTION REESTABLISHMENT REQUEST", NULL },
	{ RRC_UL_CCCH, 1, RRC_REQUEST, "RRC CONNECTION REQUEST", read_request },
	{ RRC_DL_CCCH, 2, RRC_SIGNAL, "RRC CONNECTION REJECT", NULL },
	{ RRC_UL_DCCH, 4, RRC_INITIAL_TRANSFER, "RRC CONNECTION SETUP COMPLETE", read_setup_complete },
	{ RRC_UL_DCCH, 5, RRC_SECURED, "RRC SECURITY MODE COMPLETE", NULL },
	{ RRC_UL_DCCH, 6, RRC_SIGNAL, "RRC SECURITY MODE FAILURE", NULL },
	{ RRC_UL_DCCH, 9, RRC_TRANSFER, "UL INFORMATION TRANSFER", read_uplink_transfer },
	{ RRC_UL_DCCH, SECOND_CLASS + 6, RRC_TRANSFER, "RRC CONNECTION RESUME COMPLETE", read_resume_complete },
	{ RRC_DL_DCCH, 1, RRC_TRANSFER, "DL INFORMATION TRANSFER", read_downlink_transfer },
	{ RRC_DL_DCCH, 3, RRC_SIGNAL, "MOBILITY FROM EUTRA COMMAND", NULL },
	{ RRC_DL_DCCH, 4, RRC_TRANSFER, "RRC CONNECTION RECONFIGURATION", read_reconfiguration },
	{ RRC_DL_DCCH, 5, RRC_RELEASE, "RRC CONNECTION RELEASE", NULL },
};

bool lte_rrc_overhear(struct bytes wire, enum rrc_channel channel, struct rrc_overheard *heard)
{
	static const unsigned type_bits[] = {
		[RRC_DL_DCCH] = 4, [RRC_UL_DCCH] = 4, [RRC_DL_CCCH] = 2, [RRC_UL_CCCH] = 1
	};
	rrc_overheard_clear(heard);
	heard->domain = DOMAIN_PS;
	struct per per = per_reader(wire);
	per.unaligned = true;
	bool is_later = per_flag(&per, false);
	if (channel == RRC_OTHER_CHANNEL || (is_later && (channel != RRC_UL_DCCH || per_flag(&per, false))))
		return true;
	unsigned type = per_bits(&per, 0, type_bits[channel]) + (is_later ? SECOND_CLASS : 0);
	return rrc_overhear_by(messages, ARRAY_SIZE(messages), channel, type, &per, heard);
}
