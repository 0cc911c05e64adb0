-- The SIM counts as invalid until the device is switched off.
return case {
  id = "24.008/authentication-reject", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Authentication / Rejected by the network",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.7.5" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device answers no page, and does not attach in another area, even when told to",
      steps = { 4, 6, 8 } },
    { "2", "Switched on again, it has no P-TMSI, signature, RAI or GPRS key", steps = { 11 } },
  },

  step(1, send.AUTHENTICATION_AND_CIPHERING_REQUEST {}),
  step(2, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
  step(3, send.AUTHENTICATION_AND_CIPHERING_REJECT {}, on_umts(release())),
  step(4, ignores_page(PTMSI_1)),
  step(5, levels { A = "off", B = "serving" }),
  step(6, silence(seconds(30))),
  step(7, mmi.attach { may_refuse = true }),
  step(8, silence(seconds(30))),
  step(9, mmi.switch_off()),
  step(10, mmi.switch_on { attach = true }),
  step(11, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
  step(12, register { ptmsi = PTMSI_2 }),
}
