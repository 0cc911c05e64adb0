-- Each of three kinds of failure counts. After the fourth the device waits, unless it enters another location area.
local request = expect.LOCATION_UPDATING_REQUEST {}

return case {
  id = "24.008/location-update-attempts", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "Location update / Abnormal case / Attempt counter",
  rat = { "geran", "utran" }, needs = { "cs" }, limit = minutes(10),
  clauses = { "24.008 4.4.4.9", "24.008 4.4.4.5", "24.008 4.2.2.2" },
  cells = { A = { rai = RAI_1, gprs = false, att = true }, B = { rai = RAI_3, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "After a reject the device tries again when T3211 runs out, with no TMSI, LAI or key", steps = { 4 } },
    { "2", "So it does after a release, and after T3210", steps = { 6, 7 } },
    { "3", "After the fourth failure it waits", steps = { 9 } },
    { "4", "In another location area it updates at once", steps = { 11 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.LOCATION_UPDATING_REQUEST { identity = TMSI_1 }),
  step(3, reject.LOCATION_UPDATING_REJECT { cause = "network-failure" }),
  step(4, expect.LOCATION_UPDATING_REQUEST { identity = deleted, lai = deleted },
          elapsed { from = 3, timer = T3211 }),
  step(5, release()),
  step(6, request, elapsed { from = 5, timer = T3211 }),
  step(7, request, elapsed { from = 6, timer = timer("T3210 + T3211", T3210.seconds + T3211.seconds) }),
  step(8, release()),
  step(9, silence(seconds(60))),
  step(10, levels { B = "off", A = "serving" }),
  step(11, location_update { update_type = "normal", new_tmsi = TMSI_2 }),
}
