-- The request is repeated four times, and then the device leaves non-GPRS services alone.
local detach = expect.DETACH_REQUEST { detach_type = "imsi", power_off = false }

return case {
  id = "24.008/detach-imsi-unanswered", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "Combined detach / IMSI detach / T3321 time-out",
  rat = { "geran", "utran" }, needs = { "cs_and_ps", "cs_detach" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.1.4" },
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device repeats its request four times, each when T3321 runs out", steps = { 3, 4, 5, 6 } },
    { "2", "It then gives up, and answers a GPRS page but none for a call", steps = { 7, 8, 9 } },
  },

  step(1, mmi.detach_cs()),
  step(2, detach),
  step(3, detach, elapsed { from = 2, timer = T3321 }),
  step(4, detach, elapsed { from = 3, timer = T3321 }),
  step(5, detach, elapsed { from = 4, timer = T3321 }),
  step(6, detach, elapsed { from = 5, timer = T3321 }),
  step(7, silence(seconds(50)), on_umts(release())),
  step(8, ignores_call(TMSI_1)),
  step(9, answers_page(PTMSI_1)),
}
