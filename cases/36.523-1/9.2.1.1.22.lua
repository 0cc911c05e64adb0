-- After five attempts that come to nothing, the device drops its identities and waits for the T3402 that it was given.
local attempt = expect.ATTACH_REQUEST {}
local unanswered = timer("T3410 + T3411", T3410.seconds + T3411.seconds)
local t3402 = timer("T3402", minutes(1))

return case {
  id = "9.2.1.1.22", spec = "36.523-1", title = "Attach / Abnormal case / Unsuccessful attach after 5 attempts",
  rat = "eutran", needs = { "lte" }, limit = minutes(10), verdict_at = { 14 },
  cells = { A = { tai = TAI_1 } },
  preamble = idle_updated { guti = GUTI_1, t3402 = t3402.seconds },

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
  step(14, expect.ATTACH_REQUEST { ksi = 7, identity = IMSI, last_tai = absent }, elapsed { from = 13, timer = t3402 }),
  step("15-26", complete_eps_attach { guti = GUTI_2 }),
}
