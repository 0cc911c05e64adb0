-- The device answers a challenge that it has just answered from memory, since its USIM would refuse it.
return case {
  id = "24.008/authentication-repeated", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Authentication / The same challenge twice",
  rat = { "geran", "utran" }, needs = { "ps", "usim", "release 6" }, limit = minutes(6),
  clauses = { "24.008 4.7.7.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The device gives the same response again", steps = { 4 } } },

  step(1, send.AUTHENTICATION_AND_CIPHERING_REQUEST {}),
  step(2, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
  step(3, send.again()),
  step(4, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
}
