-- The SIM counts as invalid for non-GPRS services until the device is switched off.
local combined = one_of("combined", "while-imsi-attached")

return case {
  id = "24.008/combined-attach-imsi-unknown", spec = "24.008", source = "24.008 V15.8.0", group = "Combined attach",
  title = "Combined attach / GPRS services only / IMSI unknown in HLR",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "trusted_rejects" }, limit = minutes(6),
  clauses = { "24.008 4.7.3.2.3.2" },
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle_updated { ptmsi = PTMSI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device asks for no non-GPRS service, and answers no page for a call", steps = { 4, 5 } },
    { "2", "It is attached for GPRS services", steps = { 6 } },
    { "3", "Switched on again, it makes a combined attach with no TMSI", steps = { 9 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = combined }),
  step(3, register { result = "gprs", cause = "imsi-unknown", ptmsi = PTMSI_2 }),
  step(4, silence(seconds(30))),
  step(5, ignores_call(TMSI_1)),
  step(6, answers_page(PTMSI_2)),
  step(7, power_off {}),
  step(8, mmi.switch_on { attach = true }),
  step(9, expect.ATTACH_REQUEST { attach_type = combined, tmsi_status = deleted }),
  step(10, register { result = "combined", identity = TMSI_2 }),
}
