-- 24.008 4.7.4.1: once detached, the device answers no GPRS page.
return case {
  id = "basic/gprs-detach", title = "GPRS detach by the device",
  needs = { "gprs" }, limit = minutes(5),
  -- In network operation mode II, GPRS has an attach of its own and calls have their location update.
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1 },

  step(1, mmi.detach()),
  step(2, expect.DETACH_REQUEST { detach_type = "gprs", power_off = false }),
  step(3, send.DETACH_ACCEPT {}),
  step(4, page.ps(PTMSI_1)),
  step(5, no_response(seconds(5))),
}
