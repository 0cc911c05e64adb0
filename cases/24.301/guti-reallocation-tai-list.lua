-- A TAI list that comes with a new GUTI replaces the old one.
return case {
  id = "24.301/guti-reallocation-tai-list", spec = "24.301", source = "24.301 V15.8.0", group = "Common procedures",
  title = "GUTI reallocation / With a TAI list",
  rat = "eutran", attach = "eps", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.4.1.3" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, C = { tai = "001-01-3" } },
  preamble = attached { guti = GUTI_1, tai = "001-01-1 001-01-3" },
  requirements = {
    { "1", "The device makes no update in an area of the new list", steps = { 5, 6 } },
    { "2", "It makes one in an area that only the old list had", steps = { 8 } },
  },

  step(1, send.GUTI_REALLOCATION_COMMAND { guti = GUTI_2, tai = "001-01-1 001-01-2" }),
  step(2, expect.GUTI_REALLOCATION_COMPLETE {}),
  step(3, release()),
  step(4, levels { A = "off", B = "serving" }),
  step(5, silence(seconds(30))),
  step(6, answers_page(GUTI_2)),
  step(7, levels { B = "off", C = "serving" }),
  step(8, expect.TRACKING_AREA_UPDATE_REQUEST { identity = GUTI_2 }),
  step(9, send.TRACKING_AREA_UPDATE_ACCEPT {}, release()),
}
