-- The device gets non-EPS services back with a combined update. The steps for CS fallback are left out.
return case {
  id = "9.2.2.2.2", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "NW initiated detach / IMSI detach",
  rat = "eutran", attach = "combined", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.3.2" },
  preamble = attached { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device stays attached for EPS services, and makes a combined update with IMSI attach",
      steps = { 3, 7, 10 } },
  },

  step(1, send.DETACH_REQUEST { detach_type = "imsi" }),
  step("2a1", may(seconds(6), expect.DETACH_ACCEPT {})),
  step(3, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined-imsi-attach", identity = GUTI_1,
                                                last_tai = TAI_1 }),
  step(6, send.TRACKING_AREA_UPDATE_ACCEPT { result = "combined", guti = GUTI_2, identity = TMSI_2 }),
  step(7, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(8, release()),
  step(10, answers_page(GUTI_2)),
}
