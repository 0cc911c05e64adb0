-- On UMTS a new P-TMSI counts only once integrity protection has begun.
return case {
  id = "24.008/unprotected-reallocation", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Integrity check / P-TMSI reallocation before the security mode",
  rat = "utran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.1.1.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The device discards the command, and keeps its P-TMSI", steps = { 4, 6 } } },

  step(1, page.ps(PTMSI_1)),
  step(2, expect.SERVICE_REQUEST {}),
  step(3, send.PTMSI_REALLOCATION_COMMAND { ptmsi = PTMSI_2 }),
  step(4, silence(seconds(5))),
  step(5, establish_security(), release()),
  step(6, answers_page(PTMSI_1)),
}
