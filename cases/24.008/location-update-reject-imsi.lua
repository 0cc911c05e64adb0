-- The SIM counts as invalid until the device is switched off.
return case {
  id = "24.008/location-update-reject-imsi", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "Location update / Rejected / IMSI unknown in HLR",
  rat = { "geran", "utran" }, needs = { "cs", "trusted_rejects" }, limit = minutes(8),
  clauses = { "24.008 4.4.4.7" },
  cells = { A = { rai = RAI_1, gprs = false, att = true }, B = { rai = RAI_3, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "The device answers no page, and does not update in another area", steps = { 4, 6 } },
    { "2", "It goes off without a detach", steps = { 8 } },
    { "3", "Switched on again, it has no TMSI, no LAI and no key", steps = { 10 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.LOCATION_UPDATING_REQUEST {}),
  step(3, reject.LOCATION_UPDATING_REJECT { cause = "imsi-unknown" }),
  step(4, ignores_call(IMSI)),
  step(5, levels { B = "off", A = "serving" }),
  step(6, silence(seconds(30))),
  step(7, mmi.switch_off()),
  step(8, silence(seconds(10))),
  step(9, mmi.switch_on()),
  step(10, location_update { update_type = "normal", identity = deleted, lai = deleted, cksn = deleted,
                             new_tmsi = TMSI_2 }),
}
