-- The device gives its update up for a detach that asks for a new attach.
return case {
  id = "24.008/update-reattach-detach", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Abnormal case / Detach with re-attach required",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.5.1.5", "24.008 4.7.4.2.2" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The device accepts the detach, and attaches", steps = { 4, 6 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST {}),
  step(3, establish_security(), send.DETACH_REQUEST { detach_type = "reattach" }),
  step(4, expect.DETACH_ACCEPT {}),
  step(5, await_reattach()),
  step(6, expect.ATTACH_REQUEST {}),
  step(7, register {}),
}
