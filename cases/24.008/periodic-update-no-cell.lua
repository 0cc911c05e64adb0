-- T3312 runs out while the device has no cell.
return case {
  id = "24.008/periodic-update-no-cell", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Periodic routing area update / No cell available",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(15),
  clauses = { "24.008 4.7.2.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, periodic_timer = minutes(6) },
  requirements = { { "1", "The device makes its periodic update when it has a cell again", steps = { 4 } } },

  step(1, cell.off "A"),
  step(2, wait(minutes(7))),
  step(3, cell.on "A"),
  step(4, within(minutes(4)), expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "periodic" }),
  step(5, accept_update {}),
}
