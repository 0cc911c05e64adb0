-- 24.301 5.6.2.2: the device answers to its own S-TMSI, and to no other.
return case {
  id = "basic/eps-paging", title = "EPS paging",
  rat = "eutran", needs = { "lte" }, limit = minutes(5),
  cells = { A = { tai = TAI_1 } },
  preamble = attached { guti = GUTI_1 },

  step(1, release(), wait(seconds(3))),
  step(2, page.ps(GUTI_2)),
  step(3, no_response(seconds(5))),
  step(4, page.ps(GUTI_1)),
  step(5, establishment_cause "mt-access"),
  step(6, expect.SERVICE_REQUEST {}),
  step(7, start_security()),
  step(8, release()),
}
