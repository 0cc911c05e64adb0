-- The network has lost the P-TMSI, and the device starts afresh.
return case {
  id = "24.008/imsi-page", spec = "24.008", source = "24.008 V15.8.0", group = "Service and paging",
  title = "Paging for GPRS services with the IMSI",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.9.1.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The device attaches with no P-TMSI, signature, RAI or GPRS key", steps = { 2 } } },

  step(1, page.ps(IMSI), when(not pics.auto_reattach, mmi.attach())),
  step(2, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
  step(3, register { ptmsi = PTMSI_2 }),
  step(4, answers_page(PTMSI_2)),
}
