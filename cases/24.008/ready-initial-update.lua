-- An accept that needs no answer has a new READY timer in it.
return case {
  id = "24.008/ready-initial-update", spec = "24.008", source = "24.008 V15.8.0", group = "READY timer",
  title = "READY timer / Initial cell update",
  rat = "geran", needs = { "ps", "release 4" }, limit = minutes(6),
  clauses = { "24.008 4.7.2.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = { { "1", "The device sends an LLC frame at once, and not a NULL frame", steps = { 4 } } },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { identity = PTMSI_1 }),
  step(3, send.ATTACH_ACCEPT { ready_timer = minutes(2) }),
  step(4, expect.cell_update { frame = "other" }),
}
