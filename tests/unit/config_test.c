#include "stack/core/config_key.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#define SECRET "8c6e1f0a5b3d47e29a7c51d0f4b86e33"

static struct config config;
static struct error error;

static bool read_text(const char *text)
{
	config_defaults(&config);
	return config_read_text(&config, text, "my.ini", &error) && config_validate(&config, &error);
}

static void values_land_in_their_members(void **state)
{
	(void)state;
	assert_true(read_text("[device]\noperator = Zo\u00eb\n[pics]\nmode_c = no\nrelease = R99\n"
			      "[sim]\nimsi = 001010000000001\nalgorithm = milenage\nopc = " SECRET "\n"
			      "[link]\ntype = trx\narfcn = 871\narfcn_c = 0\ntime_scale = 2.15\nciphering = EEA2\n"
			      "[mmi]\ndriver = at\ndetach = AT+COPS=2\n[ue]\nstranger = yes\n"));
	assert_string_equal(config.device.operator_name, "Zo\u00eb");
	assert_true(config.pics.mode_b && !config.pics.mode_c && config.pics.mode_c_then_b);
	assert_int_equal(config.pics.release, RELEASE_99);
	assert_string_equal(config.sim.imsi, "001010000000001");
	assert_int_equal(config.sim.algorithm, SIM_MILENAGE);
	assert_string_equal(osmo_hexdump_nospc(config.sim.opc, 16), SECRET);
	assert_string_equal(osmo_hexdump_nospc(config.sim.k, 16), "000102030405060708090a0b0c0d0e0f");
	assert_int_equal(config.link.type, LINK_TRX);
	assert_memory_equal(config.link.arfcn, ((int[]){ 871, CONFIG_NO_ARFCN, 0, CONFIG_NO_ARFCN }),
			    sizeof(config.link.arfcn));
	assert_true(config.link.time_scale == 2.15 && config.link.ciphering == 2 && config.link.tap);
	assert_int_equal(config.mmi.driver, MMI_DRIVER_AT);
	assert_string_equal(config.mmi.command[MMI_DETACH], "AT+COPS=2");
	assert_true(config.ue.foreign_ue && config.ue.timer_scale == 1);
}

static void what_people_type_reads_as_the_clean_form(void **state)
{
	(void)state;
	static const char *const rows[][3] = {
		{ "[ PICS ] ; c\n\tGPRS : False", "pics.gprs", "no" },
		{ "[pics]\nlte=yes\n   Mode-A = 0#none", "pics.mode_a", "no" },
		{ "[pics]\ngprs\u00a0=\u00a0'No'\u00a0", "pics.gprs", "no" },
		{ "[pics]\ngprs = \u201coff\u201d;why", "pics.gprs", "no" },
		{ "[pics]\ngprs = no\n[pics]\ngprs = false", "pics.gprs", "no" },
		{ "pics.gprs = no", "pics.gprs", "no" },
		{ "[pics]\nrelease = Rel-10", "pics.release", "10" },
		{ "[pics]\nrelease = 98", "pics.release", "R98" },
		{ "[sim]\nimsi = 001 01 0000000007", "sim.imsi", "001010000000007" },
		{ "[link]\ntype = Virtual_Um", "link.type", "virtual-um" },
		{ "[link]\narfcn = 010", "link.arfcn_a", "10" },
		{ "[link]\ntype = iuh\naddress = ::1 # loopback", "link.address", "::1" },
		{ "[link]\ncoding_scheme = CS-2", "link.coding_scheme", "2" },
		{ "[ue]\ntimer_scale = 0,93", "ue.timer_scale", "0.93" },
		{ "[device]\nname = Bob's phone #2 ; Ann's now", "device.name", "Bob's phone #2" },
		{ "[device]\nname = \" a ; b # c \" # d", "device.name", " a ; b # c " },
		{ "[device]\nname = ; none", "device.name", "" },
		{ "[mmi]\nattach = AT+CFUN=1;+CGATT=1 ; both", "mmi.attach", "AT+CFUN=1;+CGATT=1" },
		{ "[mmi]\nmode_c = AT+CGCLASS=\"CC\"", "mmi.mode_c", "AT+CGCLASS=\"CC\"" },
		{ "[mmi]\nmode_c = 'AT+CGCLASS=\"CC\"'", "mmi.mode_c", "AT+CGCLASS=\"CC\"" },
		{ "[mmi]\nattach = 'relay 1 ; sleep 1 # x'", "mmi.attach", "relay 1 ; sleep 1 # x" },
		{ "[mmi]\nattach = adb shell 'a ; b' \"c # d\" # e", "mmi.attach", "adb shell 'a ; b' \"c # d\"" },
		{ "[mmi]\nattach = \"/my tools/relay\" \"on\"", "mmi.attach", "\"/my tools/relay\" \"on\"" },
		{ "[mmi]\nattach = echo \"a \\\" ; b\"", "mmi.attach", "echo \"a \\\" ; b\"" },
	};
	char text[CONFIG_TEXT];
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		if (!read_text(rows[i][0]))
			fail_msg("%s", error.text);
		assert_string_equal(config_key_text(config_key_named(rows[i][1], NULL), &config, text), rows[i][2]);
	}
}

static void keys_in_hex_may_be_spaced(void **state)
{
	(void)state;
	static const char *const forms[] = {
		"8C 6E 1F 0A 5B 3D 47 E2 9A 7C 51 D0 F4 B8 6E 33",
		"8c:6e:1f:0a:5b:3d:47:e2:9a:7c:51:d0:f4:b8:6e:33",
		"0x8c6e1f0a 0x5b3d47e2, 0x9a7c51d0 0xf4b86e33",
	};
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		config_defaults(&config);
		assert_true(config_set(&config, "SIM.K", forms[i], &error));
		assert_string_equal(osmo_hexdump_nospc(config.sim.k, 16), SECRET);
	}
}

static void long_lines_are_read_whole(void **state)
{
	(void)state;
	static char text[40000];
	snprintf(text, sizeof(text), "# %09000d gprs = no\n[pics]\nlte =%9000s ; %09000d\n[mmi]\nattach = %0255d\n", 0,
		 "no", 0, 7);
	assert_true(read_text(text));
	assert_true(config.pics.gprs && !config.pics.lte);
	assert_int_equal(strlen(config.mmi.command[MMI_ATTACH]), 255);
	snprintf(text, sizeof(text), "[mmi]\nattach = %0256d\n", 7);
	assert_false(read_text(text));
	assert_string_equal(error.text, "my.ini:2: mmi.attach is 256 bytes long; the most is 255");
}

static void mistakes_name_the_line_and_the_nearest_word(void **state)
{
	(void)state;
	static const char *const rows[][2] = {
		{ "\n[pics]\n\ngrps = no", "my.ini:4: unknown key 'pics.grps'; did you mean pics.gprs?" },
		{ "[pcis]\ngprs = no", "my.ini:2: unknown key 'pcis.gprs'; did you mean pics.gprs?" },
		{ "[ue]\ntime_scale = 2", "my.ini:2: unknown key 'ue.time_scale'; did you mean link.time_scale?" },
		{ "imsi = 1",
		  "my.ini:1: no [section] comes before this line: unknown key 'imsi'; did you mean sim.imsi?" },
		{ "[pics]\ngprs = yse", "my.ini:2: bad value 'yse' for pics.gprs; did you mean yes?" },
		{ "[pics]\ngprs =", "my.ini:2: bad value '' for pics.gprs" },
		{ "[link]\ntype = s1pa", "my.ini:2: bad value 's1pa' for link.type; did you mean s1ap?" },
		{ "[link]\narfcn = 1024",
		  "my.ini:2: bad value '1024' for link.arfcn_a; it takes a whole number from 0 to 1023, or none" },
		{ "[link]\nport = 80x", "my.ini:2: bad value '80x' for link.port" },
		{ "[link]\ntime_scale = 0",
		  "my.ini:2: bad value '0' for link.time_scale; it takes a number from 0.001 to 1000" },
		{ "[link]\ntime_scale = nan", "my.ini:2: bad value 'nan'" },
		{ "[mmi]\ntimeout = 1,000",
		  "my.ini:2: bad value '1,000' for mmi.timeout; the comma may mark thousands" },
		{ "[mmi]\ntimeout = 1.5 min", "my.ini:2: bad value '1.5 min'" },
		{ "[sim]\nimsi = 0010101234567890", "my.ini:2: sim.imsi has 16 digits; it takes 6 to 15" },
		{ "[pixit]\nimei = 35-209900-17614", "my.ini:2: pixit.imei has 13 digits; it takes 14 or 15" },
		{ "[pixit]\nimei = 35209900176148123", "my.ini:2: pixit.imei has 17 digits" },
		{ "[pixit]\nimei = 3520990017614x", "my.ini:2: bad value for pixit.imei; it takes digits only" },
		{ "[pics]\neps_attach = no\ncombined_attach = off", "pics.eps_attach and pics.combined_attach are" },
		{ "[cell1]\nnmo = 3", "my.ini:2: bad value '3' for cell1.nmo" },
		{ "[cell8]\nt3212 = 256",
		  "my.ini:2: bad value '256' for cell8.t3212; it takes a whole number from 0 to 255, or any" },
		{ "[link]\narfcn = 1\narfcn_a = 2", "my.ini:3: link.arfcn_a already has another value, from line 2" },
		{ "[pics]\ngprs\nlte = maybe", "my.ini:2: expected [section], key = value" },
		{ "[pics\ngprs = no", "my.ini:1: expected [section]" },
		{ "[link]\ntype = trx", "link.type is trx, which transmits only on an ARFCN that you name" },
		{ "[link]\narfcn_b = 5\narfcn_c = 5", "link.arfcn_b and link.arfcn_c are both 5" },
		{ "; nothing\n[pics]\n", "my.ini: the file sets no key" },
		{ "[link]\nport = 36412", "[link] has an address or a port, but link.type is builtin" },
		{ "[mmi]\ndriver = at", "mmi.driver is at, for an outside device, but link.type is builtin" },
		{ "[sim]\nalgorithm = milenage\n[link]\ntype = s1ap",
		  "sim.algorithm is milenage, which needs sim.opc" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_false(read_text(rows[i][0]));
		error.text[strlen(rows[i][1])] = '\0';
		assert_string_equal(error.text, rows[i][1]);
	}
}

static void no_mistake_shows_a_secret(void **state)
{
	(void)state;
	static const char *const files[] = {
		"[sim]\nk = " SECRET "00",
		"[sim]\nopc = " SECRET "g",
		"[sim]\nk " SECRET,
		"[sim]\nki = " SECRET,
		"[sim]\nk " SECRET " ; = K",
		"[sim]\nalgorithm = xor k=" SECRET,
		"[sim]\nimsi = " SECRET,
		"[sim]\nres_length = 8c 6e 1f 0a 5b",
		"[sim]\nk = " SECRET "\nk = 0" SECRET,
		"[sim]\nk 8c:6e:1f:0a:5b:3d:47",
		"[sim]\n8c:6e:1f:0a",
	};
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		assert_false(read_text(files[i]));
		if (strstr(error.text, "8c"))
			fail_msg("%s", error.text);
	}
}

static void copy_key(void *copy, const char *key, const char *value)
{
	assert_null(strstr(value, SECRET));
	assert_true(config_set(copy, key, value, NULL));
}

static void all_but_the_secrets_is_written_and_read_back(void **state)
{
	(void)state;
	static struct config copy;
	const struct config_key *key;
	config_defaults(&config);
	for (size_t i = 0; (key = config_key_at(i)); i++) {
		static const char *const tries[] = { "no",  "yes",  "5",    "2",     "s1ap",   "xor-2g",
						     "at",  "9600", "ipv6", "reset", "999990", "35209900176148",
						     SECRET };
		struct config before = config;
		for (size_t j = 0; j < ARRAY_SIZE(tries) && !memcmp((char *)&before, (char *)&config, sizeof(config));
		     j++)
			config_key_read(key, &config, tries[j], NULL);
		assert_memory_not_equal(&before, &config, sizeof(config));
	}
	config_defaults(&copy);
	config_each(&config, copy_key, &copy);
	assert_true(config_set(&copy, "sim.k", SECRET, NULL) && config_set(&copy, "sim.opc", SECRET, NULL));
	assert_memory_equal(&copy, &config, sizeof(config));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(values_land_in_their_members),
		cmocka_unit_test(what_people_type_reads_as_the_clean_form),
		cmocka_unit_test(keys_in_hex_may_be_spaced),
		cmocka_unit_test(long_lines_are_read_whole),
		cmocka_unit_test(mistakes_name_the_line_and_the_nearest_word),
		cmocka_unit_test(no_mistake_shows_a_secret),
		cmocka_unit_test(all_but_the_secrets_is_written_and_read_back),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
