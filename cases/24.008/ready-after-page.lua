-- The answer to a page starts the READY timer. Without Cell Notification that answer cannot be an LLC NULL frame.
local ready = timer("T3314", minutes(3))

return case {
  id = "24.008/ready-after-page", spec = "24.008", source = "24.008 V15.8.0", group = "READY timer",
  title = "READY timer / Started by the answer to a page",
  rat = "geran", needs = { "ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.2.1.1", "24.008 4.7.9.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = { { "1", "After it has answered a page, the device updates its cell", steps = { 6 } } },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, register { ptmsi = PTMSI_2, ready_timer = ready.seconds, force_to_standby = true,
                     cell_notification = absent }),
  step(4, page.ps(PTMSI_2), expect.data_block()),
  step(5, wait(seconds(5)), levels { A = "off", B = "serving" }),
  step(6, still_running { from = 4, timer = ready }, expect.cell_update {}),
}
