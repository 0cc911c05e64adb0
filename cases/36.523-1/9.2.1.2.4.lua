-- The device makes no more combined requests in the PLMN until it is switched off.
local LAI = "001-01-1"
local combined = expect.ATTACH_REQUEST { attach_type = "combined", identity = GUTI_1, last_tai = TAI_1, lai = LAI,
                                         tmsi_status = one_of(absent, "valid") }

return case {
  id = "9.2.1.2.4", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined attach",
  title = "Combined attach / Success / EPS services only / CS domain not available",
  rat = "eutran", attach = "combined", needs = { "lte", "data_centric", "switch_off_button" }, limit = minutes(8),
  clauses = { "24.301 5.5.1.3.4.3" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle_updated { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device confirms an attach for EPS services only, and can be paged", steps = { 3, 9, 11 } },
    { "2", "Its next update is for EPS services only", steps = { 13 } },
    { "3", "Switched on again, it makes a combined attach", steps = { 18, 20 } },
  },

  step(1, levels { A = "serving" }),
  step(2, mmi.switch_on()),
  step(3, combined),
  step("4-7E", establish_security(), esm_information()),
  step("8-8A", send.ATTACH_ACCEPT { result = "eps", cause = "cs-domain-not-available", guti = GUTI_1, lai = absent,
                                    identity = absent }),
  step(9, attach_complete()),
  step("9Aa1-9Cb1", release()),
  step("10A", silence(seconds(15))),
  step(11, answers_page(GUTI_1)),
  step(12, levels { A = "off", B = "serving" }),
  step(13, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta", identity = GUTI_1, last_tai = TAI_1, lai = absent,
                                                 tmsi_status = absent }),
  step(14, send.TRACKING_AREA_UPDATE_ACCEPT { result = "ta", guti = GUTI_2 }),
  step(15, expect.TRACKING_AREA_UPDATE_COMPLETE {}, release()),
  step("16a", power_off { detach_type = "eps", identity = GUTI_2 }),
  step(17, mmi.switch_on()),
  step(18, expect.ATTACH_REQUEST { attach_type = "combined", identity = GUTI_2, last_tai = "001-01-2" }),
  step("18Aa1-18C", esm_information()),
  step(19, send.ATTACH_ACCEPT { result = "combined", guti = GUTI_2, lai = LAI, identity = TMSI_1 }),
  step(20, attach_complete()),
  step("20A1a1-20A3b1", release()),
}
