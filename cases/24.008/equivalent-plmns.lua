-- The device treats the PLMNs of the list as its own, until an accept comes with no list.
return case {
  id = "24.008/equivalent-plmns", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Accepted / Equivalent PLMNs",
  rat = { "geran", "utran" }, needs = { "ps", "roaming" }, limit = minutes(10),
  clauses = { "24.008 4.7.3.1.3", "24.008 4.7.5.1.3", "24.008 4.4.1" },
  cells = { A = { rai = RAI_1, nmo = 1 }, B = { rai = "001-02-1-1", nmo = 1 },
            C = { rai = "003-01-1-1", nmo = 1 } },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "Of two other PLMNs the device takes the equivalent one, though it is weaker", steps = { 5 } },
    { "2", "With the list deleted, it does not move to a stronger cell of that list", steps = { 8 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, register { equivalent_plmns = "001-02" }),
  step(4, levels { A = "off", B = "neighbour", C = "serving" }),
  step(5, expect.ROUTING_AREA_UPDATE_REQUEST { cell = "B" }),
  step(6, accept_update { equivalent_plmns = "003-01" }),
  step(7, expect.ROUTING_AREA_UPDATE_REQUEST { cell = "C" }, accept_update {}),
  step(8, levels { B = "serving", C = "neighbour" }, silence(seconds(60))),
}
