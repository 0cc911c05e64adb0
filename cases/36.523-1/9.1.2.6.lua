-- No sound challenge follows a wrong one. When T3418 runs out the device gives the cell up, and attaches in another.
return case {
  id = "9.1.2.6", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Common procedures",
  title = "Abnormal cases / Network failing the authentication check",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.4.2.7" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = rejected { cause = "illegal-me" },
  requirements = { { "1", "The device waits for T3418, and then attaches through another cell", steps = { 6, 7 } } },

  step(1, levels { A = "serving", B = "neighbour" }),
  step(2, mmi.switch_on()),
  step(3, expect.ATTACH_REQUEST { cell = "A" }),
  step(4, send.AUTHENTICATION_REQUEST { flaw = "mac" }),
  step(5, expect.AUTHENTICATION_FAILURE { cause = "mac-failure" }),
  step(6, silence(seconds(18))),
  step("6A", levels { A = "neighbour", B = "serving" }),
  step(7, expect.ATTACH_REQUEST { cell = "B" }),
  step("8-21b1", register {}),
}
