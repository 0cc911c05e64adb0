-- The whole location area is forbidden, until the device is switched off.
local function forbidden(id, title, cause)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
    title = title,
    rat = { "geran", "utran" }, needs = { "ps", "roaming" }, limit = minutes(10),
    clauses = { "24.008 4.7.3.1.4", "24.008 4.4.1" },
    cells = { A = { rai = "001-02-1-1", nmo = 2 }, B = { rai = "001-02-1-2", nmo = 2 },
              C = { rai = "001-02-2-1", nmo = 2 } },
    background = { location_update {} },
    preamble = idle_updated { ptmsi = PTMSI_1 },
    requirements = {
      { "1", "The device attaches in no routing area of the location area, even when told to", steps = { 4, 6, 8 } },
      { "2", "It attaches in another location area, with no P-TMSI, no RAI and no GPRS key", steps = { 10 } },
      { "3", "Switching off empties its list", steps = { 15 } },
    },

    step(1, mmi.switch_on { attach = true }),
    step(2, expect.ATTACH_REQUEST { identity = PTMSI_1 }),
    step(3, reject.ATTACH_REJECT { cause = cause }),
    step(4, silence(seconds(30))),
    step(5, levels { A = "off", B = "serving" }),
    step(6, silence(seconds(30))),
    step(7, mmi.attach { may_refuse = true }),
    step(8, silence(seconds(30))),
    step(9, levels { B = "off", C = "serving" }, prompt_attach()),
    step(10, expect.ATTACH_REQUEST { identity = deleted, rai = deleted, cksn = deleted }),
    step(11, register { ptmsi = PTMSI_2 }),
    step(12, power_off {}),
    step(13, levels { C = "off", A = "serving" }),
    step(14, mmi.switch_on { attach = true }),
    step(15, expect.ATTACH_REQUEST {}),
    step(16, register {}),
  }
end

return forbidden("24.008/attach-reject-la", "GPRS attach / Rejected / Location area not allowed", "la-not-allowed"),
  forbidden("24.008/attach-reject-roaming", "GPRS attach / Rejected / Roaming not allowed in this location area",
    "roaming-not-allowed")
