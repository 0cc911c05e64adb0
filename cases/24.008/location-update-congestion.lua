-- The device backs off for as long as a protected reject says.
local t3246 = timer("T3246", minutes(2))

return case {
  id = "24.008/location-update-congestion", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "Location update / Rejected / Congestion",
  rat = "utran", needs = { "cs", "release 10" }, limit = minutes(8),
  clauses = { "24.008 4.4.4.7" },
  cells = { A = { rai = RAI_1, gprs = false, att = true }, B = { rai = RAI_3, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = { { "1", "The device updates again when T3246 runs out", steps = { 4 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.LOCATION_UPDATING_REQUEST {}),
  step(3, reject.LOCATION_UPDATING_REJECT { cause = "congestion", t3246 = t3246.seconds }),
  step(4, expect.LOCATION_UPDATING_REQUEST {}, elapsed { from = 3, timer = t3246 }),
  step(5, establish_security "cs", send.LOCATION_UPDATING_ACCEPT {}, release()),
}
