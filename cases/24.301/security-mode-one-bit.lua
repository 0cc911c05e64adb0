-- The device compares all of its replayed capabilities, and not just the ciphering algorithms.
return case {
  id = "24.301/security-mode-one-bit", spec = "24.301", source = "24.301 V15.8.0", group = "Common procedures",
  title = "Security mode / One integrity algorithm replayed wrongly",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.4.3.3", "24.301 5.4.3.5" },
  preamble = rejected { cause = "illegal-me" },
  requirements = { { "1", "The device rejects the command", steps = { 6 } } },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, send.AUTHENTICATION_REQUEST {}),
  step(4, expect.AUTHENTICATION_RESPONSE {}),
  step(5, send.SECURITY_MODE_COMMAND { flaw = "eia" }),
  step(6, expect.SECURITY_MODE_REJECT {}),
  step(7, send.SECURITY_MODE_COMMAND {}, expect.SECURITY_MODE_COMPLETE {}),
  step(8, accept_eps_attach {}, release()),
}
