-- The device backs off for as long as a protected reject says, even over a switch-off.
local t3346 = timer("T3346", minutes(5))
local refuse = reject.ATTACH_REJECT { cause = "congestion", t3346 = t3346.seconds }

return case {
  id = "24.301/attach-congestion", spec = "24.301", source = "24.301 V15.8.0", group = "Attach",
  title = "Attach / Rejected / Congestion",
  rat = "eutran", needs = { "ps", "release 10", "switch_off_button" }, limit = minutes(20),
  clauses = { "24.301 5.5.1.2.5", "24.301 5.3.9" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "The device waits for T3346, and keeps its GUTI", steps = { 4 } },
    { "2", "A switch-off does not shorten the wait", steps = { 8 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, refuse),
  step(4, expect.ATTACH_REQUEST { identity = GUTI_1 }, elapsed { from = 3, timer = t3346 }),
  step(5, refuse),
  step(6, mmi.switch_off()),
  step(7, mmi.switch_on()),
  step(8, expect.ATTACH_REQUEST {}, elapsed { from = 5, timer = t3346, at_least = true }),
  step(9, register {}),
}
