-- The device is given a new GUTI outside an attach or an update.
return case {
  id = "24.301/guti-reallocation", spec = "24.301", source = "24.301 V15.8.0", group = "Common procedures",
  title = "GUTI reallocation",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.4.1.3" },
  preamble = attached { guti = GUTI_1 },
  requirements = { { "1", "The device confirms the new GUTI, and answers to that alone", steps = { 2, 4, 5 } } },

  step(1, send.GUTI_REALLOCATION_COMMAND { guti = GUTI_2 }),
  step(2, expect.GUTI_REALLOCATION_COMPLETE {}),
  step(3, release()),
  step(4, ignores_page(GUTI_1)),
  step(5, answers_page(GUTI_2)),
}
