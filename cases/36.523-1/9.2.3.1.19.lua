-- The device keeps its GUTI, and seeks another tracking area of the same PLMN.
return case {
  id = "9.2.3.1.19", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Rejected / No suitable cells in tracking area",
  rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(12),
  clauses = { "24.301 5.5.3.2.5" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, G = { tai = "001-02-1" } },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device updates in another area of the same PLMN, with its GUTI", steps = { 5 } } },

  step(1, levels { A = "off", B = "serving", G = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { cell = "B" }),
  step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "no-suitable-cells" }),
  step("3A", levels { A = "serving", B = "neighbour" }, still_running { from = 3, timer = timer("T3440", 10) }),
  step(4, release()),
  step(5, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta", identity = GUTI_1, last_tai = present,
                                                cell = "A" }),
  step(6, send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_1 }),
  step(7, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
}
