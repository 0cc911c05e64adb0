-- The SIM counts as invalid for GPRS services, until the device is switched off.
local function invalid(id, title, cause)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
    title = title,
    rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(8),
    clauses = { "24.008 4.7.4.2.2" },
    cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
    background = { location_update {} },
    preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
    requirements = {
      { "1", "The device accepts the detach, and answers no GPRS page", steps = { 2, 4 } },
      { "2", "It does not attach in another area, even when told to", steps = { 6, 8 } },
      { "3", "Switched on again, it has no P-TMSI, signature, RAI or GPRS key", steps = { 11 } },
    },

    step(1, send.DETACH_REQUEST { detach_type = "no-reattach", cause = cause }),
    step(2, expect.DETACH_ACCEPT {}),
    step(3, on_umts(release())),
    step(4, ignores_page(PTMSI_1)),
    step(5, levels { A = "off", B = "serving" }),
    step(6, silence(seconds(30))),
    step(7, mmi.attach { may_refuse = true }),
    step(8, silence(seconds(30))),
    step(9, mmi.switch_off()),
    step(10, mmi.switch_on { attach = true }),
    step(11, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
    step(12, register { ptmsi = PTMSI_2 }),
  }
end

return invalid("24.008/network-detach-illegal-ms", "Network detach / Illegal MS", "illegal-ms"),
  invalid("24.008/network-detach-gprs", "Network detach / GPRS services not allowed", "gprs-not-allowed")
