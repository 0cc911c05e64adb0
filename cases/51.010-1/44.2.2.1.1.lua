-- A device that is attached for GPRS services only says so when it is switched off, in each mode that it has.
local attach_and_go_off = {
  step(2, mmi.switch_on { attach = true }),
  step(3, expect.ATTACH_REQUEST { attach_type = "gprs", identity = kept, rai = RAI_1 }),
  step(4, send.ATTACH_ACCEPT { result = "gprs", ptmsi = PTMSI_2, signature = SIG_2, rai = RAI_1 }),
  step(5, expect.ATTACH_COMPLETE {}),
  step(6, mmi.switch_off()),
  step(7, expect.DETACH_REQUEST { detach_type = "gprs", power_off = true }),
}

return case {
  id = "44.2.2.1.1", spec = "51.010-1", source = "51.010-1, edition not stated", group = "Detach",
  title = "GPRS detach / power off / accepted",
  needs = { "gprs", { "mode_c", "mode_b" }, "switch_off_button" }, limit = minutes(5),
  clauses = { "24.008 4.7.4.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = { { "1", "At switch-off the device detaches from GPRS services", steps = { 7, "8.7" } } },

  only_if(pics.mode_c, step(1, mmi.set_mode "CG"), attach_and_go_off),
  only_if(pics.mode_b, step(8, mmi.set_mode "B"), again(8, attach_and_go_off)),
}
