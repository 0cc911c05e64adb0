-- A forbidden PLMN stays forbidden though an accept calls it equivalent.
return case {
  id = "9.2.1.1.7a", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Success / List of equivalent PLMNs in the ATTACH ACCEPT message / Single frequency operation",
  rat = "eutran", attach = "eps", needs = { "lte", "roaming", "switch_off_button" }, limit = minutes(10),
  clauses = { "24.301 5.5.1.2.4" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-02-7" }, C = { tai = "002-101-9", first = true } },
  preamble = rejected { cause = "plmn-not-allowed" },
  requirements = {
    { "1", "The device does not take a forbidden PLMN for an equivalent one", steps = { "12a" } },
    { "2", "It attaches in an equivalent PLMN, and updates when it leaves that", steps = { 13, "15B" } },
  },

  step(1, levels { A = "serving", C = "off" }),
  step(2, mmi.switch_on()),
  step("3-9Ib1", expect.ATTACH_REQUEST {}, register { equivalent_plmns = "001-02 002-101 003-101" }),
  step("10-10a", power_off {}),
  step(11, levels { A = "off", C = "serving" }),
  step(12, mmi.switch_on()),
  step("12a", silence(seconds(60))),
  step("12b", levels { B = "serving", C = "off" }),
  step(13, expect.ATTACH_REQUEST { ksi = kept }),
  step("13Aa1-15AGb1", accept_eps_attach {}, release()),
  step("15A", levels { A = "serving", B = "off" }),
  step("15B", expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta", ksi = kept }),
  step("15C", send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_2 }),
  step("15D", expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step("15E", release()),
}
