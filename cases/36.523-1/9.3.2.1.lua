-- The device answers to its own S-TMSI, and to no other.
return case {
  id = "9.3.2.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Service and paging",
  title = "Paging procedure",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.6.2.2.1", "24.301 5.3.1.1" },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "The device ignores a page for another S-TMSI", steps = { "0-0A" } },
    { "2", "It answers its own with a service request, on a connection for that S-TMSI", steps = { 2, "2B" } },
  },

  step("0-0A", ignores_page(GUTI_2, seconds(5))),
  step(1, page.ps(GUTI_1)),
  step(2, establishment_cause "mt-access"),
  step("2B", expect.SERVICE_REQUEST { ksi = kept, s_tmsi = present }),
  step("4-7", start_security()),
}
