-- The device stays attached for EPS services, and makes no more combined updates.
local LAI = "001-01-1"

return case {
  id = "9.2.3.2.4", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined area update",
  title = "Combined tracking area update / Successful for EPS services only / CS domain not available",
  rat = "eutran", attach = "combined", needs = { "lte", "data_centric" }, limit = minutes(6),
  clauses = { "24.301 5.5.3.3.4.3" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1, tmsi = TMSI_1, lai = LAI },
  requirements = {
    { "1", "The device confirms the accept, and can be paged", steps = { 4, 7 } },
    { "2", "Its next update is for EPS services only", steps = { 9 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "combined" }),
  step(3, send.TRACKING_AREA_UPDATE_ACCEPT { result = "ta", guti = GUTI_2, cause = "cs-domain-not-available",
                                             lai = absent }),
  step(4, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
  step(5, release()),
  step("5A", silence(seconds(15))),
  step(7, answers_page(GUTI_2)),
  step(8, levels { A = "serving", B = "off" }),
  step(9, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta" }),
  step(10, send.TRACKING_AREA_UPDATE_ACCEPT { result = "ta", guti = GUTI_1 }),
  step(11, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
}
