-- Each cause for a protocol error counts as the fifth failure, so the next update is a normal one, after T3402.
local t3412, t3402 = timer("T3412", minutes(1)), timer("T3402", seconds(30))

local function round(first, cause)
  return {
    step(first, stand_by(t3412.seconds)),
    step(first + 1, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "periodic" }),
    step(first + 2, send.TRACKING_AREA_UPDATE_REJECT { cause = cause, protection = "none" }),
    step(first + 3, release()),
    step(first + 4, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta" },
                    elapsed { from = first + 2, timer = t3402 }),
    step(first + 5, send.TRACKING_AREA_UPDATE_ACCEPT { guti = GUTI_1, t3412 = t3412.seconds, t3402 = t3402.seconds }),
    step(first + 6, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
    step(first + 6 .. "A", release()),
  }
end

return case {
  id = "9.2.3.1.26", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
  title = "Normal tracking area update / Abnormal case / TRACKING AREA UPDATE REJECT",
  rat = "eutran", attach = "eps", needs = { "lte" }, limit = minutes(15),
  clauses = { "24.301 5.5.3.2.6" },
  hints = { [5] = '36.523-1 demands that these causes end the attempts, though 24.301 5.5.3.2.6 says "should"' },
  preamble = idle { guti = GUTI_1, t3412 = t3412.seconds, t3402 = t3402.seconds },
  requirements = {
    { "1", "After cause 95, 96, 97, 99 or 111 the device waits for T3402, and makes a normal update",
      steps = { 5, 12, 19, 26, 33 } },
  },

  round(1, 95),
  round(8, 96),
  round(15, 97),
  round(22, 99),
  round(29, 111),
}
