-- The user wants a detach while the attach is under way.
return case {
  id = "9.2.1.1.25", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Abnormal case / Mobile originated detach required",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.1.2.6" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = { { "1", "The device aborts the attach and detaches", steps = { 8, 10 } } },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step("3-6", establish_security()),
  step(7, remark "The SS sends no ATTACH ACCEPT"),
  step("7A", mmi.detach(), still_running { from = 2, timer = T3410 }),
  step(8, expect.DETACH_REQUEST { detach_type = one_of("eps", "combined"), power_off = false }),
  step(9, send.DETACH_ACCEPT {}, release()),
  step(10, ignores_page(GUTI_1, seconds(3.3))),
}
