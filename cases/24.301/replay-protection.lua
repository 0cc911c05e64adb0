-- A NAS COUNT is good for one message.
return case {
  id = "24.301/replay-protection", spec = "24.301", source = "24.301 V15.8.0", group = "Common procedures",
  title = "Integrity check / A replayed message",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 4.4.3.2" },
  preamble = attached { guti = GUTI_1 },
  requirements = {
    { "1", "The device does not answer the replay", steps = { 4 } },
    { "2", "It answers the next message", steps = { 6 } },
  },

  step(1, send.IDENTITY_REQUEST { identity_type = "imsi" }),
  step(2, expect.IDENTITY_RESPONSE { identity = IMSI }),
  step(3, send.IDENTITY_REQUEST { identity_type = "imsi", protection = "replayed" }),
  step(4, silence(seconds(5))),
  step(5, send.IDENTITY_REQUEST { identity_type = "imsi" }),
  step(6, expect.IDENTITY_RESPONSE { identity = IMSI }),
}
