-- 24.008 4.3.4.
return case {
  id = "basic/imsi-detach", title = "IMSI detach at switch-off",
  needs = { "gsm", "switch_off_button" }, limit = minutes(5),
  -- With ATT set, a device updates at switch-on whatever it has stored.
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = switched_off(),

  step(1, mmi.switch_on()),
  step(2, location_update { new_tmsi = TMSI_1 }),
  step(3, wait(seconds(3))),
  step(4, mmi.switch_off()),
  step(5, expect.IMSI_DETACH_INDICATION { identity = TMSI_1 }),
  step(6, release()),
}
