-- The SIM counts as invalid for GPRS services in every area, until the device is switched off.
local function invalid(id, title, cause)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
    title = title,
    rat = { "geran", "utran" }, needs = { "ps", "trusted_rejects" }, limit = minutes(8),
    clauses = { "24.008 4.7.3.1.4" },
    cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_3, nmo = 2 } },
    background = { location_update {} },
    preamble = idle_updated { ptmsi = PTMSI_1 },
    requirements = {
      { "1", "The device does not attach again, in this area or another, even when told to", steps = { 4, 6, 8 } },
      { "2", "Switched on again, it has no P-TMSI, no RAI and no GPRS key", steps = { 11 } },
    },

    step(1, mmi.switch_on { attach = true }),
    step(2, expect.ATTACH_REQUEST { identity = PTMSI_1 }),
    step(3, reject.ATTACH_REJECT { cause = cause }),
    step(4, silence(seconds(30))),
    step(5, levels { A = "off", B = "serving" }),
    step(6, silence(seconds(30))),
    step(7, mmi.attach { may_refuse = true }),
    step(8, silence(seconds(30))),
    step(9, mmi.switch_off()),
    step(10, mmi.switch_on { attach = true }),
    step(11, expect.ATTACH_REQUEST { identity = deleted, rai = deleted, cksn = deleted }),
    step(12, register { ptmsi = PTMSI_2 }),
  }
end

return invalid("24.008/attach-reject-illegal-ms", "GPRS attach / Rejected / Illegal MS", "illegal-ms"),
  invalid("24.008/attach-reject-illegal-me", "GPRS attach / Rejected / Illegal ME", "illegal-me"),
  invalid("24.008/attach-reject-gprs", "GPRS attach / Rejected / GPRS services not allowed", "gprs-not-allowed"),
  invalid("24.008/attach-reject-all", "GPRS attach / Rejected / GPRS and non-GPRS services not allowed",
    "gprs-and-non-gprs-not-allowed")
