-- The request is repeated four times, and then the device detaches locally.
local detach = expect.DETACH_REQUEST { power_off = false }

return case {
  id = "24.301/detach-unanswered", spec = "24.301", source = "24.301 V15.8.0", group = "Detach",
  title = "Detach / Abnormal case / T3421 time-out",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.2.4" },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "The device repeats its request four times, each when T3421 runs out", steps = { 3, 4, 5, 6 } },
    { "2", "It then gives up, and is detached", steps = { 7, 8 } },
  },

  step(1, mmi.detach()),
  step(2, detach),
  step(3, detach, elapsed { from = 2, timer = T3421 }),
  step(4, detach, elapsed { from = 3, timer = T3421 }),
  step(5, detach, elapsed { from = 4, timer = T3421 }),
  step(6, detach, elapsed { from = 5, timer = T3421 }),
  step(7, silence(seconds(40)), release()),
  step(8, ignores_page(GUTI_1)),
}
