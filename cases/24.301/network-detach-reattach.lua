-- The device attaches again, and ignores the cause.
return case {
  id = "24.301/network-detach-reattach", spec = "24.301", source = "24.301 V15.8.0", group = "Detach",
  title = "Network detach / Re-attach required, with a cause",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.3.2" },
  preamble = attached { guti = GUTI_1 },
  requirements = { { "1", "The device attaches again with its GUTI, whatever the cause says", steps = { 2, 4 } } },

  step(1, send.DETACH_REQUEST { detach_type = "reattach", cause = "illegal-me" }),
  step(2, expect.DETACH_ACCEPT {}),
  step(3, await_reattach()),
  step(4, expect.ATTACH_REQUEST { identity = GUTI_1 }),
  step(5, register {}),
}
