-- The device detaches as it goes off, and keeps its security context.
return case {
  id = "9.2.2.1.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "UE initiated detach / UE switched off",
  rat = "eutran", needs = { "lte", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.2.1", "24.301 4.4.2.1" },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "Switched off, the device detaches with its GUTI", steps = { 2 } },
    { "2", "It keeps its security context", steps = { 9 } },
  },

  step(1, mmi.switch_off()),
  step(2, expect.DETACH_REQUEST { power_off = true, identity = GUTI_1 }),
  step("2A", release()),
  step(8, mmi.switch_on()),
  step(9, expect.ATTACH_REQUEST { ksi = kept }),
  step("10-23b1", register {}),
}
