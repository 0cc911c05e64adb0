-- On UMTS a device with a USIM takes no challenge without an AUTN.
return case {
  id = "24.008/authentication-gsm-challenge", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Authentication / Not accepted by the device / GSM authentication unacceptable",
  rat = "utran", needs = { "ps", "usim", "release 5" }, limit = minutes(6),
  clauses = { "24.008 4.7.7.5.1" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The device refuses a GSM challenge, and answers the next one", steps = { 2, 4 } } },

  step(1, send.AUTHENTICATION_AND_CIPHERING_REQUEST { autn = absent }),
  step(2, expect.AUTHENTICATION_AND_CIPHERING_FAILURE { cause = "gsm-authentication-unacceptable" }),
  step(3, send.AUTHENTICATION_AND_CIPHERING_REQUEST {}),
  step(4, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
}
