-- The device is given a new TMSI on the connection of a page.
return case {
  id = "24.008/tmsi-reallocation", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "TMSI reallocation",
  rat = { "geran", "utran" }, needs = { "cs" }, limit = minutes(6),
  clauses = { "24.008 4.3.1.2" },
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = { { "1", "The device confirms the new TMSI, and answers to that alone", steps = { 4, 6, 7 } } },

  step(1, page.cs(TMSI_1)),
  step(2, expect.PAGING_RESPONSE {}),
  step(3, establish_security "cs", send.TMSI_REALLOCATION_COMMAND { identity = TMSI_2 }),
  step(4, expect.TMSI_REALLOCATION_COMPLETE {}),
  step(5, release()),
  step(6, ignores_call(TMSI_1)),
  step(7, answers_call(TMSI_2, { identity = TMSI_2 })),
}
