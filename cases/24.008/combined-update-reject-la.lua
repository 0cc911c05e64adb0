-- The device asks for neither service in the location area, and has nothing left but its IMSI.
local combined = one_of("combined", "while-imsi-attached")

return case {
  id = "24.008/combined-update-reject-la", spec = "24.008", source = "24.008 V15.8.0", group = "Combined area update",
  title = "Combined routing area update / Rejected / Location area not allowed",
  rat = { "geran", "utran" }, needs = { "cs_and_ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.5.2.4" },
  cells = { A = { rai = RAI_1, nmo = 1 }, B = { rai = RAI_3, nmo = 1 } },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device keeps quiet, and answers no page for a call", steps = { 4, 5 } },
    { "2", "Elsewhere it makes a combined attach, with no P-TMSI, RAI, GPRS key or TMSI", steps = { 7 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "combined" }),
  step(3, reject.ROUTING_AREA_UPDATE_REJECT { cause = "la-not-allowed" }),
  step(4, silence(seconds(30))),
  step(5, ignores_call(TMSI_1)),
  step(6, levels { B = "off", A = "serving" }, prompt_attach()),
  step(7, expect.ATTACH_REQUEST { attach_type = combined, identity = deleted, rai = deleted, cksn = deleted,
                                  tmsi_status = deleted }),
  step(8, register { result = "combined", ptmsi = PTMSI_2, identity = TMSI_2 }),
}
