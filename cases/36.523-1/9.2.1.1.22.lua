-- After five attempts that come to nothing, the device drops its identities and waits for the T3402 that it was given.
local attempt = expect.ATTACH_REQUEST {}
local unanswered = timer("T3410 + T3411", T3410.seconds + T3411.seconds)
local t3402 = timer("T3402", minutes(1))

return case {
  id = "9.2.1.1.22", spec = "36.523-1", title = "Attach / Abnormal case / Unsuccessful attach after 5 attempts",
  group = "Attach", source = "36.523-1, edition not stated", clauses = { "24.301 5.5.1.2.6" },
  rat = "eutran", needs = { "lte" }, limit = minutes(10), verdict_at = { 14 },
  hints = { [14] = "the current edition, 9.2.1.1.22-v18, lets a device forget T3402 at switch-off" },
  cells = { A = { tai = TAI_1 } },
  preamble = idle_updated { guti = GUTI_1, t3402 = t3402.seconds },
  requirements = {
    { "1a", "After the fifth failed attach the device attaches again when T3402 runs out", steps = { 14 } },
    { "1b", "It has deleted its GUTI", steps = { "14:identity" } },
    { "1c", "It has deleted its last visited registered TAI", steps = { "14:last_tai" } },
    { "1d", "It has deleted its key set identifier", steps = { "14:ksi" } },
  },

  step(1, mmi.switch_on()),
  step(2, attempt),
  step(3, stand_by(unanswered.seconds)),
  step(4, attempt, elapsed { from = 2, timer = unanswered }),
  step(5, release()),
  step(6, stand_by(T3411.seconds)),
  step(7, attempt, elapsed { from = 5, timer = T3411 }),
  step(8, stand_by(unanswered.seconds)),
  step(9, attempt, elapsed { from = 7, timer = unanswered }),
  step(10, release()),
  step(11, stand_by(T3411.seconds)),
  step(12, attempt, elapsed { from = 10, timer = T3411 }),
  step(13, release()),
  step(14, expect.ATTACH_REQUEST { attach_type = one_of("eps", "combined"), ksi = deleted, identity = deleted,
                                   last_tai = deleted },
           elapsed { from = 13, timer = t3402 }),
  step("15-26", complete_eps_attach { guti = GUTI_2 }),
}
