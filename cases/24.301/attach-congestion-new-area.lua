-- Only another PLMN ends the wait.
local t3346 = timer("T3346", minutes(5))

return case {
  id = "24.301/attach-congestion-new-area", spec = "24.301", source = "24.301 V15.8.0", group = "Attach",
  title = "Attach / Rejected / Congestion, and then a new tracking area",
  rat = "eutran", needs = { "ps", "release 10" }, limit = minutes(12),
  clauses = { "24.301 5.5.1.2.6", "24.301 5.3.9" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = { { "1", "In another tracking area of the PLMN the device still waits for T3346", steps = { 5 } } },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, reject.ATTACH_REJECT { cause = "congestion", t3346 = t3346.seconds }),
  step(4, levels { A = "off", B = "serving" }),
  step(5, expect.ATTACH_REQUEST {}, elapsed { from = 3, timer = t3346 }),
  step(6, register {}),
}
