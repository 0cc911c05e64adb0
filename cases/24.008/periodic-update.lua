-- The device updates each time T3312 runs out, and not once that is deactivated.
local periodic = expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "periodic", rai = RAI_1 }

return case {
  id = "24.008/periodic-update", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Periodic routing area update / Accepted",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(10),
  clauses = { "24.008 4.7.2.2", "24.008 4.7.5.1.1" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "The device makes a periodic update when T3312 runs out", steps = { 4 } },
    { "2", "It takes the value of each accept", steps = { 6 } },
    { "3", "It makes none when the timer is deactivated", steps = { 8 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, register { periodic_timer = minutes(2) }),
  step(4, periodic, elapsed { from = 3, timer = timer("T3312", minutes(2)) }),
  step(5, accept_update { periodic_timer = minutes(1) }),
  step(6, periodic, elapsed { from = 5, timer = timer("T3312", minutes(1)) }),
  step(7, accept_update { periodic_timer = "off" }),
  step(8, silence(minutes(2))),
}
