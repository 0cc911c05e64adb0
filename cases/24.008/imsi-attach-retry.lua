-- A device that fails where it is updated stays so, and repeats the same kind of update.
return case {
  id = "24.008/imsi-attach-retry", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "IMSI attach / Abnormal case / Repeated as it was",
  rat = { "geran", "utran" }, needs = { "cs", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.008 4.4.4.9" },
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = { { "1", "When T3211 runs out the device makes an IMSI attach again, with its TMSI", steps = { 6 } } },

  step(1, mmi.switch_off()),
  step(2, expect.IMSI_DETACH_INDICATION {}, release()),
  step(3, wait(seconds(5)), mmi.switch_on()),
  step(4, expect.LOCATION_UPDATING_REQUEST { update_type = "imsi-attach" }),
  step(5, reject.LOCATION_UPDATING_REJECT { cause = "network-failure" }),
  step(6, expect.LOCATION_UPDATING_REQUEST { update_type = "imsi-attach", identity = TMSI_1 },
          elapsed { from = 5, timer = T3211 }),
  step(7, establish_security "cs", send.LOCATION_UPDATING_ACCEPT {}, release()),
}
