-- A network detach of either type ends a service request. This is the path without CS fallback.
return case {
  id = "9.3.1.17", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Service and paging",
  title = "Service request / Abnormal case / Procedure collision",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.6.1.6" },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "The device accepts a detach that asks for a new attach, and attaches", steps = { 4, 6 } },
    { "2", "It accepts one that does not", steps = { 17 } },
  },

  step(1, page.ps(GUTI_1)),
  step(2, establishment_cause "mt-access", expect.SERVICE_REQUEST {}),
  step(3, send.DETACH_REQUEST { detach_type = "reattach" }),
  step(4, expect.DETACH_ACCEPT {}),
  step("5a1-5a2", await_reattach()),
  step(6, expect.ATTACH_REQUEST {}),
  step("14A1-14A14b1", register { guti = GUTI_1 }),
  step("15b1", page.ps(GUTI_1)),
  step("15b2", establishment_cause "mt-access", expect.SERVICE_REQUEST { ksi = kept }),
  step(16, send.DETACH_REQUEST { detach_type = "no-reattach", cause = "illegal-ue" }),
  step(17, expect.DETACH_ACCEPT {}),
  step(18, release()),
}
