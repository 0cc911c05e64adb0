-- The SIM counts as invalid for both services, until the device is switched off.
local combined = one_of("combined", "while-imsi-attached")

return case {
  id = "24.008/combined-attach-reject-all", spec = "24.008", source = "24.008 V15.8.0", group = "Combined attach",
  title = "Combined attach / Rejected / GPRS and non-GPRS services not allowed",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "trusted_rejects" }, limit = minutes(8),
  clauses = { "24.008 4.7.3.2.4" },
  cells = { A = { rai = RAI_1, nmo = 1 }, B = { rai = RAI_3, nmo = 1 } },
  preamble = idle_updated { ptmsi = PTMSI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device asks for neither service, in this area or another", steps = { 4, 7 } },
    { "2", "It answers no page for a call", steps = { 5 } },
    { "3", "Switched on again, it has nothing but its IMSI", steps = { 10 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = combined }),
  step(3, reject.ATTACH_REJECT { cause = "gprs-and-non-gprs-not-allowed" }),
  step(4, silence(seconds(30))),
  step(5, ignores_call(IMSI)),
  step(6, levels { A = "off", B = "serving" }),
  step(7, silence(seconds(30))),
  step(8, mmi.switch_off()),
  step(9, mmi.switch_on { attach = true }),
  step(10, expect.ATTACH_REQUEST { identity = deleted, rai = deleted, cksn = deleted }),
  step(11, register { ptmsi = PTMSI_2 }),
}
