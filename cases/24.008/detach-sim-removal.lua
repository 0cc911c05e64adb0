-- The device detaches when its SIM is taken out, and attaches when it is back.
return case {
  id = "24.008/detach-sim-removal", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "GPRS detach / SIM removed",
  rat = { "geran", "utran" }, needs = { "ps", "sim_removal" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.0", "24.008 4.7.4.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device detaches, and answers no page", steps = { 2, 4 } },
    { "2", "With the SIM back it attaches with its P-TMSI", steps = { 6 } },
  },

  step(1, mmi.remove_sim()),
  step(2, expect.DETACH_REQUEST { detach_type = "gprs" }),
  step(3, when(saw(2, { power_off = false }), send.DETACH_ACCEPT {}), on_umts(release())),
  step(4, ignores_page(PTMSI_1)),
  step(5, mmi.insert_sim(), when(not pics.auto_attach, mmi.attach())),
  step(6, expect.ATTACH_REQUEST { identity = PTMSI_1 }),
  step(7, register {}),
}
