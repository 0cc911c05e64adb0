-- The case of the sample journal: it has a vector, and messages whose integrity a replay must verify.
return case {
  id = "sample", title = "EPS authentication and NAS security", rat = "eutran",

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST { identity = IMSI }),
  step(3, send.AUTHENTICATION_REQUEST {}),
  step(4, expect.AUTHENTICATION_RESPONSE {}),
  step(5, send.SECURITY_MODE_COMMAND {}),
  step(6, expect.SECURITY_MODE_COMPLETE {}),
}
