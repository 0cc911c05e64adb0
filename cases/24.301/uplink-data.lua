-- The device has something to send.
return case {
  id = "24.301/uplink-data", spec = "24.301", source = "24.301 V15.8.0", group = "Service and paging",
  title = "Service request / For user data",
  rat = "eutran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.301 5.6.1.1", "24.301 5.6.1.2" },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device sends a service request, on a connection for data", steps = { 2, 3 } } },

  step(1, mmi.send_data()),
  step(2, establishment_cause "mo-data"),
  step(3, expect.SERVICE_REQUEST { ksi = kept, s_tmsi = present }),
  step(4, start_security()),
  step(5, release()),
}
