-- The device asks for non-GPRS services again each time T3311 runs out.
local combined = one_of("combined", "while-imsi-attached")
local retry = expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "combined-imsi-attach" }

return case {
  id = "24.008/combined-attach-msc-unreachable", spec = "24.008", source = "24.008 V15.8.0", group = "Combined attach",
  title = "Combined attach / GPRS services only / MSC temporarily not reachable",
  rat = { "geran", "utran" }, needs = { "cs_and_ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.3.2.3.2", "24.008 4.7.5.2.3.2" },
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle_updated { ptmsi = PTMSI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "After cause 16 and cause 17 the device makes a combined update with IMSI attach when T3311 runs out",
      steps = { 5, 7 } },
    { "2", "It then answers a page for a call", steps = { 9 } },
  },

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = combined }),
  step(3, establish_security(), send.ATTACH_ACCEPT { result = "gprs", cause = "msc-not-reachable" }),
  step(4, on_umts(release())),
  step(5, retry, elapsed { from = 3, timer = T3311 }),
  step(6, accept_update { result = "ra", cause = "network-failure" }),
  step(7, retry, elapsed { from = 6, timer = T3311 }),
  step(8, accept_update { result = "combined", identity = TMSI_2 }),
  step(9, answers_call(TMSI_2)),
}
