-- 44.018 3.3.2: the device answers to its own TMSI, and to no other.
return case {
  id = "basic/cs-paging", title = "Paging for a call",
  needs = { "gsm" }, limit = minutes(5),
  -- With ATT set, a device updates at switch-on whatever it has stored.
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = switched_off(),

  step(1, mmi.switch_on()),
  step(2, location_update { new_tmsi = TMSI_1 }),
  step(3, page.cs(TMSI_2)),
  step(4, no_response(seconds(5))),
  step(5, page.cs(TMSI_1)),
  step(6, expect.PAGING_RESPONSE { identity = TMSI_1 }),
  step(7, release()),
}
