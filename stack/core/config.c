/* The table of keys. */
#include "stack/core/config_key.h"
#include "stack/core/spelling.h"

#include <stdio.h>
#include <string.h>

const struct value_string link_type_names[] = {
	{ LINK_BUILTIN, "builtin" }, { LINK_VIRTUAL_UM, "virtual-um" },
	{ LINK_TRX, "trx" },	     { LINK_IUH, "iuh" },
	{ LINK_S1AP, "s1ap" },	     { 0, NULL },
};
const struct value_string sim_algorithm_names[] = {
	{ SIM_XOR, "xor" },
	{ SIM_XOR_2G, "xor-2g" },
	{ SIM_MILENAGE, "milenage" },
	{ SIM_COMP128V1, "comp128v1" },
	{ SIM_COMP128V2, "comp128v2" },
	{ SIM_COMP128V3, "comp128v3" },
	{ 0, NULL },
};
const struct value_string mmi_action_names[] = {
	{ MMI_SWITCH_ON, "switch_on" },
	{ MMI_SWITCH_OFF, "switch_off" },
	{ MMI_REMOVE_POWER, "remove_power" },
	{ MMI_MODE_A, "mode_a" },
	{ MMI_MODE_B, "mode_b" },
	{ MMI_MODE_C, "mode_c" },
	{ MMI_MODE_CG, "mode_cg" },
	{ MMI_MODE_EPS, "mode_eps" },
	{ MMI_MODE_COMBINED, "mode_combined" },
	{ MMI_ATTACH, "attach" },
	{ MMI_DETACH, "detach" },
	{ MMI_DETACH_CS, "detach_cs" },
	{ MMI_ATTACH_CS, "attach_cs" },
	{ MMI_DETACH_ALL, "detach_all" },
	{ MMI_REMOVE_SIM, "remove_sim" },
	{ MMI_INSERT_SIM, "insert_sim" },
	{ MMI_SEND_DATA, "send_data" },
	{ MMI_SELECT_PLMN, "select_plmn" },
	{ MMI_AUTOMATIC_PLMN, "automatic_plmn" },
	{ MMI_CLEAR_FORBIDDEN, "clear_forbidden" },
	{ MMI_ASK, "ask" },
	{ 0, NULL },
};
const struct value_string mmi_driver_names[] = {
	{ MMI_DRIVER_OPERATOR, "operator" },
	{ MMI_DRIVER_AT, "at" },
	{ MMI_DRIVER_COMMAND, "command" },
	{ 0, NULL },
};

static const struct value_string releases[] = {
	{ RELEASE_97, "R97" },	{ RELEASE_98, "R98" }, { RELEASE_99, "R99" },  { RELEASE_97, "97" },
	{ RELEASE_98, "98" },	{ RELEASE_99, "99" },  { RELEASE_97, "1997" }, { RELEASE_98, "1998" },
	{ RELEASE_99, "1999" }, { 0, NULL },
};
static const struct value_string any_length[] = { { 0, "any" }, { 0, "0" }, { 0, NULL } };
static const struct value_string usual_port[] = { { 0, "default" }, { 0, "0" }, { 0, NULL } };
static const struct value_string usual_or_no_port[] = { { 0, "default" },
							{ (uint32_t)CONFIG_NO_PORT, "none" },
							{ 0, NULL } };
static const struct value_string no_arfcn[] = { { (uint32_t)CONFIG_NO_ARFCN, "none" }, { 0, NULL } };
static const struct value_string own_gain[] = { { (uint32_t)-1, "default" }, { 0, NULL } };
static const struct value_string unstated[] = { { (uint32_t)CONFIG_UNSTATED, "unstated" }, { 0, NULL } };
#define YES_OR_NO                                                                                                      \
	{ 1, "yes" }, { 0, "no" }, { 1, "true" }, { 0, "false" }, { 1, "on" }, { 0, "off" }, { 1, "1" },               \
	{                                                                                                              \
		0, "0"                                                                                                 \
	}
static const struct value_string maybe[] = { { (uint32_t)CONFIG_UNSTATED, "unstated" }, YES_OR_NO, { 0, NULL } };
static const struct value_string any_flag[] = { YES_OR_NO, { (uint32_t)CONFIG_ANY, "any" }, { 0, NULL } };
static const struct value_string any_number[] = { { (uint32_t)CONFIG_ANY, "any" }, { 0, NULL } };
static const struct value_string operation_modes[] = {
	{ 1, "1" }, { 2, "2" }, { (uint32_t)CONFIG_ANY, "any" }, { 1, "I" }, { 2, "II" }, { 0, NULL },
};
static const struct value_string ciphers[] = { { 0, "eea0" }, { 2, "eea2" }, { 0, "0" }, { 2, "2" }, { 0, NULL } };
static const struct value_string security_octets[] = { { 2, "2" }, { 4, "4" }, { 5, "5" }, { 0, NULL } };
static const struct value_string pdn_types[] = { { 1, "ipv4" }, { 2, "ipv6" }, { 3, "ipv4v6" }, { 0, NULL } };
static const struct value_string troubles[] = {
	{ TROUBLE_NONE, "none" },
	{ TROUBLE_RADIO_LINK, "radio-link" },
	{ TROUBLE_RESET, "reset" },
	{ TROUBLE_UNDELIVERED, "undelivered" },
	{ TROUBLE_ERROR, "error" },
	{ TROUBLE_NO_TRANSPORT, "no-transport" },
	{ TROUBLE_NO_RESOURCES, "no-resources" },
	{ TROUBLE_NO_ALGORITHM, "no-algorithm" },
	{ TROUBLE_SECURITY_TIMEOUT, "security-timeout" },
	{ 0, NULL },
};
static const struct value_string bauds[] = {
	{ 9600, "9600" },     { 19200, "19200" },   { 38400, "38400" },	  { 57600, "57600" }, { 115200, "115200" },
	{ 230400, "230400" }, { 460800, "460800" }, { 921600, "921600" }, { 0, NULL },
};

#define NAMED(key, member)                                                                                             \
	.name = (key), .offset = offsetof(struct config, member), .size = sizeof(((struct config *)0)->member)
#define KEY(member) NAMED(#member, member)
#define FLAG(value) .type = KEY_FLAG, .preset = (value)
#define NUMBER(value, from, to) .type = KEY_NUMBER, .preset = (value), .low = (from), .high = (to)
#define DECIMAL(value, from, to) .type = KEY_DECIMAL, .preset = (value), .low = (from), .high = (to)
#define CHOICE(value, list) .type = KEY_CHOICE, .preset = (value), .words = (list)
#define TEXT .type = KEY_TEXT, .preset = ""
#define PORT NUMBER("default", 1, UINT16_MAX), .words = usual_port
#define DELAY NUMBER("unstated", 0, 3600), .words = unstated
#define ARFCN NUMBER("none", 0, 1023), .words = no_arfcn
#define CELL_KEY(number, key, ...)                                                                                     \
	{                                                                                                              \
		NAMED("cell" #number "." #key, cells[(number)-1].key), __VA_ARGS__                                     \
	}
#define CELL(n)                                                                                                        \
	CELL_KEY(n, area, TEXT), CELL_KEY(n, on, TEXT), CELL_KEY(n, off, TEXT), CELL_KEY(n, level, TEXT),              \
		CELL_KEY(n, gprs, CHOICE("yes", any_flag)), CELL_KEY(n, nmo, CHOICE("1", operation_modes)),            \
		CELL_KEY(n, att, CHOICE("no", any_flag)), CELL_KEY(n, t3212, NUMBER("0", 0, 255), .words = any_number)

static const struct config_key keys[] = {
	{ KEY(device.name), TEXT },
	{ NAMED("device.operator", device.operator_name), TEXT },

	{ KEY(pics.gsm), FLAG("yes") },
	{ KEY(pics.gprs), FLAG("yes") },
	{ KEY(pics.umts), FLAG("yes") },
	{ KEY(pics.lte), FLAG("yes") },
	{ KEY(pics.mode_a), FLAG("yes") },
	{ KEY(pics.mode_b), FLAG("yes") },
	{ KEY(pics.mode_c), FLAG("yes") },
	{ KEY(pics.mode_c_then_b), FLAG("yes") },
	{ KEY(pics.switch_off_button), FLAG("yes") },
	{ KEY(pics.auto_attach), FLAG("yes") },
	{ KEY(pics.auto_attach_outstanding), FLAG("yes") },
	{ KEY(pics.auto_reattach), FLAG("yes") },
	{ KEY(pics.sim_removal), FLAG("yes") },
	{ KEY(pics.cs_detach), FLAG("yes") },
	{ KEY(pics.manual_selection), FLAG("yes") },
	{ KEY(pics.eps_attach), FLAG("yes") },
	{ KEY(pics.combined_attach), CHOICE("unstated", maybe) },
	{ KEY(pics.data_centric), FLAG("yes") },
	{ KEY(pics.release), NUMBER("8", 4, 20), .words = releases },

	{ KEY(pixit.boot), DELAY },
	{ KEY(pixit.switch_off), DELAY },
	{ KEY(pixit.reselection), DELAY },
	{ KEY(pixit.imei), .type = KEY_IMEI, .preset = "" },

	{ KEY(sim.imsi), .type = KEY_IMSI, .preset = "001010123456789" },
	{ KEY(sim.algorithm), CHOICE("xor", sim_algorithm_names) },
	{ KEY(sim.k), .type = KEY_SECRET, .preset = "000102030405060708090a0b0c0d0e0f" },
	{ KEY(sim.opc), .type = KEY_SECRET, .preset = "00000000000000000000000000000000" },
	{ KEY(sim.res_length), NUMBER("any", 4, 16), .words = any_length },

	{ KEY(link.type), CHOICE("builtin", link_type_names) },
	{ KEY(link.address), TEXT },
	{ KEY(link.port), PORT },
	{ KEY(link.remote_address), TEXT },
	{ KEY(link.remote_port), PORT },
	{ KEY(link.interface), TEXT },
	{ KEY(link.ttl), NUMBER("0", 0, 255) },
	{ NAMED("link.arfcn_a", link.arfcn[0]), ARFCN },
	{ NAMED("link.arfcn_b", link.arfcn[1]), ARFCN },
	{ NAMED("link.arfcn_c", link.arfcn[2]), ARFCN },
	{ NAMED("link.arfcn_d", link.arfcn[3]), ARFCN },
	{ KEY(link.pcs), FLAG("no") },
	{ KEY(link.bsic), NUMBER("63", 0, 63) },
	{ KEY(link.coding_scheme), NUMBER("1", 1, 4) },
	{ KEY(link.attenuation), NUMBER("0", 0, 100) },
	{ KEY(link.rx_gain), NUMBER("default", 0, 100), .words = own_gain },
	{ KEY(link.frame_advance), NUMBER("20", 1, 50) },
	{ KEY(link.ms_power_level), NUMBER("15", 0, 31) },
	{ KEY(link.ctrl_port), NUMBER("default", 1, UINT16_MAX), .words = usual_or_no_port },
	{ KEY(link.osmocombb), FLAG("no") },
	{ KEY(link.tap), FLAG("yes") },
	{ KEY(link.tap_address), TEXT },
	{ KEY(link.tap_port), PORT },
	{ KEY(link.tap_timeout), DECIMAL("40", 0, 120) },
	{ KEY(link.ciphering), CHOICE("eea0", ciphers) },
	{ KEY(link.complete_s1), FLAG("yes") },
	{ KEY(link.imsi_paging), FLAG("yes") },
	{ KEY(link.gtp_port), NUMBER("default", 1, UINT16_MAX), .words = usual_or_no_port },
	{ KEY(link.time_scale), DECIMAL("1", 0.001, 1000) },

	CELL(1),
	CELL(2),
	CELL(3),
	CELL(4),
	CELL(5),
	CELL(6),
	CELL(7),
	CELL(8),

	{ KEY(mmi.driver), CHOICE("operator", mmi_driver_names) },
	{ KEY(mmi.port), TEXT },
	{ KEY(mmi.baud), CHOICE("115200", bauds) },
	{ KEY(mmi.timeout), DECIMAL("30", 0.1, 3600) },
	{ NAMED("mmi.switch_on", mmi.command[MMI_SWITCH_ON]), TEXT },
	{ NAMED("mmi.switch_off", mmi.command[MMI_SWITCH_OFF]), TEXT },
	{ NAMED("mmi.remove_power", mmi.command[MMI_REMOVE_POWER]), TEXT },
	{ NAMED("mmi.mode_a", mmi.command[MMI_MODE_A]), TEXT },
	{ NAMED("mmi.mode_b", mmi.command[MMI_MODE_B]), TEXT },
	{ NAMED("mmi.mode_c", mmi.command[MMI_MODE_C]), TEXT },
	{ NAMED("mmi.attach", mmi.command[MMI_ATTACH]), TEXT },
	{ NAMED("mmi.detach", mmi.command[MMI_DETACH]), TEXT },
	{ NAMED("mmi.mode_cg", mmi.command[MMI_MODE_CG]), TEXT },
	{ NAMED("mmi.mode_eps", mmi.command[MMI_MODE_EPS]), TEXT },
	{ NAMED("mmi.mode_combined", mmi.command[MMI_MODE_COMBINED]), TEXT },
	{ NAMED("mmi.detach_cs", mmi.command[MMI_DETACH_CS]), TEXT },
	{ NAMED("mmi.attach_cs", mmi.command[MMI_ATTACH_CS]), TEXT },
	{ NAMED("mmi.detach_all", mmi.command[MMI_DETACH_ALL]), TEXT },
	{ NAMED("mmi.remove_sim", mmi.command[MMI_REMOVE_SIM]), TEXT },
	{ NAMED("mmi.insert_sim", mmi.command[MMI_INSERT_SIM]), TEXT },
	{ NAMED("mmi.send_data", mmi.command[MMI_SEND_DATA]), TEXT },
	{ NAMED("mmi.select_plmn", mmi.command[MMI_SELECT_PLMN]), TEXT },
	{ NAMED("mmi.automatic_plmn", mmi.command[MMI_AUTOMATIC_PLMN]), TEXT },
	{ NAMED("mmi.clear_forbidden", mmi.command[MMI_CLEAR_FORBIDDEN]), TEXT },

	{ KEY(ue.timer_scale), DECIMAL("1", 0.001, 1000) },
	{ KEY(ue.classmark_change), FLAG("no") },
	{ KEY(ue.measurement_reports), FLAG("no") },
	{ KEY(ue.llc_null), FLAG("no") },
	{ KEY(ue.llc_xid), FLAG("no") },
	{ KEY(ue.pdp_request), FLAG("no") },
	{ KEY(ue.repeat_request), FLAG("no") },
	{ KEY(ue.follow_on), FLAG("no") },
	{ KEY(ue.unknown_ies), FLAG("no") },
	{ KEY(ue.long_capability), FLAG("no") },
	{ KEY(ue.two_phase_access), FLAG("no") },
	{ KEY(ue.block_loss), NUMBER("0", 0, 100) },
	{ KEY(ue.update_after_five), FLAG("no") },
	{ KEY(ue.sqn_ahead), FLAG("no") },
	{ KEY(ue.foreign_guti), FLAG("no") },
	{ KEY(ue.stale_ksi), FLAG("no") },
	{ KEY(ue.security_octets), CHOICE("2", security_octets) },
	{ KEY(ue.pdn_type), CHOICE("ipv4", pdn_types) },
	{ KEY(ue.combined_eps), FLAG("no") },
	{ KEY(ue.defer_esm_information), FLAG("no") },
	{ KEY(ue.switch_off_delay), DECIMAL("0", 0, 3600) },
	{ KEY(ue.boot_delay), DECIMAL("0", 0, 3600) },
	{ KEY(ue.search_delay), DECIMAL("0", 0, 3600) },
	{ KEY(ue.update_after_attach), FLAG("no") },
	{ KEY(ue.detach_after_attach), FLAG("no") },
	{ KEY(ue.sms_after_attach), FLAG("no") },
	{ KEY(ue.detach_after_pdp_reject), FLAG("no") },
	{ KEY(ue.pdn_disconnect), FLAG("no") },
	{ KEY(ue.asks_for_dns), FLAG("no") },
	{ KEY(ue.bearer_requests), FLAG("no") },
	{ KEY(ue.mm_null), FLAG("no") },
	{ KEY(ue.no_imsi_detach_accept), FLAG("no") },
	{ KEY(ue.tap_lag), DECIMAL("0", 0, 3600) },
	{ KEY(ue.tap_burst), DECIMAL("0", 0, 3600) },
	{ KEY(ue.tap_loss), NUMBER("0", 0, 100) },
	{ KEY(ue.sim_busy), DECIMAL("0", 0, 3600) },
	{ KEY(ue.sim_locked), FLAG("no") },
	{ KEY(ue.no_cgclass), FLAG("no") },
	{ NAMED("ue.stranger", ue.foreign_ue), FLAG("no") },
	{ KEY(ue.show_states), FLAG("no") },

	{ KEY(station.trouble), CHOICE("none", troubles) },
	{ KEY(station.trouble_at), NUMBER("1", 1, 100000) },
	{ KEY(station.answer_timeout), DECIMAL("0", 0, 3600) },
	{ KEY(station.inactivity), DECIMAL("0", 0, 3600) },
	{ KEY(station.loss_notice), DECIMAL("20", 0, 3600) },
	{ KEY(station.drops_early_uplink), FLAG("no") },
	{ KEY(station.more_areas), FLAG("no") },
	{ KEY(station.gtp_echo), FLAG("no") },
	{ KEY(station.capability_octets), NUMBER("0", 0, 100000) },
	{ KEY(station.control), TEXT },
};

const struct config_key *config_key_at(size_t index)
{
	return index < ARRAY_SIZE(keys) ? &keys[index] : NULL;
}

static const char *without_section(const char *name)
{
	const char *dot = strchr(name, '.');
	return dot ? dot + 1 : name;
}

/* The right key in the wrong section is nearer than any misspelling. */
static const char *nearest_key(const char *name)
{
	struct nearest anywhere = { .typed = name }, elsewhere = { .typed = name };
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		nearest_offer(&anywhere, keys[i].name);
		if (text_same_word(without_section(name), without_section(keys[i].name)))
			nearest_offer(&elsewhere, keys[i].name);
	}
	return elsewhere.best ? elsewhere.best : anywhere.best;
}

const struct config_key *config_key_named(const char *name, struct error *error)
{
	if (text_same_word(name, "link.arfcn"))
		name = "link.arfcn_a";
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (text_same_word(name, keys[i].name))
			return &keys[i];
	if (!strncasecmp(name, "waive", strlen("waive"))) {
		error_set(error, "a waiver is a line RULE = REASON in the section [waivers]");
		return NULL;
	}
	/* With colons in it and no "=", a piece of K is taken for a key. */
	if (strpbrk(without_section(name), "0123456789") || config_may_be_secret(without_section(name)))
		error_set(error, "unknown key; did you mean %s?", nearest_key(name));
	else
		error_set(error, "unknown key '%.80s'; did you mean %s?", name, nearest_key(name));
	return NULL;
}

void config_defaults(struct config *config)
{
	memset(config, 0, sizeof(*config));
	config->seed = 1;
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		bool valid = config_key_read(&keys[i], config, keys[i].preset, NULL);
		OSMO_ASSERT(valid);
	}
}

bool config_set(struct config *config, const char *key, const char *value, struct error *error)
{
	if (config_is_waiver(key))
		return config_set_waiver(config, key, value, error);
	const struct config_key *found = config_key_named(key, error);
	return found && config_key_read(found, config, value, error);
}

void config_each(const struct config *config, void (*visit)(void *context, const char *key, const char *value),
		 void *context)
{
	char text[CONFIG_TEXT];
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (keys[i].type != KEY_SECRET)
			visit(context, keys[i].name, config_key_text(&keys[i], config, text));
	for (size_t i = 0; i < config->waiver_count; i++) {
		snprintf(text, sizeof(text), CONFIG_WAIVER_PREFIX "%s", config->waivers[i].rule);
		visit(context, text, config->waivers[i].reason);
	}
}

static bool validate_arfcns(const struct link_config *link, struct error *error)
{
	if (link->type == LINK_TRX && link->arfcn[0] == CONFIG_NO_ARFCN)
		return error_set(error,
				 "link.type is trx, which transmits only on an ARFCN that you name: set link.arfcn");
	for (int a = 0; a < GSM_CELL_COUNT; a++)
		for (int b = a + 1; b < GSM_CELL_COUNT; b++)
			if (link->arfcn[a] != CONFIG_NO_ARFCN && link->arfcn[a] == link->arfcn[b])
				return error_set(error,
						 "link.arfcn_%c and link.arfcn_%c are both %d; each cell needs its own",
						 'a' + a, 'a' + b, link->arfcn[a]);
	return true;
}

bool config_names_cells(const struct config *config)
{
	for (size_t i = 0; i < CONFIG_MAX_CELLS; i++)
		if (*config->cells[i].area)
			return true;
	return false;
}

struct cell config_broadcast(const struct bench_cell *section, struct cell wanted)
{
	wanted.gprs = section->gprs == CONFIG_ANY ? wanted.gprs : section->gprs;
	wanted.nmo = section->nmo == CONFIG_ANY ? wanted.nmo : section->nmo;
	wanted.att = section->att == CONFIG_ANY ? wanted.att : section->att;
	wanted.t3212 = section->t3212 == CONFIG_ANY ? wanted.t3212 : section->t3212;
	return wanted;
}

/* The first key of the broadcast that is not at its default, or NULL. */
static const char *stated_broadcast(const struct bench_cell *cell)
{
	if (cell->gprs != 1 || cell->nmo != 1)
		return cell->nmo != 1 ? "nmo" : "gprs";
	return cell->att ? "att" : cell->t3212 ? "t3212" : NULL;
}

static bool validate_cells(const struct config *config, struct error *error)
{
	for (size_t i = 0; i < CONFIG_MAX_CELLS; i++) {
		const struct bench_cell *cell = &config->cells[i];
		const char *stated = stated_broadcast(cell);
		bool is_lone = i == 0 && !config_names_cells(config);
		if (!*cell->area && (*cell->on || *cell->off || *cell->level))
			return error_set(error, "[cell%zu] has a command, and needs an area too, or area = any", i + 1);
		if (stated && config->link.type != LINK_IUH)
			return error_set(error, "cell%zu.%s is for a femtocell, and link.type is %s", i + 1, stated,
					 get_value_string(link_type_names, config->link.type));
		if (stated && !*cell->area && !is_lone)
			return error_set(error, "[cell%zu] states %s, and needs an area too, or area = any", i + 1,
					 stated);
	}
	enum link_type type = config->link.type;
	if (config_names_cells(config) && type != LINK_IUH && type != LINK_S1AP)
		return error_set(error, "the sections for cells are for link.type iuh or s1ap, and it is %s",
				 get_value_string(link_type_names, type));
	if (type == LINK_BUILTIN && (config->station.gtp_echo || *config->station.control))
		return error_set(error, "station.gtp_echo and station.control are for `sscon ue`: set link.type");
	return true;
}

bool config_validate(const struct config *config, struct error *error)
{
	static const uint8_t unset[sizeof(config->sim.opc)];
	const struct link_config *link = &config->link;
	bool builtin = link->type == LINK_BUILTIN;
	/* Else a file that forgets its link would earn the built-in device's PASS. */
	if (builtin && config->mmi.driver != MMI_DRIVER_OPERATOR)
		return error_set(error,
				 "mmi.driver is %s, for an outside device, but link.type is builtin: set link.type, or "
				 "mmi.driver = operator",
				 get_value_string(mmi_driver_names, config->mmi.driver));
	if (builtin && (*link->address || link->port || *link->remote_address || link->remote_port))
		return error_set(error, "[link] has an address or a port, but link.type is builtin: set link.type");
	if (!builtin && config->sim.algorithm == SIM_MILENAGE && !memcmp(config->sim.opc, unset, sizeof(unset)))
		return error_set(error, "sim.algorithm is milenage, which needs sim.opc");
	if (config->pics.lte && !config->pics.eps_attach && !config->pics.combined_attach)
		return error_set(error,
				 "pics.eps_attach and pics.combined_attach are both no, so the device cannot attach "
				 "on LTE: set one to yes, or pics.lte = no");
	return validate_arfcns(link, error) && validate_cells(config, error);
}
