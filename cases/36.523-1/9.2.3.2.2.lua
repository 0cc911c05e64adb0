-- The USIM counts as invalid for non-EPS services, so the next attach is for EPS services only.
local LAI = "001-01-1"
local has_tmsi = one_of(absent, "valid")

return case {
  id = "9.2.3.2.2", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined area update",
  title = "Combined tracking area update / Successful for EPS services only / IMSI unknown in HSS",
  rat = "eutran", attach = "combined", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.3.4.3" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1, tmsi = TMSI_1, lai = LAI },
  requirements = { { "1", "The device stays attached for EPS services, and asks for no others", steps = { 6, 10 } } },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined", identity = GUTI_1, lai = LAI,
                                                last_tai = TAI_1,
                                                tmsi_status = has_tmsi }),
  step(3, send.TRACKING_AREA_UPDATE_ACCEPT { result = "ta", guti = GUTI_2, cause = "imsi-unknown", lai = absent }),
  step("3A", expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(4, release()),
  step(5, page.ps(GUTI_2)),
  step(6, establishment_cause "mt-access", expect.SERVICE_REQUEST {}),
  step(7, send.DETACH_REQUEST { detach_type = "reattach" }),
  step(8, expect.DETACH_ACCEPT {}),
  step(9, release()),
  step("9a", when(not pics.auto_reattach, mmi.attach())),
  step(10, expect.ATTACH_REQUEST { attach_type = "eps" }),
  step("11-23b1", register { guti = GUTI_2 }),
}
