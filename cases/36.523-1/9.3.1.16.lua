-- The source allows 5 s from the button to the detach. 24.301 sets no such time, so this case sets none.
return case {
  id = "9.3.1.16", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Service and paging",
  title = "Service request / Abnormal case / Switch off",
  rat = "eutran", needs = { "lte", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.301 5.6.1.6" },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "Switched off during a service request, the device detaches", steps = { 5, 6 } } },

  step(1, page.ps(GUTI_1)),
  step(2, establishment_cause "mt-access", expect.SERVICE_REQUEST {}),
  step(3, remark "The SS does not answer", wait(seconds(1))), -- until link.complete_s1 lets an eNB pass the detach on
  step(4, mmi.switch_off(), still_running { from = 2, timer = T3417 }),
  step(5, expect.DETACH_REQUEST { power_off = true, identity = GUTI_1 }, release()),
  step(6, ignores_page(GUTI_1, seconds(3.3))),
}
