-- A device takes the message in silence, or says that it does not know it.
return case {
  id = "24.008/gmm-information", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "GMM information",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.12.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device answers with nothing, or with the cause for an unknown message", steps = { 2, 3 } },
    { "2", "It is still attached, with its P-TMSI", steps = { 5 } },
  },

  step(1, send.GMM_INFORMATION { full_name = "Test network", time = "2030-12-31 13:38:52 +01:00" }),
  step(2, may(seconds(5), expect.GMM_STATUS { cause = "unknown-message-type" })),
  step(3, silence(seconds(2))),
  step(4, send.IDENTITY_REQUEST { identity_type = "tmsi" }),
  step(5, expect.IDENTITY_RESPONSE { identity = PTMSI_1 }),
}
