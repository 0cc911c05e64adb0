-- A reject from GMM ends the circuit-switched services too.
return case {
  id = "24.008/combined-authentication-reject", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Authentication / Rejected by the network, after a combined attach",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "trusted_rejects" }, limit = minutes(6),
  clauses = { "24.008 4.7.7.5" },
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = attached { ptmsi = PTMSI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device answers no page for a call", steps = { 3 } },
    { "2", "Switched on again, it has no TMSI", steps = { 6 } },
  },

  step(1, send.AUTHENTICATION_AND_CIPHERING_REQUEST {}, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
  step(2, send.AUTHENTICATION_AND_CIPHERING_REJECT {}, on_umts(release())),
  step(3, ignores_call(TMSI_1)),
  step(4, mmi.switch_off()),
  step(5, mmi.switch_on { attach = true }),
  step(6, expect.ATTACH_REQUEST { tmsi_status = deleted }),
  step(7, register { result = "combined", ptmsi = PTMSI_2, identity = TMSI_2 }),
}
