-- The wait holds only in the PLMN that asked for it, and in those that are equivalent.
local t3346 = timer("T3346", minutes(30))

return case {
  id = "24.301/attach-congestion-other-plmn", spec = "24.301", source = "24.301 V15.8.0", group = "Attach",
  title = "Attach / Rejected / Congestion, and then another PLMN",
  rat = "eutran", needs = { "ps", "roaming", "release 10" }, limit = minutes(10),
  clauses = { "24.301 5.3.9" },
  cells = { A = { tai = "001-02-1" }, B = { tai = TAI_1 } },
  preamble = idle_updated { guti = guti("001-02", GUTI_1) },
  requirements = { { "1", "In another PLMN the device does not wait for T3346", steps = { 5 } } },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, reject.ATTACH_REJECT { cause = "congestion", t3346 = t3346.seconds }),
  step(4, levels { A = "off", B = "serving" }),
  step(5, expect.ATTACH_REQUEST {}),
  step(6, register {}),
}
