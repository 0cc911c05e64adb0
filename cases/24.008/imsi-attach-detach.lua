-- In a cell that asks for it, the device says when it goes off and when it is back.
return case {
  id = "24.008/imsi-attach-detach", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "IMSI attach and detach",
  rat = { "geran", "utran" }, needs = { "cs", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.008 4.3.4.1", "24.008 4.4.3" },
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "Switched off, the device detaches with its TMSI", steps = { 2 } },
    { "2", "Switched on where it is updated, it makes an IMSI attach", steps = { 5 } },
  },

  step(1, mmi.switch_off()),
  step(2, expect.IMSI_DETACH_INDICATION { identity = TMSI_1 }),
  step(3, release()),
  step(4, wait(seconds(5)), mmi.switch_on()),
  step(5, location_update { update_type = "imsi-attach", identity = TMSI_1, lai = "001-01-1" }),
}
