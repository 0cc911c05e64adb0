-- The device is detached, and asks for no GPRS service where the cause has forbidden that.
local TITLE = "Routing area update / Rejected / "

local function forbidden(id, title, cause, allowed)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
    title = title,
    rat = { "geran", "utran" }, needs = { "ps", "roaming" }, limit = minutes(8),
    clauses = { "24.008 4.7.5.1.4", "24.008 4.4.1" },
    cells = { A = { rai = "001-02-1-1", nmo = 2 }, B = { rai = "001-02-1-2", nmo = 2 },
              C = { rai = allowed, nmo = 2 } },
    background = { location_update {} },
    preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
    requirements = {
      { "1", "The device answers no GPRS page, and keeps quiet in its old routing area too", steps = { 4, 6 } },
      { "2", "Elsewhere it attaches, with no P-TMSI, signature, RAI or GPRS key", steps = { 8 } },
    },

    step(1, levels { A = "off", B = "serving" }),
    step(2, expect.ROUTING_AREA_UPDATE_REQUEST {}),
    step(3, reject.ROUTING_AREA_UPDATE_REJECT { cause = cause }),
    step(4, ignores_page(PTMSI_1)),
    step(5, levels { B = "off", A = "serving" }),
    step(6, silence(seconds(30))),
    step(7, levels { A = "off", C = "serving" }, prompt_attach()),
    step(8, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
    step(9, register { ptmsi = PTMSI_2 }),
  }
end

return forbidden("24.008/update-reject-plmn", TITLE .. "PLMN not allowed", "plmn-not-allowed", "003-01-1-1"),
  forbidden("24.008/update-reject-la", TITLE .. "Location area not allowed", "la-not-allowed", "001-02-2-1"),
  forbidden("24.008/update-reject-gprs-in-plmn", TITLE .. "GPRS services not allowed in this PLMN",
    "gprs-not-allowed-in-plmn", "003-01-1-1")
