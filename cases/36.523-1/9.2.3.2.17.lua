-- After five failures the device deletes its LAI and TMSI, and waits for T3402.
local LAI = "001-01-1"
local either = one_of("combined", "combined-imsi-attach")
local t3402 = timer("T3402", minutes(1))
local unanswered = timer("T3430 + T3411", T3430.seconds + T3411.seconds)

--- Five requests, of which the first four get no answer.
local function attempts(first, request)
  local list = { step(first, request) }
  for label = first + 2, first + 8, 2 do
    list[#list + 1] = { step(label - 1, stand_by(unanswered.seconds)),
                        step(label, request, elapsed { from = label - 2, timer = unanswered }) }
  end
  return list
end

return case {
  id = "9.2.3.2.17", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined area update",
  title = "Combined tracking area update / Abnormal case / Handling of the EPS tracking area updating attempt counter",
  rat = "eutran", attach = "combined", needs = { "lte", "data_centric" }, limit = minutes(20),
  clauses = { "24.301 5.5.3.3.6" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1, tmsi = TMSI_1, lai = LAI, t3402 = t3402.seconds },
  requirements = {
    { "1", "Unanswered, the device updates again when T3430 and T3411 have run out", steps = { 2, 4, 6, 8, 10 } },
    { "2", "After the fifth failure it waits for T3402, and has no LAI and no TMSI", steps = { 13 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  attempts(2, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = either, identity = GUTI_1 }),
  step(11, release()),
  step(12, stand_by(t3402.seconds)),
  step(13, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = either, identity = GUTI_1, lai = deleted,
                                                 tmsi_status = deleted },
           elapsed { from = 11, timer = t3402 }),
  step(14, send.TRACKING_AREA_UPDATE_ACCEPT { result = "combined", guti = GUTI_2, identity = TMSI_2 }),
  step(15, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
}
