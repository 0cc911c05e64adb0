-- The device stays attached, and keeps its P-TMSI for an update in another location area.
local TITLE = "Routing area update / Rejected / "

local function elsewhere(id, title, cause)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
    title = title,
    rat = { "geran", "utran" }, needs = { "ps", "roaming" }, limit = minutes(8),
    clauses = { "24.008 4.7.5.1.4", "24.008 4.4.1" },
    cells = { A = { rai = "001-02-1-1", nmo = 2 }, B = { rai = "001-02-1-2", nmo = 2 },
              C = { rai = "001-02-2-1", nmo = 2 } },
    background = { location_update {} },
    preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
    requirements = {
      { "1", "The device does not update again in the location area", steps = { 4 } },
      { "2", "It moves to a weaker cell in another one, and updates with what it had", steps = { 6 } },
      { "3", "It has kept its P-TMSI", steps = { 8 } },
    },

    step(1, levels { A = "off", B = "serving" }),
    step(2, expect.ROUTING_AREA_UPDATE_REQUEST {}),
    step(3, reject.ROUTING_AREA_UPDATE_REJECT { cause = cause }),
    step(4, silence(seconds(30))),
    step(5, levels { C = "neighbour" }),
    step(6, expect.ROUTING_AREA_UPDATE_REQUEST { rai = "001-02-1-1", signature = SIG_1, cell = "C" }),
    step(7, accept_update {}),
    step(8, answers_page(PTMSI_1)),
  }
end

return elsewhere("24.008/update-reject-roaming", TITLE .. "Roaming not allowed in this location area",
    "roaming-not-allowed"),
  elsewhere("24.008/update-reject-no-suitable-cells", TITLE .. "No suitable cells in location area",
    "no-suitable-cells")
