-- A device that is registered for calls only must ignore a GPRS page, and then attach while IMSI attached.
return case {
  id = "44.2.1.2.3", spec = "51.010-1", title = "Combined GPRS attach / GPRS attach while IMSI attach",
  group = "Combined attach", source = "51.010-1, edition not stated", clauses = { "24.008 4.7.3.2.1" },
  needs = { "gprs", "mode_b", "mode_c_then_b" }, limit = minutes(5),
  cells = { A = { rai = RAI_1, nmo = 1, att = true } },
  preamble = idle_updated { tmsi = TMSI_1, ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "A device that MM has attached for calls adds GPRS by a combined attach", steps = { 3, 10, 12, 15 } },
  },

  step(1, mmi.set_mode "C"),
  step(2, mmi.switch_on()),
  step(3, location_update { identity = TMSI_1 }),
  step(9, page.ps(PTMSI_1)),
  step(10, no_response(seconds(10))),
  step(11, mmi.set_mode "B", mmi.attach()),
  -- The table names only the second type, which has since been withdrawn for the first (24.008 10.5.5.2).
  step(12, expect.ATTACH_REQUEST { attach_type = one_of("combined", "while-imsi-attached"), identity = PTMSI_1,
                                   signature = SIG_1, rai = RAI_1 }),
  step(13, send.ATTACH_ACCEPT { result = "combined", ptmsi = absent, identity = absent, signature = SIG_2, rai = RAI_1,
                                force_to_standby = true }),
  step(14, page.ps(PTMSI_1)),
  step(15, expect.data_block()),
  step(16, mmi.switch_off()),
  step(17, when(pics.switch_off_button, expect.DETACH_REQUEST { detach_type = "combined", power_off = true })),
}
