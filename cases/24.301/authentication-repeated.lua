-- The device answers a challenge that it has just answered from memory, since its USIM would refuse it.
return case {
  id = "24.301/authentication-repeated", spec = "24.301", source = "24.301 V15.8.0", group = "Common procedures",
  title = "Authentication / The same challenge twice",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.4.2.3" },
  preamble = attached { guti = GUTI_1 },
  requirements = { { "1", "The device gives the same response again", steps = { 4 } } },

  step(1, send.AUTHENTICATION_REQUEST {}),
  step(2, expect.AUTHENTICATION_RESPONSE {}),
  step(3, send.again()),
  step(4, expect.AUTHENTICATION_RESPONSE {}),
}
