-- The digits of the equipment are compared with pixit.imei if that is stated.
return case {
  id = "24.008/identification", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Identification",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.8.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device gives its IMSI, IMEI, IMEISV and P-TMSI when asked", steps = { 2, 4, 6, 8 } },
  },

  step(1, send.IDENTITY_REQUEST { identity_type = "imsi" }),
  step(2, expect.IDENTITY_RESPONSE { identity = IMSI }),
  step(3, send.IDENTITY_REQUEST { identity_type = "imei" }),
  step(4, expect.IDENTITY_RESPONSE { identity = IMEI }),
  step(5, send.IDENTITY_REQUEST { identity_type = "imeisv" }),
  step(6, expect.IDENTITY_RESPONSE { identity = IMEISV }),
  step(7, send.IDENTITY_REQUEST { identity_type = "tmsi" }),
  step(8, expect.IDENTITY_RESPONSE { identity = PTMSI_1 }),
}
