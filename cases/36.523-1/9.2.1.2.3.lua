-- The device asks for non-EPS services again at each T3411, and after five attempts at T3402. The steps run with cause
-- 16, and again with cause 17.
local LAI = "001-01-1"
local combined = expect.ATTACH_REQUEST { attach_type = "combined", identity = GUTI_1, last_tai = TAI_1, lai = LAI,
                                         tmsi_status = one_of(absent, "valid") }
local t3402 = timer("T3402", seconds(30))
local retry = expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined-imsi-attach", identity = GUTI_1, lai = LAI }

local function unreachable(cause)
  local refusal = send.TRACKING_AREA_UPDATE_ACCEPT { result = "ta", cause = cause, lai = absent }
  local function attempt(label, after)
    return { step(label, retry, elapsed { from = after, timer = T3411 }), step(label + 1, refusal),
             step(label + 1 .. "A", release()) }
  end
  return {
    step(1, mmi.switch_on()),
    step(2, combined),
    step("3-6Aa2", establish_security(), esm_information()),
    step(7, send.ATTACH_ACCEPT { result = "eps", cause = cause, guti = absent, lai = absent, identity = absent }),
    step(8, attach_complete()),
    attempt(10, 7),
    attempt(12, 11),
    attempt(14, 13),
    step(16, retry, elapsed { from = 15, timer = T3411 }),
    step("17a1", send.TRACKING_AREA_UPDATE_ACCEPT { result = "ta", cause = cause, lai = absent,
                                                    t3402 = t3402.seconds }),
    step("17a2", release()),
    step("17a3", expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined-imsi-attach", identity = GUTI_1 },
                 elapsed { from = "17a1", timer = t3402 }),
    step("17a4", send.TRACKING_AREA_UPDATE_ACCEPT { result = "combined", guti = GUTI_1, identity = TMSI_1 }),
    step("17a5", expect.TRACKING_AREA_UPDATE_COMPLETE {}),
    step("17a6", release()),
    step("17a7", answers_page(GUTI_1)),
  }
end

return case {
  id = "9.2.1.2.3", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined attach",
  title = "Combined attach / Success / EPS services only / MSC temporarily not reachable",
  rat = "eutran", attach = "combined", needs = { "lte", "data_centric", "switch_off_button" }, limit = minutes(12),
  clauses = { "24.301 5.5.1.3.4.3", "24.301 5.5.3.3.4.3" },
  preamble = idle_updated { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device confirms an attach for EPS services only", steps = { 8, "K17.8" } },
    { "2", "It makes a combined update with IMSI attach each time T3411 runs out",
      steps = { 10, 12, 14, 16, "K17.10", "K17.12", "K17.14", "K17.16" } },
    { "3", "After the fifth attempt a data centric device waits for T3402",
      steps = { "17a3", "17a7", "K17.17a3", "K17.17a7" } },
  },

  unreachable "msc-not-reachable",
  step("off", power_off { detach_type = "combined" }),
  again("K17", unreachable "network-failure"),
}
