-- The device attaches by itself, and has deleted nothing.
return case {
  id = "9.2.3.1.14", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Rejected / UE implicitly detached",
  rat = "eutran", attach = "eps", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.2.5" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device attaches with its GUTI, last visited TAI and key set", steps = { 4 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST {}),
  step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "implicitly-detached", protection = "none" }),
  step("3a1-3a2", await_reattach()),
  step(4, expect.ATTACH_REQUEST { identity = GUTI_1, last_tai = TAI_1, ksi = kept }),
  step("5-18b1", register {}),
}
