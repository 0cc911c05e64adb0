-- 24.008 4.7.3.1.5 c: an unanswered request is sent again four times; the fifth T3310 expiry starts T3311.
return case {
  id = "basic/gprs-attach-retry", title = "GPRS attach retry on T3310",
  needs = { "gprs" }, limit = minutes(5),
  -- In network operation mode II, GPRS has an attach of its own and calls have their location update.
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = switched_off(),

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = "gprs" }),
  step(3, expect.ATTACH_REQUEST {}, elapsed { from = 2, timer = T3310 }),
  step(4, expect.ATTACH_REQUEST {}, elapsed { from = 3, timer = T3310 }),
  step(5, expect.ATTACH_REQUEST {}, elapsed { from = 4, timer = T3310 }),
  step(6, expect.ATTACH_REQUEST {}, elapsed { from = 5, timer = T3310 }),
  step(7, expect.ATTACH_REQUEST {}, elapsed { from = 6, timer = timer("T3310 + T3311", seconds(30)) }),
  step(8, send.ATTACH_ACCEPT { result = "gprs", ptmsi = PTMSI_1, rai = RAI_1 }),
  step(9, expect.ATTACH_COMPLETE {}),
}
