-- T3312 starts afresh at the end of each connection.
local t3312 = timer("T3312", minutes(2))

return case {
  id = "24.008/periodic-update-after-service", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Periodic routing area update / After a service request",
  rat = "utran", needs = { "ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.2.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, periodic_timer = t3312.seconds },
  requirements = { { "1", "The device updates a whole T3312 after the release", steps = { 3 } } },

  step(1, silence(seconds(45))),
  step(2, answers_page(PTMSI_1)),
  step(3, expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "periodic" }, elapsed { from = 2, timer = t3312 }),
  step(4, accept_update {}),
}
