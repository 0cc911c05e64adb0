-- The device attaches by itself, and has deleted nothing.
return case {
  id = "24.008/update-reject-detached", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Rejected / Implicitly detached",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.5.1.4" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The device attaches with its P-TMSI and RAI", steps = { 5 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST {}),
  step(3, establish_security(), send.ROUTING_AREA_UPDATE_REJECT { cause = "implicitly-detached" }),
  step(4, await_reattach()),
  step(5, expect.ATTACH_REQUEST { identity = PTMSI_1, rai = RAI_1 }),
  step(6, register {}),
}
