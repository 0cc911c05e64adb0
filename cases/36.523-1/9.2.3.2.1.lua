-- The device makes a combined update when it leaves its TAI list, and confirms a TMSI even with no GUTI beside it.
local LAI = "001-01-1"
local has_tmsi = one_of(absent, "valid")

return case {
  id = "9.2.3.2.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined area update",
  title = "Combined tracking area update / Successful",
  rat = "eutran", attach = "combined", needs = { "lte" }, limit = minutes(8),
  clauses = { "24.301 5.5.3.3.2", "24.301 5.5.3.3.4.2" },
  cells = { A = { tai = TAI_1 }, C = { tai = "001-01-3" }, D = { tai = "001-01-4" } },
  preamble = idle { guti = GUTI_1, tmsi = TMSI_1, lai = LAI },
  requirements = {
    { "1", "Outside its TAI list the device makes a combined update, and takes the new GUTI",
      steps = { 15, 17, 19, 21 } },
    { "2", "Within the list it makes none, and can be paged", steps = { "20a", "20b" } },
    { "3", "It confirms an accept that has only a TMSI", steps = { 23 } },
  },

  step(14, levels { A = "off", C = "serving" }),
  step(15, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined", identity = GUTI_1, lai = LAI,
                                                 last_tai = TAI_1,
                                                 tmsi_status = has_tmsi }),
  step(16, send.TRACKING_AREA_UPDATE_ACCEPT { result = "combined", guti = GUTI_2, tai = "001-01-3 001-01-4", lai = LAI,
                                              identity = TMSI_1 }),
  step(17, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(18, release()),
  step(19, answers_page(GUTI_2)),
  step(20, levels { C = "neighbour", D = "serving" }, reselection { old_cell_on = true }),
  step("20a", silence(seconds(30))),
  step("20b", answers_page(GUTI_2, { cell = "D" })),
  step("20c", levels { A = "serving", C = "off", D = "neighbour" }),
  step(21, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined", identity = GUTI_2, lai = LAI,
                                                 last_tai = "001-01-4", tmsi_status = has_tmsi }),
  step(22, send.TRACKING_AREA_UPDATE_ACCEPT { result = "combined", lai = LAI, identity = TMSI_2 }),
  step(23, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
}
