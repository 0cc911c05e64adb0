-- The PLMN stays forbidden over a switch-off, until the user selects it.
local TITLE, OTHER_GUTI = "Attach / Rejected / PLMN not allowed", guti("002-101", GUTI_2)

local function forbidden(id, title, first, second, other, cells, with_other)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
    title = title,
    rat = "eutran", attach = "eps", needs = { "lte", "roaming", "manual_selection", "switch_off_button" },
    limit = minutes(12),
    clauses = { "24.301 5.5.1.2.5" },
    cells = cells,
    preamble = idle_updated { guti = guti("001-02", GUTI_1) },
    requirements = {
      { "1", "The device keeps out of the PLMN, also after a switch-off", steps = { 6, 9 } },
      { "2", "It attaches in another PLMN, with no GUTI and no last visited TAI", steps = { "11-12" } },
      { "3", "It attaches in the forbidden PLMN when its user selects that", steps = { 27 } },
    },

    step(1, levels { [first] = "serving", [second] = "neighbour" }),
    step(2, mmi.switch_on()),
    step(3, expect.ATTACH_REQUEST { cell = first }),
    step("3A-3D", establish_security()),
    step(4, send.ATTACH_REJECT { cause = "plmn-not-allowed" }),
    step(5, release()),
    step(6, silence(seconds(30))),
    step(7, mmi.switch_off()),
    step(8, mmi.switch_on()),
    step(9, silence(seconds(90))),
    step(10, levels(with_other)),
    step("11-12", expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted, cell = other }),
    step("12A-12M", register { guti = OTHER_GUTI }),
    step("20-21", power_off {}),
    step(22, levels { [first] = "serving", [other] = "off" }),
    step(23, mmi.switch_on()),
    step("25-26", mmi.select_plmn "001-02"),
    step(27, expect.ATTACH_REQUEST { identity = OTHER_GUTI, last_tai = cells[other].tai }),
    step("28-40", register {}),
    step("post", mmi.automatic_plmn()),
  }
end

return forbidden("9.2.1.1.13", TITLE, "G", "H", "I",
    { G = { tai = "001-02-1" }, H = { tai = "001-02-2" }, I = { tai = "002-101-1" } }, { H = "off", I = "neighbour" }),
  forbidden("9.2.1.1.13a", TITLE .. " / Single frequency operation", "A", "B", "C",
    { A = { tai = "001-02-7" }, B = { tai = "001-02-8" }, C = { tai = "002-101-9" } },
    { A = "neighbour", B = "off", C = "serving" })
