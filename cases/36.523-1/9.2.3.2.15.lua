-- The device moves to a weaker cell in another tracking area by itself.
return case {
  id = "9.2.3.2.15", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined area update",
  title = "Combined tracking area update / Rejected / No suitable cells in tracking area",
  rat = "eutran", attach = "combined", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.3.5" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, C = { tai = "001-01-3" } },
  preamble = idle { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = { { "1", "The device makes a combined update with IMSI attach in another area", steps = { 5 } } },

  step(1, levels { A = "off", B = "serving", C = "neighbour" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined", cell = "B" }),
  step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "no-suitable-cells" }),
  step(4, release()),
  step(5, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined-imsi-attach", cell = "C" }),
  step(6, send.TRACKING_AREA_UPDATE_ACCEPT { result = "combined", guti = GUTI_2, identity = TMSI_2 }),
  step(7, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
}
