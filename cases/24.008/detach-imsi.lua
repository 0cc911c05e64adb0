-- The device leaves non-GPRS services alone, and comes back to them by a combined update.
return case {
  id = "24.008/detach-imsi", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "Combined detach / IMSI detach",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "cs_detach" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.1.1", "24.008 4.7.4.1.3" },
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device detaches its IMSI through GMM", steps = { 2 } },
    { "2", "It answers a GPRS page, and none for a call", steps = { 4, 5 } },
    { "3", "It attaches the IMSI again by a combined update", steps = { 7 } },
  },

  step(1, mmi.detach_cs()),
  step(2, expect.DETACH_REQUEST { detach_type = "imsi", power_off = false }),
  step(3, on_gsm(send.DETACH_ACCEPT { force_to_standby = true }), on_umts(send.DETACH_ACCEPT {}, release())),
  step(4, ignores_call(TMSI_1)),
  step(5, answers_page(PTMSI_1)),
  step(6, mmi.attach { non_gprs = true }),
  step(7, expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "combined-imsi-attach" }),
  step(8, accept_update { result = "combined" }),
}
