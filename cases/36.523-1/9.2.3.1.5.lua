-- The device updates when T3412 runs out, or as soon afterwards as it has a cell.
local t3412 = timer("T3412", minutes(6))

local function overdue(kind)
  return expect.TRACKING_AREA_UPDATE_REQUEST { update_type = kind, identity = GUTI_2, last_tai = present }
end

return case {
  id = "9.2.3.1.5", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Periodic tracking area update / Accepted",
  rat = "eutran", needs = { "lte" }, limit = minutes(25),
  clauses = { "24.301 5.3.5", "24.301 5.5.3.2.2" },
  preamble = rejected { cause = "ta-not-allowed" },
  requirements = {
    { "1", "The device makes a periodic update when T3412 runs out, and takes the new GUTI", steps = { 11, 13, 15 } },
    { "2", "If it had no cell then, it updates when it has one again", steps = { 19, 21, 23 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step("6B-6J", establish_security(), esm_information()),
  step(7, send.ATTACH_ACCEPT { guti = GUTI_1, t3412 = t3412.seconds }),
  step("9A-9Cb1", attach_complete(), release()),
  step(10, stand_by(t3412.seconds)),
  step(11, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "periodic", identity = GUTI_1, last_tai = present },
           elapsed { from = "9A-9Cb1", timer = t3412 }),
  step(12, send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_2, t3412 = t3412.seconds }),
  step(13, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(14, release()),
  step(15, answers_page(GUTI_2)),
  step(16, cell.off "A"),
  step(17, wait(seconds(432))),
  step(18, cell.on "A"),
  step(19, within(minutes(5)), when(saw(2, { attach_type = "eps" }), overdue "periodic"),
           when(saw(2, { attach_type = "combined" }), overdue "combined-imsi-attach")),
  step(20, send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_3, t3412 = "off" }),
  step(21, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(22, release()),
  step(23, answers_page(GUTI_3)),
}
