-- The SIM counts as invalid for GPRS services, until the device is switched off.
local function invalid(id, title, cause)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Service and paging",
    title = title,
    rat = "utran", needs = { "ps" }, limit = minutes(6),
    clauses = { "24.008 4.7.13.4" },
    cells = { A = { rai = RAI_1, nmo = 2 } },
    background = { location_update {} },
    preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
    requirements = {
      { "1", "The device answers no page, and does not attach even when told to", steps = { 4, 6 } },
      { "2", "Switched on again, it has no P-TMSI, signature, RAI or GPRS key", steps = { 9 } },
    },

    step(1, page.ps(PTMSI_1)),
    step(2, expect.SERVICE_REQUEST { service_type = "paging-response" }),
    step(3, send.SERVICE_REJECT { cause = cause }, release()),
    step(4, ignores_page(PTMSI_1)),
    step(5, mmi.attach { may_refuse = true }),
    step(6, silence(seconds(30))),
    step(7, mmi.switch_off()),
    step(8, mmi.switch_on { attach = true }),
    step(9, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
    step(10, register { ptmsi = PTMSI_2 }),
  }
end

return invalid("24.008/service-reject-illegal-ms", "Service request / Rejected / Illegal MS", "illegal-ms"),
  invalid("24.008/service-reject-gprs", "Service request / Rejected / GPRS services not allowed", "gprs-not-allowed")
