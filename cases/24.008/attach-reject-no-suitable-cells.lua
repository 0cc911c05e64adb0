-- The device moves to a weaker cell in another location area by itself.
return case {
  id = "24.008/attach-reject-no-suitable-cells", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Rejected / No suitable cells in location area",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.3.1.4" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_3, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "The device attaches in another location area, with no P-TMSI, no RAI and no GPRS key", steps = { 5 } },
  },

  step(1, levels { A = "serving", B = "neighbour" }),
  step(2, mmi.switch_on { attach = true }),
  step(3, expect.ATTACH_REQUEST { identity = PTMSI_1, cell = "A" }),
  step(4, reject.ATTACH_REJECT { cause = "no-suitable-cells" }, prompt_attach()),
  step(5, expect.ATTACH_REQUEST { identity = deleted, rai = deleted, cksn = deleted, cell = "B" }),
  step(6, register { ptmsi = PTMSI_2 }),
}
