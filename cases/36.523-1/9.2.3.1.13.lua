-- The device deletes what names it, and attaches by itself.
return case {
  id = "9.2.3.1.13", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Rejected / UE identity cannot be derived by the network",
  rat = "eutran", attach = "eps", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.2.5" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device attaches with no GUTI and no last visited TAI", steps = { 5 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { identity = GUTI_1 }),
  step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "identity-not-derived", protection = "none" }),
  step("4-4a1", await_reattach()),
  step(5, expect.ATTACH_REQUEST { attach_type = "eps", identity = deleted, last_tai = deleted }),
  step("6-19b1", register {}),
}
