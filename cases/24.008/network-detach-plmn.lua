-- The device asks for no GPRS service in the PLMN.
local function barred(id, title, cause)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
    title = title,
    rat = { "geran", "utran" }, needs = { "ps", "roaming" }, limit = minutes(8),
    clauses = { "24.008 4.7.4.2.2", "24.008 4.4.1" },
    cells = { A = { rai = "001-02-1-1", nmo = 2 }, B = { rai = "001-02-2-1", nmo = 2 },
              C = { rai = "003-01-1-1", nmo = 2 } },
    background = { location_update {} },
    preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
    requirements = {
      { "1", "The device accepts the detach", steps = { 2 } },
      { "2", "It attaches in no area of the PLMN", steps = { 4, 6 } },
      { "3", "It attaches in another PLMN, with no P-TMSI, signature, RAI or GPRS key", steps = { 8 } },
    },

    step(1, send.DETACH_REQUEST { detach_type = "no-reattach", cause = cause }),
    step(2, expect.DETACH_ACCEPT {}),
    step(3, on_umts(release())),
    step(4, silence(seconds(30))),
    step(5, levels { A = "off", B = "serving" }),
    step(6, silence(seconds(30))),
    step(7, levels { B = "off", C = "serving" }, prompt_attach()),
    step(8, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
    step(9, register { ptmsi = PTMSI_2 }),
  }
end

return barred("24.008/network-detach-plmn", "Network detach / PLMN not allowed", "plmn-not-allowed"),
  barred("24.008/network-detach-gprs-in-plmn", "Network detach / GPRS services not allowed in this PLMN",
    "gprs-not-allowed-in-plmn")
