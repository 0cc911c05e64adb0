-- 24.008 4.7.3.1, 4.7.7 and 4.7.8.
return case {
  id = "basic/gprs-attach", title = "GPRS-only attach, with identity and authentication",
  needs = { "gprs" }, limit = minutes(5),
  -- In network operation mode II, GPRS has an attach of its own and calls have their location update.
  cells = { A = { rai = RAI_1, nmo = 2 } },
  background = { location_update {} },
  preamble = switched_off(),

  step(1, mmi.switch_on { attach = true }),
  step(2, expect.ATTACH_REQUEST { attach_type = "gprs" }),
  step(3, send.IDENTITY_REQUEST { identity_type = "imsi" }),
  step(4, expect.IDENTITY_RESPONSE { identity = IMSI }),
  step(5, send.AUTHENTICATION_AND_CIPHERING_REQUEST {}),
  step(6, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
  step(7, send.ATTACH_ACCEPT { result = "gprs", ptmsi = PTMSI_1, rai = RAI_1 }),
  step(8, expect.ATTACH_COMPLETE {}),
}
