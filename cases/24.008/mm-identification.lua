-- The digits of the equipment are compared with pixit.imei if that is stated.
return case {
  id = "24.008/mm-identification", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "MM identification",
  rat = { "geran", "utran" }, needs = { "cs" }, limit = minutes(6),
  clauses = { "24.008 4.3.3.2" },
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = { { "1", "The device gives its IMSI, IMEI, IMEISV and TMSI when asked", steps = { 4, 6, 8, 10 } } },

  step(1, page.cs(TMSI_1)),
  step(2, expect.PAGING_RESPONSE {}, establish_security "cs"),
  step(3, send.MM_IDENTITY_REQUEST { identity_type = "imsi" }),
  step(4, expect.MM_IDENTITY_RESPONSE { identity = IMSI }),
  step(5, send.MM_IDENTITY_REQUEST { identity_type = "imei" }),
  step(6, expect.MM_IDENTITY_RESPONSE { identity = IMEI }),
  step(7, send.MM_IDENTITY_REQUEST { identity_type = "imeisv" }),
  step(8, expect.MM_IDENTITY_RESPONSE { identity = IMEISV }),
  step(9, send.MM_IDENTITY_REQUEST { identity_type = "tmsi" }),
  step(10, expect.MM_IDENTITY_RESPONSE { identity = TMSI_1 }),
  step(11, release()),
}
