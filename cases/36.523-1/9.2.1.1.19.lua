-- Of four accepts only the last is properly protected. An MME starts the security of the radio link with the bearer, so
-- that comes at step 13.
local LAST_GUTI = "guti:001-01-1-1-44445678"
local unprotected = send.ATTACH_ACCEPT { guti = GUTI_2, protection = "none" }

return case {
  id = "9.2.1.1.19", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Abnormal case / Failure due to non integrity protection",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 4.4.4.2" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "The device discards an unprotected accept, before and after a security mode", steps = { 4, 10 } },
    { "2", "It discards one with a wrong MAC", steps = { 12 } },
    { "3", "It takes a protected one, and the GUTI of no other", steps = { 14, 16 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step("2Ba1-2D", esm_information()),
  step(3, unprotected),
  step(4, silence(seconds(3))),
  step("5-8", establish_security()),
  step(9, unprotected),
  step(10, silence(seconds(3))),
  step(11, send.ATTACH_ACCEPT { guti = "guti:001-01-1-1-33345678", protection = "wrong-mac" }),
  step(12, silence(seconds(3))),
  step(13, still_running { from = 2, timer = T3410 }, send.ATTACH_ACCEPT { guti = LAST_GUTI }),
  step(14, attach_complete()),
  step("14A1a1-14A3b1", release()),
  step(16, answers_page(LAST_GUTI)),
}
