-- A command with no signature leaves the old one. On GSM the old P-TMSI stays valid until a frame comes on the new
-- TLLI (24.008 4.7.1.5), which is what the identity request is for.
return case {
  id = "24.008/ptmsi-reallocation", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "P-TMSI reallocation",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.6.2" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device confirms a new P-TMSI, and answers to that alone", steps = { 2, 4, 5 } },
    { "2", "It keeps its signature", steps = { 7 } },
  },

  step(1, send.PTMSI_REALLOCATION_COMMAND { ptmsi = PTMSI_2 }),
  step(2, expect.PTMSI_REALLOCATION_COMPLETE {}),
  step(3, on_umts(release()),
          on_gsm(send.IDENTITY_REQUEST { force_to_standby = true }, expect.IDENTITY_RESPONSE {})),
  step(4, ignores_page(PTMSI_1)),
  step(5, answers_page(PTMSI_2)),
  step(6, levels { A = "off", B = "serving" }),
  step(7, expect.ROUTING_AREA_UPDATE_REQUEST { signature = SIG_1 }),
  step(8, accept_update {}),
}
