-- The device leaves both services with one request, and stays on.
return case {
  id = "24.008/detach-combined", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "Combined detach / GPRS and IMSI detach",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "cs_detach" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.1.1", "24.008 4.7.4.1.3" },
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device detaches from both services", steps = { 2 } },
    { "2", "It answers no page", steps = { 4, 5 } },
  },

  step(1, mmi.detach_all()),
  step(2, expect.DETACH_REQUEST { detach_type = "combined", power_off = false }),
  step(3, send.DETACH_ACCEPT {}, on_umts(release())),
  step(4, ignores_call(TMSI_1)),
  step(5, ignores_page(PTMSI_1)),
}
