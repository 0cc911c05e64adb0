-- The forbidden tracking areas go with the USIM.
return case {
  id = "24.301/forbidden-area-sim-removal", spec = "24.301", source = "24.301 V15.8.0", group = "Attach",
  title = "Attach / Rejected / Tracking area not allowed, and then the USIM is removed",
  rat = "eutran", needs = { "ps", "sim_removal" }, limit = minutes(6),
  clauses = { "24.301 5.3.2" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "The device keeps out of the area", steps = { 4 } },
    { "2", "Once its USIM has been out, it attaches there", steps = { 7 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, reject.ATTACH_REJECT { cause = "ta-not-allowed" }),
  step(4, silence(seconds(30))),
  step(5, mmi.remove_sim(), wait(seconds(5))),
  step(6, mmi.insert_sim()),
  step(7, expect.ATTACH_REQUEST {}),
  step(8, register {}),
}
