-- The device deletes its identities and waits for T3302. Older texts are not known to demand that.
local t3302 = timer("T3302", minutes(2))

return case {
  id = "24.008/network-detach-no-cause", spec = "24.008", source = "24.008 V15.8.0", group = "Detach",
  title = "Network detach / Re-attach not required / No cause",
  rat = { "geran", "utran" }, needs = { "ps", "release 11" }, limit = minutes(6),
  clauses = { "24.008 4.7.4.2.2" },
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = attached { ptmsi = PTMSI_1, signature = SIG_1, t3302 = t3302.seconds },
  requirements = {
    { "1", "The device accepts the detach", steps = { 2 } },
    { "2", "It waits for T3302, and has no P-TMSI, signature, RAI or GPRS key", steps = { 4 } },
  },

  step(1, send.DETACH_REQUEST { detach_type = "no-reattach" }),
  step(2, expect.DETACH_ACCEPT {}),
  step(3, on_umts(release())),
  step(4, expect.ATTACH_REQUEST { identity = deleted, signature = deleted, rai = deleted, cksn = deleted },
          elapsed { from = 1, timer = t3302 }),
  step(5, register { ptmsi = PTMSI_2 }),
}
