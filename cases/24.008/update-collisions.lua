-- During an update the device ignores a P-TMSI reallocation and a detach of its IMSI, and obeys a detach from GPRS
-- services.
return case {
  id = "24.008/update-collisions", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Abnormal case / Collisions",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.5.1.5" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device ignores a P-TMSI reallocation", steps = { 4, 9 } },
    { "2", "It ignores a detach of its IMSI", steps = { 6 } },
    { "3", "It gives the update up for a detach from GPRS services", steps = { 13, 14 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST {}),
  step(3, establish_security(), send.PTMSI_REALLOCATION_COMMAND { ptmsi = PTMSI_2 }),
  step(4, silence(seconds(3))),
  step(5, send.DETACH_REQUEST { detach_type = "imsi" }),
  step(6, silence(seconds(3))),
  step(7, on_gsm(send.ROUTING_AREA_UPDATE_ACCEPT { force_to_standby = true })),
  step(8, on_umts(send.ROUTING_AREA_UPDATE_ACCEPT {}, release())),
  step(9, answers_page(PTMSI_1)),
  step(10, levels { B = "off", A = "serving" }),
  step(11, expect.ROUTING_AREA_UPDATE_REQUEST {}),
  step(12, establish_security(), send.DETACH_REQUEST { detach_type = "no-reattach", cause = "gprs-not-allowed" }),
  step(13, expect.DETACH_ACCEPT {}, on_umts(release())),
  step(14, silence(seconds(30))),
}
