-- A combined accept gives a TMSI, keeps it, or takes it away.
local combined = one_of("combined", "while-imsi-attached")

return case {
  id = "24.008/combined-attach-accept", spec = "24.008", source = "24.008 V15.8.0", group = "Combined attach",
  title = "Combined attach / Accepted",
  rat = { "geran", "utran" }, needs = { "cs_and_ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.3.2.1", "24.008 4.7.3.2.3.1" },
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = no_identities(),
  requirements = {
    { "1", "The device makes a combined attach, and takes both identities", steps = { 2, 3, 4, 5 } },
    { "2", "Given no TMSI, it keeps the one that it has", steps = { 8, 10 } },
    { "3", "Given its IMSI, it deletes the TMSI", steps = { 15, 16 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = combined, identity = IMSI, tmsi_status = "none" }),
  step(3, register { result = "combined", ptmsi = PTMSI_1, identity = TMSI_1 }),
  step(4, answers_call(TMSI_1, { identity = TMSI_1 })),
  step(5, answers_page(PTMSI_1)),
  step(6, power_off { detach_type = "combined" }),
  step(7, mmi.switch_on { attach = true }),
  step(8, expect.ATTACH_REQUEST { attach_type = combined, identity = PTMSI_1, tmsi_status = one_of(absent, "valid") }),
  step(9, register { result = "combined" }),
  step(10, answers_call(TMSI_1)),
  step(11, power_off {}),
  step(12, mmi.switch_on { attach = true }),
  step(13, expect.ATTACH_REQUEST {}),
  step(14, register { result = "combined", identity = IMSI }),
  step(15, ignores_call(TMSI_1)),
  step(16, answers_call(IMSI, { identity = IMSI })),
}
