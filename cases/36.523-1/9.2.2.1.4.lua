-- After an IMSI detach the device is still attached for EPS services.
return case {
  id = "9.2.2.1.4", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "UE initiated detach / Detach for non-EPS services",
  rat = "eutran", attach = "combined", needs = { "lte", "cs_detach" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.2.1", "24.301 5.5.2.2.3" },
  cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
  preamble = idle { guti = GUTI_1, tmsi = TMSI_1 },
  requirements = {
    { "1", "The device detaches its IMSI alone", steps = { 2 } },
    { "2", "It stays attached, and updates for EPS services only", steps = { 5 } },
  },

  step(1, mmi.detach_cs()),
  step(2, establishment_cause "mo-signalling",
          expect.DETACH_REQUEST { detach_type = "imsi", power_off = false, identity = GUTI_1 }),
  step(3, send.DETACH_ACCEPT {}),
  step("3A", release()),
  step(4, levels { A = "off", B = "serving" }),
  step(5, expect.TRACKING_AREA_UPDATE_REQUEST { update_type = "ta" }),
  step(6, send.TRACKING_AREA_UPDATE_ACCEPT { result = "ta", guti = GUTI_2 }),
  step(7, expect.TRACKING_AREA_UPDATE_COMPLETE {}),
}
