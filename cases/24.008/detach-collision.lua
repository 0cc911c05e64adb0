-- The network's detach crosses the device's own.
local detach = expect.DETACH_REQUEST { detach_type = "gprs", power_off = false }

return case {
  id = "24.008/detach-collision", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "GPRS detach / Abnormal case / Detach procedure collision",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.1.4" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = { { "1", "The device accepts the network's detach, and is detached", steps = { 4, 6 } } },

  step(1, mmi.detach()),
  step(2, detach),
  step(3, on_umts(establish_security()), -- or on a new connection the request must be ignored (24.008 4.1.1.1.1)
          send.DETACH_REQUEST { detach_type = "no-reattach", cause = "gprs-not-allowed" }),
  step(4, expect.DETACH_ACCEPT {}),
  step(5, on_umts(release())),
  step(6, ignores_page(PTMSI_1)),
}
