-- No sound challenge follows a wrong one. When its timer runs out the device bars the cell, and attaches in another.
local TITLE = "Authentication / The network fails the check / "

local function abandoned(id, flaw, waits)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
    title = TITLE .. waits.name .. " time-out",
    rat = { "geran", "utran" }, needs = { "ps", "usim", "release 5" }, limit = minutes(6),
    clauses = { "24.008 4.7.7.6", "24.008 4.7.7.6.1" },
    cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
    background = { location_update {} },
    preamble = idle_updated { ptmsi = PTMSI_1 },
    requirements = {
      { "1", "The device waits for " .. waits.name .. ", and then attaches through another cell", steps = { 6 } },
    },

    step(1, levels { A = "serving", B = "neighbour" }),
    step(2, mmi.switch_on { attach = true }),
    step(3, expect.ATTACH_REQUEST { cell = "A" }),
    step(4, send.AUTHENTICATION_AND_CIPHERING_REQUEST { flaw = flaw }),
    step(5, expect.AUTHENTICATION_AND_CIPHERING_FAILURE {}),
    step(6, expect.ATTACH_REQUEST { cell = "B" }, elapsed { from = 5, timer = waits, at_least = true }),
    step(7, register {}),
  }
end

return abandoned("24.008/authentication-unanswered-failure", "mac", T3318),
  abandoned("24.008/authentication-unanswered-synch-failure", "sqn", T3320)
