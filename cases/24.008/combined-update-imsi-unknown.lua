-- The SIM counts as invalid for non-GPRS services.
return case {
  id = "24.008/combined-update-imsi-unknown", spec = "24.008", source = "24.008 V15.8.0",
  group = "Combined area update",
  title = "Combined routing area update / GPRS services only / IMSI unknown in HLR",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "trusted_rejects" }, limit = minutes(6),
  clauses = { "24.008 4.7.5.2.3.2" },
  cells = { A = { rai = RAI_1, nmo = 1 }, B = { rai = RAI_3, nmo = 1 } },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device answers a GPRS page, and none for a call", steps = { 4, 5 } },
    { "2", "Its next update is for GPRS services only", steps = { 7 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "combined" }),
  step(3, accept_update { result = "ra", cause = "imsi-unknown" }),
  step(4, ignores_call(TMSI_1)),
  step(5, answers_page(PTMSI_1)),
  step(6, levels { B = "off", A = "serving" }),
  step(7, expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "ra" }),
  step(8, accept_update {}),
}
