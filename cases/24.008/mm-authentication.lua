-- After a reject the SIM counts as invalid until the device is switched off.
return case {
  id = "24.008/mm-authentication", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "MM authentication / Accepted, then rejected by the network",
  rat = { "geran", "utran" }, needs = { "cs" }, limit = minutes(6),
  clauses = { "24.008 4.3.2.2", "24.008 4.3.2.4", "24.008 4.3.2.5" },
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "The device computes the right response, and stores the number of the key", steps = { 4, 7 } },
    { "2", "After a reject it answers no page", steps = { 10 } },
    { "3", "Switched on again, it has no TMSI, no LAI and no key", steps = { 13 } },
  },

  step(1, page.cs(TMSI_1)),
  step(2, expect.PAGING_RESPONSE {}),
  step(3, send.MM_AUTHENTICATION_REQUEST { cksn = 3 }),
  step(4, expect.MM_AUTHENTICATION_RESPONSE {}),
  step(5, release()),
  step(6, page.cs(TMSI_1)),
  step(7, expect.PAGING_RESPONSE { cksn = 3 }),
  step(8, send.MM_AUTHENTICATION_REQUEST {}, expect.MM_AUTHENTICATION_RESPONSE {}),
  step(9, send.MM_AUTHENTICATION_REJECT {}, release()),
  step(10, ignores_call(IMSI)),
  step(11, mmi.switch_off()),
  step(12, wait(seconds(5)), mmi.switch_on()),
  step(13, location_update { update_type = "normal", identity = deleted, lai = deleted, cksn = deleted,
                             new_tmsi = TMSI_2 }),
}
