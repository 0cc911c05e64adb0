-- 24.301 5.5.1, 5.4.2 and 5.4.3.
return case {
  id = "basic/eps-attach", title = "EPS attach, with authentication and NAS security",
  rat = "eutran", needs = { "lte" }, limit = minutes(5),
  cells = { A = { tai = TAI_1 } },
  preamble = switched_off(),

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST { attach_type = one_of("eps", "combined") }),
  step(3, send.AUTHENTICATION_REQUEST {}),
  step(4, expect.AUTHENTICATION_RESPONSE {}),
  step(5, send.SECURITY_MODE_COMMAND {}),
  step(6, expect.SECURITY_MODE_COMPLETE {}),
  step(7, accept_eps_attach { guti = GUTI_1 }),
}
