-- The device stays without service in the tracking area, attaches elsewhere, and forgets the ban at switch-off.
local OTHER_GUTI = guti("001-02", GUTI_2)

return case {
  id = "9.2.3.1.16", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Rejected / Tracking area not allowed",
  rat = "eutran", attach = "eps", needs = { "lte", "roaming", "switch_off_button" }, limit = minutes(12),
  clauses = { "24.301 5.5.3.2.5", "24.301 5.3.2" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2", first = true }, C = { tai = "001-02-3" },
            M = { tai = TAI_1 } },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "The device seeks no other PLMN", steps = { 5 } },
    { "2", "It attaches through no cell of the forbidden area, even when told to", steps = { 7, 9 } },
    { "3", "It attaches in another area, with nothing but its IMSI", steps = { 11 } },
    { "4", "Switching off empties its list", steps = { 24 } },
  },

  step(1, levels { A = "serving", B = "off", C = "neighbour" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { identity = GUTI_1, cell = "A" }),
  step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = "ta-not-allowed" }),
  step(4, release()),
  step(5, silence(seconds(90))),
  step("5A", levels { C = "off" }),
  step(6, mmi.attach { may_refuse = true }),
  step(7, silence(seconds(90))),
  step(8, levels { A = "off", M = "serving" }),
  step(9, silence(seconds(90))),
  step(10, levels { C = "serving", M = "off" }),
  step(11, expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted, ksi = deleted }),
  step("11A-11Nb1", register { guti = OTHER_GUTI }),
  step("19-20", power_off {}),
  step("21-22", levels { A = "serving", C = "off" }),
  step(23, mmi.switch_on()),
  step(24, expect.ATTACH_REQUEST { identity = OTHER_GUTI, last_tai = "001-02-3", ksi = kept }),
  step("25-38b1", register {}),
}
