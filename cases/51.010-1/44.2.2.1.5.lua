-- A device that is attached for both services says so for both when it is switched off.
return case {
  id = "44.2.2.1.5", spec = "51.010-1", title = "GPRS detach / power off / accepted",
  group = "Detach", source = "51.010-1, edition not stated", clauses = { "24.008 4.7.4.1.1" },
  needs = { "gprs", { "mode_b", "mode_a" }, "switch_off_button" }, limit = minutes(5),
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle_updated { identity = IMSI },
  requirements = { { "1", "At switch-off the device detaches for both GPRS and calls", steps = { 7 } } },

  step(1, mmi.set_mode "B"),
  step(2, mmi.switch_on { attach = true }),
  step(3, expect.ATTACH_REQUEST { attach_type = one_of("combined", "while-imsi-attached"),
                                  identity = IMSI, tmsi_status = "none" }),
  step(4, send.ATTACH_ACCEPT { result = "combined", ptmsi = PTMSI_1, signature = SIG_1, rai = RAI_1 }),
  step(5, expect.ATTACH_COMPLETE {}),
  step(6, mmi.switch_off()),
  step(7, expect.DETACH_REQUEST { detach_type = "combined", power_off = true }),
}
