-- T3212 ends the wait after the fourth failure, and the count starts again.
local request = expect.LOCATION_UPDATING_REQUEST {}
local refuse = reject.LOCATION_UPDATING_REJECT { cause = "network-failure" }

return case {
  id = "24.008/location-update-attempts-reset", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "Location update / Abnormal case / T3212 resets the attempt counter",
  rat = { "geran", "utran" }, needs = { "cs" }, limit = minutes(14),
  clauses = { "24.008 4.4.4.5", "24.008 4.4.4.9" },
  cells = { A = { rai = RAI_1, gprs = false, att = true, t3212 = 1 },
            B = { rai = RAI_3, gprs = false, att = true, t3212 = 1 } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "After four failures the device updates when T3212 runs out", steps = { 3 } },
    { "2", "If that fails too, it tries again when T3211 runs out", steps = { 5 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, rounds(4, request, refuse)),
  step(3, request, elapsed { from = 2, timer = timer("T3212", minutes(6)) }),
  step(4, refuse),
  step(5, request, elapsed { from = 4, timer = T3211 }),
  step(6, establish_security "cs", send.LOCATION_UPDATING_ACCEPT {}, release()),
}
