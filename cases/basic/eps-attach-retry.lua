-- 24.301 5.5.1.2.6 b and c: the next attempt follows T3411 after a release, or after T3410 has run out.
return case {
  id = "basic/eps-attach-retry", title = "EPS attach retry on T3410 and T3411",
  rat = "eutran", needs = { "lte" }, limit = minutes(5),
  cells = { A = { tai = TAI_1 } },
  preamble = switched_off(),

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, expect.ATTACH_REQUEST {}, elapsed { from = 2, timer = timer("T3410 + T3411", seconds(25)) }),
  step(4, release()),
  step(5, expect.ATTACH_REQUEST {}, elapsed { from = 4, timer = T3411 }),
  step(6, complete_eps_attach { guti = GUTI_1 }),
}
