-- T3212 starts again after each update.
local periodic = expect.LOCATION_UPDATING_REQUEST { update_type = "periodic", identity = TMSI_1 }
local secure, accept = establish_security "cs", send.LOCATION_UPDATING_ACCEPT {}

return case {
  id = "24.008/location-update-periodic", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "Location update / Periodic",
  rat = { "geran", "utran" }, needs = { "cs" }, limit = minutes(16),
  clauses = { "24.008 4.4.2" },
  cells = { A = { rai = RAI_1, gprs = false, att = true, t3212 = 1 } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "The device makes a periodic update, with its TMSI", steps = { 1 } },
    { "2", "It makes the next when T3212 has run out again", steps = { 3 } },
  },

  step(1, periodic),
  step(2, secure, accept, release()),
  step(3, periodic, elapsed { from = 2, timer = timer("T3212", minutes(6)) }),
  step(4, secure, accept, release()),
}
