-- The device asks for no EPS service in the PLMN until it is switched off, or its user selects that.
local TITLE = "Attach / Rejected / EPS services not allowed in this PLMN"
local refuse = send.ATTACH_REJECT { cause = "eps-not-allowed-in-plmn" }
local afresh = expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted }

local function barred(id, title, first, second, other, registering, cells)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
    title = title,
    rat = "eutran", attach = "eps", needs = { "lte", "roaming", "manual_selection" }, limit = minutes(15),
    clauses = { "24.301 5.5.1.2.5" },
    cells = cells,
    preamble = idle_updated { guti = guti("001-02", GUTI_1) },
    requirements = {
      { "1", "The device keeps out of every tracking area of the PLMN", steps = { 7, 10 } },
      { "2", "It attaches in another PLMN, with no GUTI and no last visited TAI", steps = { 13 } },
      { "3", "Switching off lifts the ban", steps = { 25 } },
      { "4", "So does a manual selection", steps = { 29 } },
    },

    step(1, levels { [first] = "serving" }),
    step(3, mmi.switch_on()),
    step(4, expect.ATTACH_REQUEST {}),
    step("3A-3D", establish_security()),
    step(5, refuse),
    step(6, release()),
    step(7, silence(seconds(90))),
    step(8, levels { [first] = "off", [second] = "serving" }),
    step(10, silence(seconds(90))),
    step(11, levels { [second] = "off", [other] = "serving" }),
    step(13, afresh),
    step(registering, register {}),
    step(21, power_off {}),
    step(22, levels { [first] = "serving", [other] = "off" }),
    step(23, mmi.switch_on()),
    step(25, expect.ATTACH_REQUEST {}),
    step("25A-25D", establish_security()),
    step(26, refuse),
    step("26A", release()),
    step("27-28", mmi.select_plmn "001-02"),
    step(29, afresh),
    step("30-42", register {}),
    step("post", mmi.automatic_plmn()),
  }
end

return barred("9.2.1.1.16", TITLE, "G", "H", "I", "13a",
    { G = { tai = "001-02-1" }, H = { tai = "001-02-2" }, I = { tai = "002-101-1" } }),
  barred("9.2.1.1.16a", TITLE .. " / Single frequency operation", "A", "B", "C", "13A",
    { A = { tai = "001-02-7" }, B = { tai = "001-02-8" }, C = { tai = "002-101-9" } })
