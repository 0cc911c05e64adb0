-- While it detaches, the device takes no new P-TMSI, but still says who it is.
local detach = expect.DETACH_REQUEST { detach_type = "gprs", power_off = false }

return case {
  id = "24.008/detach-common-procedures", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "GPRS detach / Abnormal case / Collision with a common procedure",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.1.4" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device ignores a P-TMSI reallocation", steps = { 4, "11:identity" } },
    { "2", "It answers an identity request and a challenge", steps = { 6, 8 } },
  },

  step(1, mmi.detach()),
  step(2, detach),
  step(3, send.PTMSI_REALLOCATION_COMMAND { ptmsi = PTMSI_2 }),
  step(4, silence(seconds(3))),
  step(5, send.IDENTITY_REQUEST { identity_type = "imsi" }),
  step(6, expect.IDENTITY_RESPONSE { identity = IMSI }),
  step(7, send.AUTHENTICATION_AND_CIPHERING_REQUEST {}),
  step(8, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
  step(9, send.DETACH_ACCEPT {}, on_umts(release())),
  step(10, mmi.attach()),
  step(11, expect.ATTACH_REQUEST { identity = PTMSI_1 }),
  step(12, register {}),
}
