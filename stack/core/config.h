/* The device file and the options that go with it. sscon-device(5) explains every key. */
#pragma once

#include "stack/core/types.h"

enum link_type { LINK_BUILTIN, LINK_VIRTUAL_UM, LINK_TRX, LINK_IUH, LINK_S1AP };
enum sim_algorithm { SIM_XOR, SIM_XOR_2G, SIM_MILENAGE, SIM_COMP128V1, SIM_COMP128V2, SIM_COMP128V3 };
enum mmi_driver { MMI_DRIVER_OPERATOR, MMI_DRIVER_AT, MMI_DRIVER_COMMAND };

enum mmi_action {
	MMI_SWITCH_ON,
	MMI_SWITCH_OFF,
	MMI_REMOVE_POWER,
	MMI_MODE_A,
	MMI_MODE_B,
	MMI_MODE_C,	   /* circuit-switched only, as 51.010-1 44.2.1.2.3 uses it */
	MMI_MODE_CG,	   /* mode C with packet service only */
	MMI_MODE_EPS,	   /* on LTE: PS mode of operation */
	MMI_MODE_COMBINED, /* CS/PS mode */
	MMI_ATTACH,
	MMI_DETACH, /* from packet service, staying switched on */
	MMI_DETACH_CS,
	MMI_ATTACH_CS, /* again, after that */
	MMI_DETACH_ALL,
	MMI_REMOVE_SIM,
	MMI_INSERT_SIM,
	MMI_SEND_DATA,
	MMI_SELECT_PLMN, /* by hand; the command names the PLMN */
	MMI_AUTOMATIC_PLMN,
	MMI_CLEAR_FORBIDDEN, /* the SIM's list of forbidden PLMNs */
	MMI_ASK,	     /* a question that only an operator can answer */
	MMI_ACTION_COUNT,
};

extern const struct value_string link_type_names[];
extern const struct value_string sim_algorithm_names[];
extern const struct value_string mmi_driver_names[];
extern const struct value_string mmi_action_names[]; /* switch_on, switch_off, remove_power, mode_a, ... */

/* Releases in order: Rel-4 is 4, and so on. */
enum { RELEASE_97 = 1, RELEASE_98, RELEASE_99 };

#define CONFIG_TEXT 256
#define CONFIG_NO_ARFCN (-1)
#define CONFIG_NO_PORT (-1)
#define CONFIG_MAX_FAULTS 16 /* that are on at once; the table of faults has no limit */
#define CONFIG_MAX_WAIVERS 64
#define CONFIG_MAX_CELLS 8
#define CONFIG_ANY_AREA "any"
#define CONFIG_ANY (-1) /* of what a cell broadcasts: it is set as each case needs it */
#define CONFIG_UNSTATED (-1)
#define CONFIG_WAIVER_PREFIX "waivers."

struct pics {
	bool gsm; /* circuit-switched service on GSM */
	bool gprs, umts, lte;
	bool mode_a, mode_b, mode_c, mode_c_then_b;
	bool switch_off_button, auto_attach, auto_attach_outstanding;
	bool auto_reattach, sim_removal, cs_detach, manual_selection;
	bool eps_attach, data_centric;
	int combined_attach; /* on LTE: 0, 1, or CONFIG_UNSTATED, which is yes for the built-in device only */
	int release;
};

/* The times say how slow the device is where no specification sets one: seconds at the most, or CONFIG_UNSTATED. */
struct pixit {
	int boot;		/* from switch-on until it camps on a cell */
	int switch_off;		/* from the button until it starts its detach */
	int reselection;	/* from the loss of its cell until it camps on another */
	char imei[CONFIG_TEXT]; /* the digits of its IMEI or IMEISV, or empty */
};

/* Excuses a general rule. The step library knows the rules, and refuses a name that is none. */
struct waiver {
	char rule[64];
	char reason[CONFIG_TEXT];
};

struct sim_config {
	char imsi[16];
	enum sim_algorithm algorithm;
	uint8_t k[16], opc[16];
	int res_length; /* octets of RES that the USIM gives, 4 to 16; 0 is any */
};

/* An empty address or a zero port means the default of the link's type. */
struct link_config {
	enum link_type type;
	char address[CONFIG_TEXT]; /* where the SS receives */
	int port;
	char remote_address[CONFIG_TEXT]; /* where the SS sends: the downlink of virtual Um, the transceiver */
	int remote_port;
	char interface[CONFIG_TEXT]; /* for multicast */
	int ttl;
	int arfcn[GSM_CELL_COUNT]; /* keys arfcn_a to arfcn_d (arfcn is arfcn_a), or CONFIG_NO_ARFCN */
	bool pcs;		   /* ARFCNs 512 to 810 are in the 1900 MHz band */
	int bsic;
	int coding_scheme;	  /* commanded for the uplink, 1 to 4 */
	int attenuation, rx_gain; /* TRX, in dB; a negative rx_gain leaves the transceiver's own */
	int frame_advance;	  /* TRX */
	int ms_power_level;	  /* the power control level of 45.005 4.1.1 */
	int ctrl_port;		  /* TRX: osmo-trx's control interface, or CONFIG_NO_PORT */
	bool osmocombb;		  /* schedule the PDCH within what virtphy and trxcon can do */
	bool tap;		  /* Iuh: listen for RRC on GSMTAP */
	char tap_address[CONFIG_TEXT];
	int tap_port;
	double tap_timeout; /* seconds that a late request is awaited */
	int ciphering;	    /* LTE: 0 for EEA0, 2 for EEA2 */
	bool complete_s1;   /* a connection that the case leaves unanswered */
	bool imsi_paging;   /* the eNB passes such a page on */
	int gtp_port;	    /* S1AP: where GTP-U echo is answered, or CONFIG_NO_PORT */
	double time_scale;  /* seconds on the SS's clock per second on the device's */
};

/* A cell of an outside eNB or femtocell. */
struct bench_cell {
	char area[CONFIG_TEXT]; /* a text form, CONFIG_ANY_AREA, or empty if there is no such cell */
	/* Shell commands; an empty one is left to the operator. */
	char on[CONFIG_TEXT], off[CONFIG_TEXT], level[CONFIG_TEXT];
	int gprs, nmo, att, t3212; /* what a femtocell broadcasts, as in struct cell, or CONFIG_ANY */
};

struct mmi_config {
	enum mmi_driver driver;
	char port[CONFIG_TEXT];
	int baud;
	double timeout;				     /* seconds */
	char command[MMI_ACTION_COUNT][CONFIG_TEXT]; /* the keys are mmi_action_names */
};

/* Manners of the reference device: none of them is wrong. */
struct ue_config {
	double timer_scale;
	bool classmark_change, measurement_reports, llc_null, llc_xid, pdp_request;
	bool repeat_request;
	bool follow_on, unknown_ies, long_capability;
	bool two_phase_access;
	int block_loss;		/* per cent of PDCH blocks, each way */
	bool update_after_five; /* updates its location after the fifth failed combined attach */
	bool sqn_ahead;
	bool foreign_guti, stale_ksi;
	int security_octets; /* 2, 4 or 5 */
	int pdn_type;	     /* 24.301 9.9.4.10 */
	bool combined_eps, defer_esm_information;
	double switch_off_delay, boot_delay, search_delay; /* seconds */
	bool update_after_attach, detach_after_attach, sms_after_attach;
	bool detach_after_pdp_reject, pdn_disconnect;
	bool asks_for_dns, bearer_requests;
	bool mm_null, no_imsi_detach_accept;
	double tap_lag, tap_burst; /* seconds */
	int tap_loss;		   /* per cent of requests */
	double sim_busy;	   /* seconds after it is switched on */
	bool sim_locked, no_cgclass;
	bool foreign_ue;  /* a second phone, with another IMSI, keeps finding the cell */
	bool show_states; /* no manner: it logs its states, timers and faults */
};

enum station_trouble {
	TROUBLE_NONE,
	TROUBLE_RADIO_LINK,
	TROUBLE_RESET,
	TROUBLE_UNDELIVERED,
	TROUBLE_ERROR,
	TROUBLE_NO_TRANSPORT,
	TROUBLE_NO_RESOURCES,
	TROUBLE_NO_ALGORITHM,
	TROUBLE_SECURITY_TIMEOUT,
};

/* Habits of real base stations, for the built-in eNB and Node B. */
struct station_config {
	enum station_trouble trouble;
	int trouble_at;					/* its occasion, from 1 */
	double answer_timeout, inactivity, loss_notice; /* seconds; 0 turns the first two off */
	bool drops_early_uplink, more_areas, gtp_echo;
	int capability_octets;
	char control[CONFIG_TEXT]; /* `sscon ue`: a FIFO by which its cells are switched */
};

struct config {
	struct {
		char name[CONFIG_TEXT];
		char operator_name[CONFIG_TEXT]; /* the key is `operator` */
	} device;
	struct pics pics;
	struct pixit pixit;
	struct sim_config sim;
	struct link_config link;
	struct bench_cell cells[CONFIG_MAX_CELLS];
	struct mmi_config mmi;
	struct ue_config ue;
	struct station_config station;
	struct waiver waivers[CONFIG_MAX_WAIVERS];
	size_t waiver_count;
	uint64_t seed;
	const char *faults[CONFIG_MAX_FAULTS];
	size_t fault_count;
};

/* The built-in device, which supports everything. */
void config_defaults(struct config *config);
bool config_read_file(struct config *config, const char *path, struct error *error);
/* The same for what text_read_file() gave; `path` is for the error only. */
bool config_read_text(struct config *config, const char *text, const char *path, struct error *error);
/* `key` is SECTION.KEY. */
bool config_set(struct config *config, const char *key, const char *value, struct error *error);
/* What no single key shows, such as a TRX link with no ARFCN. */
bool config_validate(const struct config *config, struct error *error);

/* Does it have a section for any cell? If not, an outside base station is one cell in whatever area it has. */
bool config_names_cells(const struct config *config);
/* `wanted`, with what the section states of its broadcast in place of what was asked for. The area is left alone. */
struct cell config_broadcast(const struct bench_cell *section, struct cell wanted);

/* Visits every waiver and every key but the SIM's secrets, as SECTION.KEY and in a form that config_set() reads back.
 */
void config_each(const struct config *config, void (*visit)(void *context, const char *key, const char *value),
		 void *context);
