/* 25.331 11.1 and 11.2. */
#include "stack/codec/rrc/overheard_table.h"
#include "stack/codec/rrc/rrc.h"

#define NODE_SELECTOR_BITS 16 /* in each of its forms */
#define LONGEST_NAS 4095

static void read_domain(struct per *per, struct rrc_overheard *heard)
{
	heard->domain = per_flag(per, false) ? DOMAIN_PS : DOMAIN_CS;
}

static void read_nas(struct per *per, struct rrc_overheard *heard)
{
	size_t length = per_number(per, 0, 1, LONGEST_NAS);
	heard->nas[heard->nas_count++] = per_unaligned_octets(per, length, heard->room, sizeof(heard->room));
}

static void read_initial_transfer(struct per *per, struct rrc_overheard *heard)
{
	per_bits(per, 0, 2); /* measurements and extensions, which follow */
	read_domain(per, heard);
	per_bits(per, 0, NODE_SELECTOR_BITS);
	read_nas(per, heard);
}

static void read_uplink_transfer(struct per *per, struct rrc_overheard *heard)
{
	per_bits(per, 0, 2);
	read_domain(per, heard);
	read_nas(per, heard);
}

static void read_release_indication(struct per *per, struct rrc_overheard *heard)
{
	per_flag(per, false);
	read_domain(per, heard);
}

/* Only the form of Release 99 is defined. */
static void read_downlink_domain(struct per *per, struct rrc_overheard *heard)
{
	per->failed |= per_flag(per, false);
	per_bits(per, 0, 3); /* extensions, and the transaction identifier */
	read_domain(per, heard);
}

static void read_downlink_transfer(struct per *per, struct rrc_overheard *heard)
{
	read_downlink_domain(per, heard);
	read_nas(per, heard);
}

static const struct rrc_message messages[] = {
	{ RRC_UL_DCCH, 5, RRC_INITIAL_TRANSFER, "INITIAL DIRECT TRANSFER", read_initial_transfer },
	{ RRC_UL_DCCH, 20, RRC_SECURED, "RRC SECURITY MODE COMPLETE", NULL },
	{ RRC_UL_DCCH, 21, RRC_SIGNAL, "RRC SECURITY MODE FAILURE", NULL },
	{ RRC_UL_DCCH, 22, RRC_SIGNAL, "SIGNALLING CONNECTION RELEASE INDICATION", read_release_indication },
	{ RRC_UL_DCCH, 27, RRC_TRANSFER, "UPLINK DIRECT TRANSFER", read_uplink_transfer },
	{ RRC_DL_DCCH, 2, RRC_SIGNAL, "CELL CHANGE ORDER FROM UTRAN", NULL },
	{ RRC_DL_DCCH, 5, RRC_TRANSFER, "DOWNLINK DIRECT TRANSFER", read_downlink_transfer },
	{ RRC_DL_DCCH, 6, RRC_SIGNAL, "HANDOVER FROM UTRAN COMMAND", NULL },
	{ RRC_DL_DCCH, 15, RRC_RELEASE, "RRC CONNECTION RELEASE", NULL },
	{ RRC_DL_DCCH, 17, RRC_RELEASE, "SIGNALLING CONNECTION RELEASE", read_downlink_domain },
	{ RRC_DL_DCCH, 28, RRC_SIGNAL, "HANDOVER FROM UTRAN COMMAND", NULL },
};

static bool read_request(struct bytes wire, struct rrc_overheard *heard)
{
	struct rrc_request request;
	if (!rrc_decode(wire, &request, NULL))
		return false;
	heard->kind = request.cause ? RRC_REQUEST : RRC_OF_NO_INTEREST;
	heard->name = request.name;
	heard->cause = request.cause;
	heard->identity = request.identity;
	return true;
}

/* The DL-CCCH is left out: the phone logs what is for others too. */
bool umts_rrc_overhear(struct bytes wire, enum rrc_channel channel, struct rrc_overheard *heard)
{
	rrc_overheard_clear(heard);
	if (channel == RRC_UL_CCCH)
		return read_request(wire, heard);
	if (channel != RRC_UL_DCCH && channel != RRC_DL_DCCH)
		return true;
	struct per per = per_reader(wire);
	per.unaligned = true;
	if (per_flag(&per, false)) { /* integrity check info */
		per_bits(&per, 0, 32);
		per_bits(&per, 0, 4);
	}
	unsigned type = per_bits(&per, 0, 5);
	return rrc_overhear_by(messages, ARRAY_SIZE(messages), channel, type, &per, heard);
}
