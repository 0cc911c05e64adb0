-- No sound challenge follows a stale one. When T3420 runs out the device bars the cell, and attaches in another.
return case {
  id = "24.301/authentication-unanswered-synch-failure", spec = "24.301", source = "24.301 V15.8.0",
  group = "Common procedures", title = "Authentication / The network fails the check / T3420 time-out",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.4.2.7" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = { { "1", "The device waits for T3420, and then attaches through another cell", steps = { 6, 7 } } },

  step(1, levels { A = "serving", B = "neighbour" }),
  step(2, mmi.switch_on()),
  step(3, expect.ATTACH_REQUEST { cell = "A" }),
  step(4, send.AUTHENTICATION_REQUEST { flaw = "sqn" }),
  step(5, expect.AUTHENTICATION_FAILURE { cause = "synch-failure" }),
  step(6, silence(seconds(13))),
  step(7, expect.ATTACH_REQUEST { cell = "B" }),
  step(8, register {}),
}
