-- The device keeps out of the tracking area and selects a PLMN anew, until it is switched off.
local TITLE = "Attach / Rejected / Roaming not allowed in this tracking area"
local refuse = send.ATTACH_REJECT { cause = "roaming-not-allowed" }

local function roaming(id, title, first, second, cells, way)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
    title = title,
    rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(15),
    clauses = { "24.301 5.5.1.2.5", "24.301 5.3.2" },
    cells = cells,
    preamble = idle_updated { guti = guti("002-101", GUTI_1) },
    requirements = {
      { "1", "The device does not attach in the forbidden area, even when told to", steps = { 6, 8 } },
      { "2", "It attaches in another area of the PLMN, with no GUTI and no last visited TAI", steps = { 9 } },
      { "3", "Its list holds both areas", steps = { 12 } },
      { "4", "Switching off empties the list", steps = { 16 } },
      { "5", "It selects another PLMN", steps = { 19 } },
    },

    step(1, levels { [first] = "serving" }),
    step(2, mmi.switch_on()),
    step(3, expect.ATTACH_REQUEST {}),
    step("3A-3D", establish_security()),
    step(4, refuse),
    step(5, release()),
    step(6, silence(way.quiet)),
    step(7, mmi.attach { may_refuse = true }),
    step(8, silence(way.quiet)),
    step(way.label, levels(way.with_second)),
    step(9, expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted, cell = second }),
    step("9A-9D", establish_security()),
    step(10, refuse),
    step(11, release()),
    step(12, silence(way.quiet_in_both)),
    step(13, mmi.switch_off()),
    step(14, levels { [first] = "serving", [second] = "off" }),
    step(15, mmi.switch_on()),
    step(16, expect.ATTACH_REQUEST { identity = IMSI }),
    step("16A-16D", establish_security()),
    step(17, refuse),
    step(18, levels(way.with_home)),
    step(19, expect.ATTACH_REQUEST { identity = IMSI, cell = "C" }),
    step("20-32", register {}),
  }
end

return roaming("9.2.1.1.15", TITLE, "I", "E",
    { I = { tai = "002-101-1", first = true }, E = { tai = "002-101-3" }, C = { tai = "001-01-3" } },
    { quiet = seconds(30), quiet_in_both = seconds(60), label = "8a", with_second = { E = "neighbour" },
      with_home = { C = "neighbour" } }),
  roaming("9.2.1.1.15a", TITLE .. " / Single frequency operation", "B", "A",
    { B = { tai = "002-101-12", first = true }, A = { tai = "002-101-9" }, C = { tai = "001-01-3" } },
    { quiet = seconds(90), quiet_in_both = seconds(90), label = "8A", with_second = { A = "serving", B = "neighbour" },
      with_home = { B = "neighbour", C = "serving" } })
