-- The whole tracking area is forbidden until the device is switched off.
return case {
  id = "9.2.1.2.10", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined attach",
  title = "Combined attach / Rejected / Tracking area not allowed",
  rat = "eutran", attach = "combined", needs = { "lte" }, limit = minutes(8),
  clauses = { "24.301 5.5.1.3.5" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, M = { tai = TAI_1 } },
  preamble = idle_updated { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device attaches through no cell of the forbidden area, and seeks no weaker cell", steps = { 6, 8 } },
    { "2", "Switched on again, it makes a combined attach there with nothing but its IMSI", steps = { 11 } },
  },

  step(1, levels { A = "serving", B = "neighbour" }),
  step(2, mmi.switch_on()),
  step(3, expect.ATTACH_REQUEST { attach_type = "combined", cell = "A" }),
  step("3A-3D", establish_security()),
  step(4, send.ATTACH_REJECT { cause = "ta-not-allowed" }),
  step(5, release()),
  step(6, silence(seconds(30))),
  step(7, levels { A = "off", B = "off", M = "serving" }),
  step(8, silence(seconds(30))),
  step(9, mmi.switch_off()),
  step(10, mmi.switch_on()),
  step(11, expect.ATTACH_REQUEST { attach_type = "combined", identity = deleted, last_tai = deleted, ksi = deleted }),
  step("12-25b1", register {}),
}
