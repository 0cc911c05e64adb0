-- The device attaches again, and ignores the cause.
return case {
  id = "24.008/network-detach-reattach", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "Network detach / Re-attach required",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.2.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device accepts the detach", steps = { 2 } },
    { "2", "It attaches again with its P-TMSI, whatever the cause says", steps = { 4 } },
  },

  step(1, send.DETACH_REQUEST { detach_type = "reattach", cause = "illegal-ms" }),
  step(2, expect.DETACH_ACCEPT {}),
  step(3, await_reattach()),
  step(4, expect.ATTACH_REQUEST { attach_type = "gprs", identity = PTMSI_1, rai = RAI_1 }),
  step(5, register { ptmsi = PTMSI_2 }),
  step(6, answers_page(PTMSI_2)),
}
