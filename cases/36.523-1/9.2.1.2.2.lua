-- The USIM counts as invalid for non-EPS services until the device is switched off.
local BOTH_AREAS = "001-01-1 001-01-2"
local LAI = "001-01-1"
local combined = expect.ATTACH_REQUEST { attach_type = "combined", identity = GUTI_1, last_tai = TAI_1, lai = LAI,
                                         tmsi_status = one_of(absent, "valid") }

return case {
  id = "9.2.1.2.2", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined attach",
  title = "Combined attach / Success / EPS services only / IMSI unknown in HSS",
  rat = "eutran", attach = "combined", needs = { "lte", "switch_off_button" }, limit = minutes(8),
  clauses = { "24.301 5.5.1.3.4.3" },
  preamble = idle_updated { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device stays attached for EPS services", steps = { 14 } },
    { "2", "Its next attach is for EPS services only", steps = { 16, 18 } },
    { "3", "Switched on again it makes a combined attach, with no TMSI and no LAI", steps = { 21, 23 } },
  },

  step(1, mmi.switch_on()),
  step(2, combined),
  step("3-7D", establish_security(), esm_information()),
  step("7E-7F", send.ATTACH_ACCEPT { result = "eps", cause = "imsi-unknown", tai = BOTH_AREAS, guti = GUTI_2,
                                     lai = absent, identity = absent }),
  step(8, attach_complete()),
  step(13, send.DETACH_REQUEST { detach_type = "reattach" }),
  step(14, expect.DETACH_ACCEPT {}),
  step(15, release()),
  step("15a", when(not pics.auto_reattach, mmi.attach())),
  step(16, expect.ATTACH_REQUEST { attach_type = "eps", identity = GUTI_2, last_tai = TAI_1, lai = absent,
                                   tmsi_status = absent }),
  step("16Ba1-16D", esm_information()),
  step(17, send.ATTACH_ACCEPT { result = "eps", guti = absent }),
  step(18, attach_complete()),
  step("18A1a1-18A3b1", release()),
  step("19a", power_off { detach_type = "eps", identity = GUTI_2 }),
  step(20, mmi.switch_on()),
  step(21, expect.ATTACH_REQUEST { attach_type = "combined", identity = GUTI_2, last_tai = TAI_1, lai = deleted,
                                   tmsi_status = deleted }),
  step("21Aa1-21C", esm_information()),
  step(22, send.ATTACH_ACCEPT { result = "combined", tai = BOTH_AREAS, guti = absent, identity = TMSI_1 }),
  step(23, attach_complete()),
  step("24a1-26b1", release()),
}
