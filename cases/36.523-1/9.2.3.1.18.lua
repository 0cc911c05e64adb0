-- The device asks for no EPS service in the PLMN until it is switched off. This is the path with no other radio access.
local TITLE = "Normal tracking area update / Rejected / EPS services not allowed in this PLMN"
local OTHER_GUTI = guti("002-101", GUTI_2)

local function barred(id, title, first, second, other, quiet, cells)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
    title = title,
    rat = "eutran", attach = "eps", needs = { "lte", "roaming", "switch_off_button" }, limit = minutes(12),
    clauses = { "24.301 5.5.3.2.5" },
    cells = cells,
    preamble = idle { guti = guti("001-02", GUTI_1) },
    requirements = {
      { "1", "The device keeps out of every tracking area of the PLMN, even when told to attach", steps = { 5, 8 } },
      { "2", "It attaches in another PLMN, with nothing but its IMSI", steps = { 12 } },
      { "3", "Switching off lifts the ban", steps = { 25 } },
    },

    step(1, levels { [first] = "off", [second] = "serving" }),
    step(2, expect.TRACKING_AREA_UPDATE_REQUEST {}),
    step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "eps-not-allowed-in-plmn" }),
    step(4, release()),
    step(5, silence(quiet)),
    step(6, levels { [second] = "off", [first] = "serving" }),
    step(7, mmi.attach { may_refuse = true }),
    step(8, silence(quiet)),
    step(9, levels { [first] = "off" }),
    step(11, levels { [other] = "serving" }),
    step(12, expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted, ksi = deleted }),
    step("12A-12Nb1", register { guti = OTHER_GUTI }),
    step("21-22", power_off {}),
    step(23, levels { [first] = "serving", [other] = "off" }),
    step(24, mmi.switch_on()),
    step(25, expect.ATTACH_REQUEST { identity = OTHER_GUTI, last_tai = cells[other].tai, ksi = kept }),
    step("26-39b1", register {}),
  }
end

return barred("9.2.3.1.18", TITLE, "G", "H", "I", seconds(30),
    { G = { tai = "001-02-1" }, H = { tai = "001-02-2" }, I = { tai = "002-101-1" } }),
  barred("9.2.3.1.18a", TITLE .. " / Single frequency operation", "A", "B", "C", seconds(90),
    { A = { tai = "001-02-7" }, B = { tai = "001-02-8" }, C = { tai = "002-101-9" } })
