-- Before security the device gives its IMSI, and no other identity. It all has to fit within T3410.
return case {
  id = "24.301/unprotected-identity-request", spec = "24.301", source = "24.301 V15.8.0", group = "Common procedures",
  title = "Integrity check / Identity requests before security",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 4.4.4.2" },
  preamble = rejected { cause = "illegal-me" },
  requirements = {
    { "1", "The device gives neither its IMEI nor its IMEISV", steps = { 4, 6 } },
    { "2", "It gives its IMSI", steps = { 8 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, send.IDENTITY_REQUEST { identity_type = "imei", protection = "none" }),
  step(4, silence(seconds(3))),
  step(5, send.IDENTITY_REQUEST { identity_type = "imeisv", protection = "none" }),
  step(6, silence(seconds(3))),
  step(7, send.IDENTITY_REQUEST { identity_type = "imsi", protection = "none" }),
  step(8, expect.IDENTITY_RESPONSE { identity = IMSI }),
  step(9, register {}),
}
