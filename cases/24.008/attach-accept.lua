-- Three attaches: one that gives a P-TMSI, one that replaces it, and one that leaves it.
-- On GSM the old P-TMSI stays valid until a frame comes on the new TLLI (24.008 4.7.1.5).
return case {
  id = "24.008/attach-accept", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Accepted",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.3.1.1", "24.008 4.7.3.1.3" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = no_identities(),
  requirements = {
    { "1", "With no P-TMSI the device attaches with its IMSI, and takes the one that it is given",
      steps = { 2, 3, 4 } },
    { "2", "It attaches with its P-TMSI and RAI, and a new P-TMSI replaces the old one", steps = { 7, 8, 9, 10 } },
    { "3", "Given none, it keeps the one that it has", steps = { 13, 15 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = "gprs", identity = IMSI }),
  step(3, register { ptmsi = PTMSI_1 }),
  step(4, answers_page(PTMSI_1)),
  step(5, power_off { detach_type = "gprs" }),
  step(6, mmi.switch_on { attach = true }),
  step(7, expect.ATTACH_REQUEST { attach_type = "gprs", identity = PTMSI_1, rai = RAI_1 }),
  step(8, register { ptmsi = PTMSI_2 }),
  step(9, on_umts(ignores_page(PTMSI_1))),
  step(10, answers_page(PTMSI_2)),
  step(11, power_off {}),
  step(12, mmi.switch_on { attach = true }),
  step(13, expect.ATTACH_REQUEST { identity = PTMSI_2, rai = RAI_1 }),
  step(14, register { ptmsi = absent }),
  step(15, answers_page(PTMSI_2)),
}
