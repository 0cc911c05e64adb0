-- The device is switched off while its update is under way.
return case {
  id = "24.301/update-power-off", spec = "24.301", source = "24.301 V15.8.0", group = "Area update",
  title = "Tracking area update / Abnormal case / Switched off",
  rat = "eutran", needs = { "ps", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.2.6" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device aborts the update and detaches", steps = { 4 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST {}),
  step(3, mmi.switch_off(), still_running { from = 2, timer = T3430 }),
  step(4, expect.DETACH_REQUEST { power_off = true }),
  step(5, release()),
}
