-- The device keeps its GUTI, and updates in another tracking area and then in another PLMN. This is the path with no
-- other radio access.
local OLD_GUTI = guti("002-101", GUTI_1)
local refuse = send.TRACKING_AREA_UPDATE_REJECT { cause = "roaming-not-allowed" }

return case {
  id = "9.2.3.1.17", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Rejected / Roaming not allowed in this tracking area",
  rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(12),
  clauses = { "24.301 5.5.3.2.5", "24.301 5.3.2" },
  cells = { K = { tai = "002-101-1", first = true }, L = { tai = "002-101-2" }, J = { tai = "003-101-1" } },
  preamble = idle { guti = OLD_GUTI },
  requirements = {
    { "1", "The device updates in another area of the PLMN, with its GUTI", steps = { 7 } },
    { "2", "With both areas forbidden it updates in another PLMN", steps = { "12a2" } },
  },

  step(1, wait(seconds(5)), levels { K = "neighbour", L = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { identity = OLD_GUTI, cell = "L" }),
  step("2A", levels { K = "serving", L = "neighbour" }, still_running { from = 2, timer = T3430 }),
  step(3, refuse),
  step(4, release()),
  step(7, expect.TRACKING_AREA_UPDATE_REQUEST { identity = OLD_GUTI, cell = "K" }),
  step(8, refuse),
  step(9, release()),
  step(10, levels { K = "off" }),
  step("12a1", levels { L = "off", J = "serving" }),
  step("12a2", expect.TRACKING_AREA_UPDATE_REQUEST { identity = OLD_GUTI }),
  step("12a3", send.TRACKING_AREA_UPDATE_ACCEPT { guti = guti("003-101", GUTI_2) }),
  step("12a4", expect.TRACKING_AREA_UPDATE_COMPLETE {}),
}
