-- The network replays algorithms that the device did not offer. The device refuses, and does not use those keys.
return case {
  id = "9.1.3.2", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Common procedures",
  title = "NAS security mode command not accepted by the UE",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.4.3.5" },
  hints = { [6] = "36.523-1 demands cause 23 here, though 24.301 5.4.3.5 has cause 24 too" },
  preamble = rejected { cause = "illegal-me" },
  requirements = {
    { "1", "The device rejects a command that replays its capabilities wrongly", steps = { 6 } },
    { "2", "It goes on without the context of that command", steps = { 8 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, send.AUTHENTICATION_REQUEST {}),
  step(4, expect.AUTHENTICATION_RESPONSE {}),
  step(5, send.SECURITY_MODE_COMMAND { flaw = "capability" }),
  step(6, expect.SECURITY_MODE_REJECT { cause = "capabilities-mismatch" }),
  step(7, send.IDENTITY_REQUEST { identity_type = "imsi" }),
  step(8, expect.IDENTITY_RESPONSE { identity = IMSI }),
  step(9, send.SECURITY_MODE_COMMAND { imeisv_request = true }),
  step(10, expect.SECURITY_MODE_COMPLETE { imeisv = IMEISV }),
  step("10Aa1-19b1", accept_eps_attach {}, release()),
}
