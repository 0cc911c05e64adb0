-- The device tells the network of each new cell while its READY timer runs, and no longer. The NULL frame that it uses
-- does not restart the timer.
local ready = timer("T3314", minutes(3))

return case {
  id = "24.008/ready-cell-update", spec = "24.008", source = "24.008 V15.8.0", group = "READY timer",
  title = "READY timer / Cell update",
  rat = "geran", needs = { "ps", "release 4" }, limit = minutes(12),
  clauses = { "24.008 4.7.2.1.1", "24.008 4.7.3.1.3" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "While the timer runs the device updates its cell, with an LLC NULL frame on its local TLLI",
      steps = { 6 } },
    { "2", "Once it has run out the device does not", steps = { 9 } },
    { "3", "It can be paged in the new cell", steps = { 10 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, register { ptmsi = PTMSI_2, ready_timer = ready.seconds, force_to_standby = false }),
  step(4, wait(minutes(1))),
  step(5, levels { A = "off", B = "serving" }),
  step(6, still_running { from = 3, timer = ready },
          expect.cell_update { frame = "null", tlli = local_tlli(PTMSI_2) }),
  step(7, wait(seconds(140))),
  step(8, levels { B = "off", A = "serving" }),
  step(9, no_cell_update(seconds(30))),
  step(10, answers_page(PTMSI_2)),
}
