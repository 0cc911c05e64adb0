-- The device detaches on request, and keeps its P-TMSI for the next attach.
return case {
  id = "24.008/detach-gprs", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "GPRS detach / Accepted",
  rat = { "geran", "utran" }, needs = { "ps", "release 4" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.1.1", "24.008 4.7.4.1.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device detaches from GPRS services, with its P-TMSI and signature", steps = { 2 } },
    { "2", "It then answers no GPRS page", steps = { 4 } },
    { "3", "It attaches again with its P-TMSI, and without the signature that it has used", steps = { 6 } },
  },

  step(1, mmi.detach()),
  step(2, expect.DETACH_REQUEST { detach_type = "gprs", power_off = false, ptmsi = PTMSI_1, signature = SIG_1 }),
  step(3, send.DETACH_ACCEPT {}, on_umts(release())),
  step(4, ignores_page(PTMSI_1)),
  step(5, mmi.attach()),
  step(6, expect.ATTACH_REQUEST { identity = PTMSI_1, signature = deleted }),
  step(7, register {}),
}
