-- The device backs off for as long as a protected reject says, and for 15 to 30 minutes after one that is not
-- protected.
local t3346 = timer("T3346", minutes(2))

return case {
  id = "24.008/attach-congestion", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Rejected / Congestion",
  rat = "utran", needs = { "ps", "release 10" }, limit = minutes(40),
  clauses = { "24.008 4.7.3.1.4", "24.008 4.1.1.7" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "The device waits for the T3346 of a protected reject, and keeps its P-TMSI", steps = { 4 } },
    { "2", "It does not trust that of an unprotected one", steps = { 6 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, reject.ATTACH_REJECT { cause = "congestion", t3346 = t3346.seconds }),
  step(4, expect.ATTACH_REQUEST { identity = PTMSI_1 }, elapsed { from = 3, timer = t3346 }),
  step(5, send.ATTACH_REJECT { cause = "congestion", t3346 = t3346.seconds }, release()),
  step(6, expect.ATTACH_REQUEST {}, elapsed { from = 5, timer = timer("T3346", minutes(15)), at_least = true }),
  step(7, register {}),
}
