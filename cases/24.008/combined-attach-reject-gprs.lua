-- The device goes on with MM alone: at once, or when its packet connection has been released.
local combined = one_of("combined", "while-imsi-attached")
local update = location_update { update_type = "normal", identity = TMSI_1 }

return case {
  id = "24.008/combined-attach-reject-gprs", spec = "24.008", source = "24.008 V15.8.0", group = "Combined attach",
  title = "Combined attach / Rejected / GPRS services not allowed",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "trusted_rejects", "auto_attach" }, limit = minutes(6),
  clauses = { "24.008 4.7.3.2.4" },
  cells = { A = { rai = RAI_1, nmo = 1 }, B = { rai = RAI_3, nmo = 1 } },
  preamble = idle_updated { ptmsi = PTMSI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device updates its location by MM, and keeps its TMSI", steps = { 4, 5 } },
    { "2", "It answers a page for a call", steps = { 6 } },
    { "3", "It does not attach, even when told to", steps = { 8 } },
  },

  step(1, levels { A = "off", B = "serving" }, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = combined }),
  step(3, establish_security(), send.ATTACH_REJECT { cause = "gprs-not-allowed" }),
  step(4, may(seconds(2), update)),
  step(5, when(missed(4), on_umts(release()), update)),
  step(6, answers_call(TMSI_1)),
  step(7, mmi.attach { may_refuse = true }),
  step(8, silence(seconds(30))),
}
