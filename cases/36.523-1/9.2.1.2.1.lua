-- The device stores and uses the GUTI, the TAI list, the LAI and the TMSI of a combined accept.
local LAI = "001-01-1"
local combined = expect.ATTACH_REQUEST { attach_type = "combined", identity = GUTI_1, last_tai = TAI_1, lai = LAI,
                                         tmsi_status = one_of(absent, "valid") }

return case {
  id = "9.2.1.2.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined attach",
  title = "Combined attach / Success / EPS and non-EPS services",
  rat = "eutran", attach = "combined", needs = { "lte" }, limit = minutes(8),
  clauses = { "24.301 5.5.1.3.2", "24.301 5.5.1.3.4.2" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, C = { tai = "001-01-3" } },
  preamble = idle_updated { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device makes a combined attach, and confirms the accept", steps = { 3, 9 } },
    { "2", "It makes no update within its TAI list", steps = { 17 } },
    { "3", "Outside it, it makes a combined update with its GUTI and LAI", steps = { 21 } },
  },

  step(1, levels { A = "serving" }),
  step(2, mmi.switch_on()),
  step(3, combined),
  step("4-7Aa2", establish_security(), esm_information()),
  step("8-8A", send.ATTACH_ACCEPT { result = "combined", tai = "001-01-1 001-01-2", guti = GUTI_2, lai = LAI,
                                    identity = TMSI_1 }),
  step(9, attach_complete()),
  step("9A1a1-9A3b1", release()),
  step(16, levels { A = "off", B = "serving" }),
  step(17, silence(seconds(30))),
  step(20, levels { B = "off", C = "serving" }),
  step(21, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined", ksi = kept, identity = GUTI_2, lai = LAI,
                                                 tmsi_status = one_of(absent, "valid") }),
  step(22, send.TRACKING_AREA_UPDATE_ACCEPT { result = "combined", guti = GUTI_3, lai = LAI, identity = TMSI_1 }),
  step(23, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(24, release()),
  step("25-26", power_off { detach_type = "combined", identity = GUTI_3 }),
  step(27, mmi.switch_on()),
  step(28, expect.ATTACH_REQUEST { attach_type = "combined" }),
  step("29-41b1", register { guti = GUTI_3, lai = LAI }),
}
