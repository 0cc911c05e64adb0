-- What an accept leaves out stays as it was.
local t3412 = timer("T3412", minutes(1))
local periodic = expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "periodic" }

return case {
  id = "24.301/update-accept-bare", spec = "24.301", source = "24.301 V15.8.0", group = "Area update",
  title = "Tracking area update / Accepted with no TAI list and no T3412",
  rat = "eutran", attach = "eps", needs = { "ps" }, limit = minutes(8),
  clauses = { "24.301 5.5.3.2.4" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1, tai = "001-01-1 001-01-2", t3412 = t3412.seconds },
  requirements = {
    { "1", "The device keeps its value of T3412", steps = { 3 } },
    { "2", "It keeps its TAI list", steps = { 6, 7 } },
  },

  step(1, periodic),
  step(2, send.TRACKING_AREA_UPDATE_ACCEPT { tai = absent, t3412 = absent }, release()),
  step(3, periodic, elapsed { from = 2, timer = t3412 }),
  step(4, send.TRACKING_AREA_UPDATE_ACCEPT { tai = absent, t3412 = "off" }, release()),
  step(5, levels { A = "off", B = "serving" }),
  step(6, silence(seconds(30))),
  step(7, answers_page(GUTI_1)),
}
