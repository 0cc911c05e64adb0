-- After five failures the device waits for T3402, unless it enters another tracking area.
local t3412 = timer("T3412", minutes(6))
local normal = expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta", identity = GUTI_1, last_tai = TAI_1 }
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
  id = "9.2.3.1.25", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Abnormal case / Failure after 5 attempts due to no network response",
  rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(45),
  clauses = { "24.301 5.5.3.2.6" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, C = { tai = "001-02-7" } },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "After five failed periodic updates the device waits for T3402, and makes a normal one", steps = { 24 } },
    { "2", "In a new tracking area it does not wait for T3402", steps = { 38 } },
  },

  step(1, levels { A = "serving" }),
  step(2, mmi.switch_on()),
  step("3-8D", expect.ATTACH_REQUEST {}, establish_security(), esm_information()),
  step(9, send.ATTACH_ACCEPT { guti = GUTI_1, t3412 = t3412.seconds }),
  step("10-11Bb1", attach_complete(), release()),
  step(12, stand_by(t3412.seconds)),
  attempts(13, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "periodic", identity = GUTI_1 }),
  step(22, release()),
  step(23, stand_by(T3402.seconds)),
  step(24, normal, elapsed { from = 22, timer = T3402, at_least = true }),
  step(25, send.TRACKING_AREA_UPDATE_ACCEPT { t3412 = "off" }, release()),
  step(26, levels { A = "off", B = "serving" }),
  attempts(27, normal),
  step(36, release()),
  step(37, levels { B = "off", C = "serving" }),
  step(38, within(minutes(10)), normal),
  step(39, send.TRACKING_AREA_UPDATE_ACCEPT { guti = guti("001-02", GUTI_2) }),
  step(40, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(41, release()),
}
