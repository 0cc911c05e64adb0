-- Unlike the edition of 9.2.1.1.22, this one gives no T3402 and so waits for the default, and it judges the retries
-- too.
local attempt = expect.ATTACH_REQUEST {}
local unanswered = timer("T3410 + T3411", T3410.seconds + T3411.seconds)

return case {
  id = "9.2.1.1.22-v18", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Abnormal case / Unsuccessful attach after 5 attempts / Current edition",
  rat = "eutran", attach = "eps", needs = { "lte" }, limit = minutes(20),
  clauses = { "24.301 5.5.1.2.6", "24.301 5.3.6" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "Unanswered, the device attaches again when T3410 and T3411 have run out", steps = { 4 } },
    { "2", "Released, it attaches again when T3411 has run out", steps = { 7 } },
    { "3", "After the fifth failure it waits for T3402, and has no GUTI, TAI or key set", steps = { 14 } },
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
  step(14, expect.ATTACH_REQUEST { identity = deleted, ksi = deleted, last_tai = deleted },
           elapsed { from = 13, timer = T3402, at_least = true }),
  step("15-28b1", register {}),
}
