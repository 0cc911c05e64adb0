-- The device attaches again with its GUTI, and is accepted under the context that it had.
return case {
  id = "9.2.2.2.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "NW initiated detach / Re-attach required",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.3.2" },
  preamble = attached { guti = GUTI_1 },
  requirements = {
    { "1", "The device accepts the detach", steps = { 2 } },
    { "2", "It attaches again with its GUTI and its security context", steps = { 4, 6 } },
  },

  step(1, send.DETACH_REQUEST { detach_type = "reattach" }),
  step(2, expect.DETACH_ACCEPT {}),
  step(3, release(), when(not pics.auto_reattach, mmi.attach())),
  step(4, expect.ATTACH_REQUEST { identity = GUTI_1, ksi = kept, last_tai = present }),
  step("4Ba1-4D", esm_information()),
  step(5, send.ATTACH_ACCEPT { guti = GUTI_2 }),
  step(6, attach_complete()),
  step("7a1-9b1", release()),
}
