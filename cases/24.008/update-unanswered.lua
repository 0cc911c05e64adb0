-- The request is repeated four times, and the fifth expiry counts as one failed attempt.
local request = expect.ROUTING_AREA_UPDATE_REQUEST {}

return case {
  id = "24.008/update-unanswered", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Abnormal case / T3330 time-out",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.5.1.5" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device repeats its request four times, each when T3330 runs out", steps = { 3, 4, 5, 6 } },
    { "2", "It then waits for T3311", steps = { 7 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, request),
  step(3, request, elapsed { from = 2, timer = T3330 }),
  step(4, request, elapsed { from = 3, timer = T3330 }),
  step(5, request, elapsed { from = 4, timer = T3330 }),
  step(6, request, elapsed { from = 5, timer = T3330 }),
  step(7, request, elapsed { from = 6, timer = timer("T3330 + T3311", T3330.seconds + T3311.seconds) }),
  step(8, accept_update {}),
}
