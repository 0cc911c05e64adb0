-- The PLMN stays forbidden over a switch-off, until the user selects it. This is the path with no other radio access.
local TITLE = "Normal tracking area update / Rejected / PLMN not allowed"
local FIRST_GUTI, OTHER_GUTI = guti("001-02", GUTI_1), guti("002-101", GUTI_2)

local function forbidden(id, title, first, second, other, quiet, cells)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
    title = title,
    rat = "eutran", attach = "eps", needs = { "lte", "roaming", "manual_selection", "switch_off_button" },
    limit = minutes(21),
    clauses = { "24.301 5.5.3.2.5" },
    cells = cells,
    preamble = idle { guti = FIRST_GUTI },
    requirements = {
      { "1", "The device keeps out of the PLMN, also after a switch-off and when told to attach",
        steps = { 5, 9, 11 } },
      { "2", "It attaches in another PLMN, with nothing but its IMSI", steps = { 16 } },
      { "3", "It attaches in the forbidden PLMN when its user selects that", steps = { 30 } },
    },

    step(1, levels { [first] = "off", [second] = "serving" }),
    step(2, expect.TRACKING_AREA_UPDATE_REQUEST { identity = FIRST_GUTI, last_tai = cells[first].tai }),
    step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "plmn-not-allowed" }),
    step(4, release()),
    step(5, silence(quiet)),
    step(6, mmi.switch_off()),
    step(7, levels { [second] = "off", [first] = "serving" }),
    step(8, mmi.switch_on()),
    step(9, silence(seconds(90))),
    step(10, mmi.attach { may_refuse = true }),
    step(11, silence(quiet)),
    step(12, levels { [first] = "off" }),
    step(15, levels { [other] = "serving" }),
    step(16, expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted, ksi = deleted }),
    step("16A-16Nb1", register { guti = OTHER_GUTI }),
    step("24-25", power_off {}),
    step(27, levels { [first] = "serving", [other] = "off" }),
    step(28, mmi.switch_on()),
    step(29, mmi.select_plmn "001-02"),
    step(30, expect.ATTACH_REQUEST { identity = OTHER_GUTI, last_tai = cells[other].tai, ksi = kept }),
    step("31-42", register {}),
    step("post", mmi.automatic_plmn()),
  }
end

return forbidden("9.2.3.1.15", TITLE, "G", "H", "I", seconds(30),
    { G = { tai = "001-02-1" }, H = { tai = "001-02-2" }, I = { tai = "002-101-1" } }),
  forbidden("9.2.3.1.15a", TITLE .. " / Single frequency operation", "A", "B", "C", seconds(90),
    { A = { tai = "001-02-7" }, B = { tai = "001-02-8" }, C = { tai = "002-101-9" } })
