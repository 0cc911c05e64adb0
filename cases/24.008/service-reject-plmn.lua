-- The whole PLMN is forbidden. The reject is unprotected, since a security mode would accept the request.
return case {
  id = "24.008/service-reject-plmn", spec = "24.008", source = "24.008 V15.8.0", group = "Service and paging",
  title = "Service request / Rejected / PLMN not allowed",
  rat = "utran", needs = { "ps", "roaming", "trusted_plain_rejects" }, limit = minutes(8),
  clauses = { "24.008 4.7.13.4" },
  cells = { A = { rai = "001-02-1-1", nmo = 2 }, B = { rai = "001-02-2-1", nmo = 2 },
            C = { rai = "003-01-1-1", nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "The device does not attach in another location area of the PLMN", steps = { 5 } },
    { "2", "It attaches in another PLMN, with no P-TMSI and no RAI", steps = { 7 } },
  },

  step(1, page.ps(PTMSI_1)),
  step(2, expect.SERVICE_REQUEST {}),
  step(3, send.SERVICE_REJECT { cause = "plmn-not-allowed" }, release()),
  step(4, levels { A = "off", B = "serving" }),
  step(5, silence(seconds(30))),
  step(6, levels { B = "off", C = "serving" }, prompt_attach()),
  step(7, expect.ATTACH_REQUEST { identity = deleted, rai = deleted }),
  step(8, register { ptmsi = PTMSI_2 }),
}
