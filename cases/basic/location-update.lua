-- 24.008 4.4.4 and 4.3.1: a TMSI is confirmed, whether it comes in a command or in the accept.
return case {
  id = "basic/location-update", title = "Location update, with TMSI reallocation",
  needs = { "gsm" }, limit = minutes(5),
  -- With ATT set, a device updates at switch-on whatever it has stored.
  cells = { A = { rai = RAI_1, gprs = false, att = true } },
  preamble = switched_off(),

  step(1, mmi.switch_on()),
  step(2, expect.LOCATION_UPDATING_REQUEST { update_type = one_of("normal", "imsi-attach") }),
  step(3, send.LOCATION_UPDATING_ACCEPT { identity = TMSI_2 }),
  step(4, expect.TMSI_REALLOCATION_COMPLETE {}),
  step(5, send.TMSI_REALLOCATION_COMMAND { identity = TMSI_1 }),
  step(6, expect.TMSI_REALLOCATION_COMPLETE {}),
  step(7, send.MM_IDENTITY_REQUEST { identity_type = "tmsi" }),
  step(8, expect.MM_IDENTITY_RESPONSE { identity = TMSI_1 }),
  step(9, release()),
}
