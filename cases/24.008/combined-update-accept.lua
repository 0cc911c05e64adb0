-- One update serves both domains, and gives both identities.
return case {
  id = "24.008/combined-update-accept", spec = "24.008", source = "24.008 V15.8.0", group = "Combined area update",
  title = "Combined routing area update / Accepted",
  rat = { "geran", "utran" }, needs = { "cs_and_ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.5.2.1", "24.008 4.7.5.2.3.1" },
  cells = { A = { rai = RAI_1, nmo = 1 }, B = { rai = RAI_3, nmo = 1 } },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "In a new location area the device makes a combined update", steps = { 2 } },
    { "2", "The new TMSI replaces the old one", steps = { 3, 4, 5 } },
    { "3", "So does the new P-TMSI", steps = { 6 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "combined", rai = RAI_1, signature = SIG_1,
                                               tmsi_status = one_of(absent, "valid") }),
  step(3, accept_update { result = "combined", ptmsi = PTMSI_2, identity = TMSI_2 }),
  step(4, ignores_call(TMSI_1)),
  step(5, answers_call(TMSI_2, { identity = TMSI_2 })),
  step(6, answers_page(PTMSI_2)),
}
