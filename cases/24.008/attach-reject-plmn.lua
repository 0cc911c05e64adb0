-- The PLMN stays forbidden over a switch-off.
return case {
  id = "24.008/attach-reject-plmn", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Rejected / PLMN not allowed",
  rat = { "geran", "utran" }, needs = { "ps", "roaming", "trusted_rejects" }, limit = minutes(10),
  clauses = { "24.008 4.7.3.1.4", "24.008 4.4.1" },
  cells = { A = { rai = "001-02-1-1", nmo = 2 }, B = { rai = "001-02-2-1", nmo = 2 },
            C = { rai = "003-01-1-1", nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "The device keeps out of every area of the PLMN", steps = { 4, 6 } },
    { "2", "It still does after a switch-off", steps = { 9 } },
    { "3", "It attaches in another PLMN, with no P-TMSI, no RAI and no GPRS key", steps = { 11 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { identity = PTMSI_1 }),
  step(3, reject.ATTACH_REJECT { cause = "plmn-not-allowed" }),
  step(4, silence(seconds(30))),
  step(5, levels { A = "off", B = "serving" }),
  step(6, silence(seconds(30))),
  step(7, mmi.switch_off()),
  step(8, mmi.switch_on(), mmi.attach { may_refuse = true }),
  step(9, silence(seconds(30))),
  step(10, levels { B = "off", C = "serving" }, prompt_attach()),
  step(11, expect.ATTACH_REQUEST { identity = deleted, rai = deleted, cksn = deleted }),
  step(12, register { ptmsi = PTMSI_2 }),
}
