-- 24.301 5.5.2.2.
return case {
  id = "basic/eps-detach", title = "EPS detach at switch-off",
  rat = "eutran", needs = { "lte", "switch_off_button" }, limit = minutes(5),
  cells = { A = { tai = TAI_1 } },
  preamble = attached { guti = GUTI_1 },

  step(1, mmi.switch_off()),
  step(2, expect.DETACH_REQUEST { detach_type = one_of("eps", "combined"), power_off = true, identity = GUTI_1 }),
  step(3, release()),
}
