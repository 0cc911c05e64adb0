-- Detached with no cause, the device deletes its identities and waits for T3402. Older texts are not known to demand
-- that.
local t3402 = timer("T3402", minutes(2))

return case {
  id = "9.2.2.2.14", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "NW initiated detach / Abnormal case / EMM cause not included",
  rat = "eutran", needs = { "lte", "roaming", "release 11" }, limit = minutes(10),
  clauses = { "24.301 5.5.2.3.4" },
  cells = { I = { tai = "002-101-1" } },
  preamble = attached { guti = guti("002-101", GUTI_1), t3402 = t3402.seconds },
  requirements = { { "1", "The device waits for T3402, and attaches with nothing but its IMSI", steps = { 4 } } },

  step(1, send.DETACH_REQUEST { detach_type = "no-reattach", cause = absent }),
  step(2, expect.DETACH_ACCEPT {}),
  step(3, release()),
  step(4, expect.ATTACH_REQUEST { identity = deleted, ksi = deleted, last_tai = deleted },
          elapsed { from = 2, timer = t3402, at_least = true }),
  step("5-18b1", register {}),
}
