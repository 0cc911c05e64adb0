-- The device updates when it leaves its TAI list and not within it.
-- The active flag is not checked: a device with data of its own to send may set it (24.301 5.5.3.2.2).
return case {
  id = "9.2.3.1.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Accepted",
  rat = "eutran", attach = "eps", needs = { "lte" }, limit = minutes(8),
  clauses = { "24.301 5.5.3.2.2", "24.301 5.5.3.2.4" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, D = { tai = "001-01-4" } },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "Outside its TAI list the device updates, and takes the new GUTI", steps = { 2, 6 } },
    { "2", "Within the list it does not, and can be paged", steps = { 8, 9 } },
    { "3", "The new list replaces the old one, and the device names the last TAI that it visited", steps = { 11 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta", identity = GUTI_1, last_tai = TAI_1 }),
  step(3, send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_2, tai = "001-01-2 001-01-4" }),
  step(4, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(5, release()),
  step(6, answers_page(GUTI_2)),
  step(7, levels { B = "off", D = "serving" }),
  step(8, silence(seconds(30))),
  step(9, answers_page(GUTI_2)),
  step(10, levels { D = "off", A = "serving" }),
  step(11, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta", identity = GUTI_2, last_tai = "001-01-4" }),
  step(12, send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_3, tai = "001-01-1 001-01-2" }),
  step(13, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(14, release()),
}
