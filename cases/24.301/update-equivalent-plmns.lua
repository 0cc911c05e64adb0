-- Each accept of an update replaces the list, and one with no list deletes it.
return case {
  id = "24.301/update-equivalent-plmns", spec = "24.301", source = "24.301 V15.8.0", group = "Area update",
  title = "Tracking area update / Accepted / Equivalent PLMNs",
  rat = "eutran", attach = "eps", needs = { "ps", "roaming" }, limit = minutes(8),
  clauses = { "24.301 5.5.3.2.4" },
  cells = { A = { tai = "001-02-1" }, B = { tai = "001-02-2" }, C = { tai = "002-101-1" }, D = { tai = "003-101-1" },
            H = { tai = TAI_1 } },
  preamble = idle { guti = guti("001-02", GUTI_1) },
  requirements = {
    { "1", "The device prefers a PLMN of the list to its home PLMN", steps = { 5 } },
    { "2", "After an accept with no list it prefers its home PLMN", steps = { 8 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST {}),
  step(3, send.TRACKING_AREA_UPDATE_ACCEPT { equivalent_plmns = "002-101 003-101" }, release()),
  step(4, levels { B = "off", C = "serving", H = "neighbour" }),
  step(5, expect.TRACKING_AREA_UPDATE_REQUEST { cell = "C" }),
  step(6, send.TRACKING_AREA_UPDATE_ACCEPT {}, release()),
  step(7, levels { C = "off", D = "serving" }),
  step(8, expect.TRACKING_AREA_UPDATE_REQUEST { cell = "H" }),
  step(9, send.TRACKING_AREA_UPDATE_ACCEPT {}, release()),
}
