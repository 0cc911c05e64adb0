-- A timer that is deactivated runs for ever, even after a force to standby.
return case {
  id = "24.008/ready-deactivated", spec = "24.008", source = "24.008 V15.8.0", group = "READY timer",
  title = "READY timer / Deactivated",
  rat = "geran", needs = { "ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.2.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = { { "1", "The device updates its cell long after the accept", steps = { 6 } } },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, register { ptmsi = PTMSI_2, ready_timer = "off", force_to_standby = true }),
  step(4, wait(seconds(90))),
  step(5, levels { A = "off", B = "serving" }),
  step(6, expect.cell_update {}),
}
