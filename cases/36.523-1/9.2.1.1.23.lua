-- A cause with no handling of its own counts as a failed attempt.
local as_before = { identity = GUTI_1, last_tai = TAI_1, ksi = kept }

local function retry(first, cause, request)
  return {
    step(first, send.ATTACH_REJECT { cause = cause, protection = "none" }),
    step(first + 1, release()),
    step(first + 2, stand_by(T3411.seconds)),
    step(first + 3, expect.ATTACH_REQUEST(request), elapsed { from = first + 1, timer = T3411 }),
  }
end

return case {
  id = "9.2.1.1.23", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Abnormal case / Repeated rejects for network failures",
  rat = "eutran", attach = "eps", needs = { "lte", "switch_off_button" }, limit = minutes(20),
  clauses = { "24.301 5.5.1.2.6" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "After each of four rejects the device attaches again when T3411 runs out, with all that it had",
      steps = { 6, 10, 14, 18 } },
    { "2", "After the fifth it waits for T3402, and has no GUTI, TAI or key set", steps = { 22 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  retry(3, "network-failure", as_before),
  retry(7, "network-failure", as_before),
  retry(11, "congestion", as_before),
  retry(15, "congestion", {}),
  step(19, send.ATTACH_REJECT { cause = "congestion", protection = "none" }),
  step(20, release()),
  step(21, stand_by(T3402.seconds)),
  step(22, expect.ATTACH_REQUEST { identity = deleted, ksi = deleted, last_tai = deleted },
           elapsed { from = 20, timer = T3402, at_least = true }),
  step("23-36b1", register {}),
}
