-- The device is switched off while its attach is under way.
return case {
  id = "24.008/attach-power-off", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Abnormal case / Switched off",
  rat = { "geran", "utran" }, needs = { "ps", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.008 4.7.3.1.5" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = { { "1", "The device aborts the attach and detaches", steps = { 4 } } },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, mmi.switch_off(), still_running { from = 2, timer = T3310 }),
  step(4, expect.DETACH_REQUEST { detach_type = "gprs", power_off = true }),
  step(5, on_umts(release())),
}
