-- The device asks for neither service where the cause has forbidden that, and has nothing left but its IMSI.
local combined = one_of("combined", "while-imsi-attached")
local TITLE = "Combined attach / Rejected / "

local function forbidden(id, title, cause, barred, allowed)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Combined attach",
    title = title,
    rat = { "geran", "utran" }, needs = { "cs_and_ps", "roaming", "trusted_rejects" }, limit = minutes(8),
    clauses = { "24.008 4.7.3.2.4", "24.008 4.4.1" },
    cells = { A = { rai = "001-02-1-1", nmo = 1 }, B = { rai = barred, nmo = 1 }, C = { rai = allowed, nmo = 1 } },
    preamble = idle_updated { ptmsi = PTMSI_1, tmsi = TMSI_1 },
    requirements = {
      { "1", "The device keeps quiet there, and answers no page for a call", steps = { 4, 5, 7 } },
      { "2", "Elsewhere it makes a combined attach, with no P-TMSI, RAI, GPRS key or TMSI", steps = { 9 } },
    },

    step(1, mmi.switch_on { attach = true }),
    step(2, expect.ATTACH_REQUEST { attach_type = combined }),
    step(3, reject.ATTACH_REJECT { cause = cause }),
    step(4, silence(seconds(30))),
    step(5, ignores_call(TMSI_1)),
    step(6, levels { A = "off", B = "serving" }),
    step(7, silence(seconds(30))),
    step(8, levels { B = "off", C = "serving" }, prompt_attach()),
    step(9, expect.ATTACH_REQUEST { attach_type = combined, identity = deleted, rai = deleted, cksn = deleted,
                                    tmsi_status = deleted }),
    step(10, register { result = "combined", ptmsi = PTMSI_2, identity = TMSI_2 }),
  }
end

return forbidden("24.008/combined-attach-reject-plmn", TITLE .. "PLMN not allowed", "plmn-not-allowed", "001-02-2-1",
    "003-01-1-1"),
  forbidden("24.008/combined-attach-reject-la", TITLE .. "Location area not allowed", "la-not-allowed", "001-02-1-2",
    "001-02-2-1"),
  forbidden("24.008/combined-attach-reject-no-suitable-cells", TITLE .. "No suitable cells in location area",
    "no-suitable-cells", "001-02-1-2", "001-02-2-1")
