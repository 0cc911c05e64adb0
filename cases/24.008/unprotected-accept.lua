-- On UMTS an accept counts only once integrity protection has begun.
return case {
  id = "24.008/unprotected-accept", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Integrity check / Accept before the security mode",
  rat = "utran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.1.1.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "The device discards the unprotected accept, and its P-TMSI", steps = { 4, 6 } },
    { "2", "It takes the protected one", steps = { 5, 7 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, send.ATTACH_ACCEPT { ptmsi = PTMSI_3 }),
  step(4, silence(seconds(5))),
  step(5, register { ptmsi = PTMSI_2 }),
  step(6, ignores_page(PTMSI_3)),
  step(7, answers_page(PTMSI_2)),
}
