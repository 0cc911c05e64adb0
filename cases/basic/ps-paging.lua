-- 24.008 4.7.9.1: the device answers to its own P-TMSI, and to no other.
return case {
  id = "basic/ps-paging", title = "GPRS paging",
  needs = { "gprs" }, limit = minutes(5),
  -- In network operation mode II, GPRS has an attach of its own and calls have their location update.
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, force_to_standby = true },

  step(1, page.ps(PTMSI_2)),
  step(2, no_response(seconds(5))),
  step(3, page.ps(PTMSI_1)),
  step(4, expect.data_block()),
}
