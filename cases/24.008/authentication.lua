-- The device answers a challenge, and names the new key from then on.
return case {
  id = "24.008/authentication", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Authentication / Accepted",
  rat = { "geran", "utran" }, needs = { "ps", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.008 4.7.7.2", "24.008 4.7.7.4" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device computes the right response, and gives its IMEISV if asked", steps = { 2 } },
    { "2", "It stores the number of the new key", steps = { 5 } },
  },

  step(1, send.AUTHENTICATION_AND_CIPHERING_REQUEST { cksn = 3, imeisv_request = true }),
  step(2, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE { imeisv = IMEISV }),
  step(3, power_off {}),
  step(4, mmi.switch_on { attach = true }),
  step(5, expect.ATTACH_REQUEST { cksn = 3 }),
  step(6, register {}),
}
