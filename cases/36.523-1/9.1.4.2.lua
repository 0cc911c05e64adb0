-- The digits are compared with pixit.imei if that is stated, and else only their form is checked.
return case {
  id = "9.1.4.2", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Common procedures",
  title = "Identification procedure / IMEI and IMEISV requested",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.4.4.3" },
  preamble = attached { guti = GUTI_1 },
  requirements = {
    { "1", "The device gives its IMEI when asked", steps = { 2 } },
    { "2", "It gives its IMEISV when asked", steps = { 4 } },
  },

  step(1, send.IDENTITY_REQUEST { identity_type = "imei" }),
  step(2, expect.IDENTITY_RESPONSE { identity = IMEI }),
  step(3, send.IDENTITY_REQUEST { identity_type = "imeisv" }),
  step(4, expect.IDENTITY_RESPONSE { identity = IMEISV }),
}
