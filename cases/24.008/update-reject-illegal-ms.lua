-- The SIM counts as invalid for GPRS services, until the device is switched off.
return case {
  id = "24.008/update-reject-illegal-ms", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Rejected / Illegal MS",
  rat = { "geran", "utran" }, needs = { "ps", "trusted_rejects" }, limit = minutes(8),
  clauses = { "24.008 4.7.5.1.4" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device answers no GPRS page, and keeps quiet in its old area", steps = { 4, 6 } },
    { "2", "Switched on again, it has no P-TMSI, signature, RAI or GPRS key", steps = { 9 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST {}),
  step(3, reject.ROUTING_AREA_UPDATE_REJECT { cause = "illegal-ms" }),
  step(4, ignores_page(PTMSI_1)),
  step(5, levels { B = "off", A = "serving" }),
  step(6, silence(seconds(30))),
  step(7, mmi.switch_off()),
  step(8, mmi.switch_on { attach = true }),
  step(9, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
  step(10, register { ptmsi = PTMSI_2 }),
}
