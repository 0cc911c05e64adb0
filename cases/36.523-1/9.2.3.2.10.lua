-- The device attaches by itself, for both services.
return case {
  id = "9.2.3.2.10", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined area update",
  title = "Combined tracking area update / Rejected / UE implicitly detached",
  rat = "eutran", attach = "combined", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.3.5" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = { { "1", "The device makes a combined attach", steps = { 4 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined", identity = GUTI_1, last_tai = present }),
  step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "implicitly-detached", protection = "none" }),
  step("3a1-3a2", await_reattach()),
  step(4, expect.ATTACH_REQUEST { attach_type = "combined" }),
  step("5-18b1", register {}),
}
