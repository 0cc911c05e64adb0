-- The device may attach by itself, and is told to if it does not.
return case {
  id = "24.008/update-reject-identity", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Rejected / MS identity cannot be derived by the network",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.5.1.4" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The next attach has no P-TMSI, signature, RAI or GPRS key", steps = { 5 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST {}),
  step(3, establish_security(), send.ROUTING_AREA_UPDATE_REJECT { cause = "identity-not-derived" }),
  step(4, await_reattach(), wait(seconds(5)), mmi.attach()),
  step(5, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
  step(6, register { ptmsi = PTMSI_2 }),
}
