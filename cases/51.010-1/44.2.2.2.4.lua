-- Told to attach again, the device does so by itself, and can then be paged for both services.
local combined = one_of("combined", "while-imsi-attached")

return case {
  id = "44.2.2.2.4", spec = "51.010-1", title = "GPRS detach / re-attach requested / accepted",
  group = "Detach", source = "51.010-1, edition not stated", clauses = { "24.008 4.7.4.2.2" },
  needs = { "gprs", { "mode_b", "mode_a" } }, limit = minutes(5),
  cells = { A = { rai = RAI_1, nmo = 1 } },
  -- Not TMSI-1, so that step 4 really changes it; and a signature, which step 4 takes away.
  preamble = idle_updated { tmsi = TMSI_3, ptmsi = PTMSI_1, signature = SIG_3 },
  -- The case sets up no PDP context, so it has none to see deactivated or restored.
  requirements = {
    { "1", "The device accepts a detach that asks for a new attach", steps = { 8 } },
    { "2", "It then attaches for GPRS by itself", steps = { 9, 11, 13 } },
    { "3", "In network operation mode I that detach is from GPRS only: it keeps its TMSI",
      steps = { "9:tmsi_status", 15 } },
  },

  step(1, mmi.set_mode "B"),
  step(2, mmi.switch_on { attach = true }),
  step(3, expect.ATTACH_REQUEST { attach_type = combined, identity = PTMSI_1, rai = RAI_1 }),
  step(4, send.ATTACH_ACCEPT { result = "combined", identity = TMSI_1, ptmsi = absent, signature = absent,
                               rai = RAI_1 }),
  step(5, expect.ATTACH_COMPLETE {}),
  step(6, remark "The SS asks for a new attach"),
  step(7, send.DETACH_REQUEST { detach_type = "reattach", cause = absent }),
  step(8, expect.DETACH_ACCEPT {}),
  step(9, expect.ATTACH_REQUEST { attach_type = combined, identity = PTMSI_1, rai = RAI_1,
                                  tmsi_status = one_of("valid", absent) }),
  step(10, send.ATTACH_ACCEPT { result = "combined", identity = TMSI_1, ptmsi = PTMSI_2, signature = SIG_2, rai = RAI_1,
                                force_to_standby = true }),
  step(11, expect.ATTACH_COMPLETE {}),
  step(12, page.ps(PTMSI_2)),
  step(13, expect.data_block()),
  step(14, page.cs(TMSI_1)),
  step(15, expect.PAGING_RESPONSE { identity = TMSI_1 }),
  step(16, release { resume_gprs = true }),
  step(17, mmi.switch_off()),
  step(18, when(pics.switch_off_button, expect.DETACH_REQUEST { detach_type = "combined", power_off = true })),
}
