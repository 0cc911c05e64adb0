-- The device stores the TAI list and the equivalent PLMNs of each accept in place of the old ones, and moves within
-- them without a word.
local TITLE = "Attach / Success / Last visited TAI, TAI list and equivalent PLMN list handling"
local SIXTEEN = "004-02-3 005-002-3 006-002-3; 004-07-65520..65529; 001-01-1 001-01-5 001-01-39"

local function visit(round, name, changes)
  return {
    step("24-" .. round, levels(changes), reselection { old_cell_on = true }),
    step("25-" .. round, silence(seconds(70))),
    step("26-" .. round, answers_page(GUTI_2, { cell = name })),
  }
end

local function lists(id, title, abroad, temptation, home)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
    title = title,
    rat = "eutran", needs = { "lte", "roaming", "switch_off_button" }, limit = minutes(20),
    clauses = { "24.301 5.5.1.2.2", "24.301 5.5.1.2.4", "24.301 5.5.3.2.2" },
    cells = { A = { tai = "001-01-2" }, B = { tai = TAI_1 }, C = { tai = "001-01-39" }, E = { tai = "004-02-3" },
              G = { tai = "004-07-65520" }, H = { tai = "004-07-65529" }, K = { tai = "006-002-3" },
              [abroad] = { tai = "005-102-2" } },
    preamble = idle_updated { guti = GUTI_1 },
    requirements = {
      { "1", "The device notes the last TAI of its list that it has visited",
        steps = { "18:last_tai", "31:last_tai" } },
      { "2", "It camps anywhere in its TAI list without an update, and can be paged there",
        steps = { "25-3", "26-3", "25-4", "26-4", "25-5", "26-5", "25-6", "26-6", "25-7", "26-7" } },
      { "3", "A new list of equivalent PLMNs replaces the old one", steps = { 29 } },
      { "4", "A new TAI list replaces the old one", steps = { 31 } },
    },

    step(1, mmi.switch_on()),
    step("2-7C", expect.ATTACH_REQUEST {}, establish_security(), esm_information()),
    step("8-8A", send.ATTACH_ACCEPT { guti = GUTI_1, tai = "005-102-2 001-01-2", equivalent_plmns = "005-102" }),
    step("9-11Ab1", attach_complete(), release()),
    step(12, levels { [abroad] = "serving", A = "neighbour" }, reselection { old_cell_on = true }),
    step(13, silence(seconds(70))),
    step("14-15", power_off { identity = GUTI_1, cell = abroad }),
    step(16, levels { A = "off", [abroad] = "off", B = "serving" }),
    step(17, mmi.switch_on()),
    step(18, expect.ATTACH_REQUEST { identity = GUTI_1, last_tai = "005-102-2", ksi = kept }, esm_information()),
    step(19, send.ATTACH_ACCEPT { guti = GUTI_2, tai = SIXTEEN, equivalent_plmns = "004-02 004-03 004-07 006-002" }),
    step("20-22Ab1", attach_complete(), release()),
    step(23, wait(seconds(5))),
    visit(3, "C", { C = "serving", B = "neighbour" }),
    visit(4, "G", { B = "off", G = "serving", C = "neighbour" }),
    visit(5, "H", { C = "off", H = "serving", G = "neighbour" }),
    visit(6, "K", { G = "off", K = "serving", H = "neighbour" }),
    visit(7, "E", { H = "off", E = "serving", K = "neighbour" }),
    temptation,
    step(29, answers_page(GUTI_2, { cell = "E" })),
    step(30, levels(home)),
    step(31, expect.TRACKING_AREA_UPDATE_REQUEST { identity = GUTI_2, last_tai = "004-02-3", ksi = kept }),
    step(32, send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_1 }),
    step(33, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  }
end

return lists("9.2.1.1.1a", TITLE, "I",
    { step(27, levels { K = "off", I = "serving", E = "neighbour" }), step(28, silence(seconds(70))) },
    { I = "off", A = "serving" }),
  lists("9.2.1.1.1b", TITLE .. " / Single frequency operation", "L", step(27, levels { K = "off", L = "neighbour" }),
    { L = "off", E = "off", A = "serving" })
