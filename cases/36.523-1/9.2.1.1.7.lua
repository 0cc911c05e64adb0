-- The list outlasts a switch-off, never takes in a forbidden PLMN, and goes when an accept has none. The source names
-- the home PLMN twice in place of those of cells G and I, which its steps cannot mean; this list is that of 9.2.1.1.7a.
return case {
  id = "9.2.1.1.7", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Success / List of equivalent PLMNs in the ATTACH ACCEPT message",
  rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(10),
  clauses = { "24.301 5.5.1.2.4" },
  cells = { A = { tai = TAI_1 }, G = { tai = "001-02-1" }, I = { tai = "002-101-1", first = true },
            J = { tai = "003-101-1" } },
  preamble = rejected { cause = "plmn-not-allowed" },
  requirements = {
    { "1", "After a switch-off the device takes an equivalent PLMN, and not the forbidden one", steps = { 13 } },
    { "2", "An accept with no list deletes it", steps = { "15B" } },
  },

  step(1, levels { A = "serving", I = "off" }),
  step(2, mmi.switch_on()),
  step("3-9Jb1", expect.ATTACH_REQUEST {}, register { equivalent_plmns = "001-02 002-101 003-101" }),
  step("10-10a", power_off {}),
  step(11, levels { A = "off", G = "neighbour", I = "serving" }),
  step(12, mmi.switch_on()),
  step(13, expect.ATTACH_REQUEST { cell = "G" }),
  step("13A-15AKb1", register {}),
  step("15A", levels { A = "neighbour", G = "off", I = "off", J = "serving" }),
  step("15B", expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta", ksi = kept, cell = "A" }),
  step("15C", send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_2 }),
  step("15D", expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step("15E", release()),
}
