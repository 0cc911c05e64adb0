-- Lets five attaches fail and the sixth succeed with steps that check next to nothing, so that the general rules judge.
local attempt = expect.ATTACH_REQUEST {}

return case {
  id = "tour/lte", rat = "eutran", limit = minutes(10),
  cells = { A = { tai = TAI_1 } },
  preamble = idle_updated { guti = GUTI_1, t3402 = minutes(1) },

  step(1, mmi.switch_on(), attempt, release()),
  step(2, attempt, release(), attempt, release(), attempt, release(), attempt, release()),
  step(3, attempt),
  step(4, complete_eps_attach { guti = GUTI_2 }),
}
