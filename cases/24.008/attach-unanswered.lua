-- The request is repeated four times, and the fifth expiry counts as one failed attempt.
local request = expect.ATTACH_REQUEST {}

return case {
  id = "24.008/attach-unanswered", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Abnormal case / T3310 time-out",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.3.1.5" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "The device repeats its request four times, each when T3310 runs out", steps = { 3, 4, 5, 6 } },
    { "2", "It then waits for T3311, and has kept its P-TMSI", steps = { 7 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, request),
  step(3, request, elapsed { from = 2, timer = T3310 }),
  step(4, request, elapsed { from = 3, timer = T3310 }),
  step(5, request, elapsed { from = 4, timer = T3310 }),
  step(6, request, elapsed { from = 5, timer = T3310 }),
  step(7, expect.ATTACH_REQUEST { identity = PTMSI_1 },
          elapsed { from = 6, timer = timer("T3310 + T3311", T3310.seconds + T3311.seconds) }),
  step(8, register {}),
}
