-- A network detach ends an update that is under way.
return case {
  id = "9.2.3.1.28", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Abnormal case / Tracking area updating and detach procedure collision",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.2.6" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device aborts the update, and is detached", steps = { 5, 7 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST {}),
  step("3-4", send.DETACH_REQUEST { detach_type = "no-reattach", cause = "ta-not-allowed" }),
  step(5, expect.DETACH_ACCEPT {}),
  step(6, release()),
  step(7, ignores_page(GUTI_1, seconds(3.3))),
}
