-- 24.008 4.7.4.2.
return case {
  id = "basic/gprs-network-detach", title = "GPRS detach by the network",
  needs = { "gprs" }, limit = minutes(5),
  -- In network operation mode II, GPRS has an attach of its own and calls have their location update.
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1 },

  step(1, send.DETACH_REQUEST { detach_type = "no-reattach" }),
  step(2, expect.DETACH_ACCEPT {}),
}
