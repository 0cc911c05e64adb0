-- The security mode accepts the request. The SS refuses the PDP context that follows.
return case {
  id = "24.008/service-accept", spec = "24.008", source = "24.008 V15.8.0", group = "Service and paging",
  title = "Service request / Accepted",
  rat = "utran", needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.13.1", "24.008 4.7.13.3" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "With something to send the device asks for a signalling connection, and uses it once that is secure",
      steps = { 2, 4 } },
  },

  step(1, mmi.send_data()),
  step(2, expect.SERVICE_REQUEST { service_type = "signalling", identity = PTMSI_1 }),
  step(3, establish_security()),
  step(4, expect.ACTIVATE_PDP_CONTEXT_REQUEST {}),
  step(5, send.ACTIVATE_PDP_CONTEXT_REJECT {}, release()),
}
