-- Paged by its IMSI, the device starts afresh, and then goes by the GUTI that it is given.
return case {
  id = "9.2.1.1.2", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Success / With IMSI / GUTI reallocation",
  rat = "eutran", attach = "eps", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.6.2.2.2", "24.301 5.5.1.2.4" },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "Paged by its IMSI, the device deletes its GUTI and last visited TAI, and attaches", steps = { 2 } },
    { "2", "It uses the new GUTI", steps = { "10:identity" } },
  },

  step(1, page.ps(IMSI)),
  step("1a", when(not pics.auto_reattach, mmi.attach())),
  step(2, expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted }),
  step("6B-6H", establish_security(), esm_information()),
  step(7, send.ATTACH_ACCEPT { guti = GUTI_2 }),
  step("8A-8Ac1", attach_complete()),
  step(9, mmi.detach()),
  step(10, expect.DETACH_REQUEST { detach_type = "eps", power_off = false, identity = GUTI_2 }),
  step(11, send.DETACH_ACCEPT {}),
  step(12, release()),
}
