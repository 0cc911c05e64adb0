-- An accept gives a TMSI, keeps it, or takes it away.
return case {
  id = "24.008/location-update-accept", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "Location update / Accepted",
  rat = { "geran", "utran" }, needs = { "cs" }, limit = minutes(10),
  clauses = { "24.008 4.4.1", "24.008 4.4.4.6" },
  cells = { A = { rai = RAI_1, gprs = false, att = true }, B = { rai = RAI_3, gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "In a new location area the device updates, with its TMSI and the old LAI", steps = { 2, 6 } },
    { "2", "A new TMSI replaces the old one", steps = { 3, 4 } },
    { "3", "Given none, it keeps the one that it has", steps = { 7 } },
    { "4", "Given its IMSI, it deletes the TMSI", steps = { 10, 11 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, location_update { update_type = "normal", identity = TMSI_1, lai = "001-01-1", new_tmsi = TMSI_2 }),
  step(3, ignores_call(TMSI_1)),
  step(4, answers_call(TMSI_2)),
  step(5, levels { B = "off", A = "serving" }),
  step(6, location_update { identity = TMSI_2, lai = "001-01-2" }),
  step(7, answers_call(TMSI_2)),
  step(8, levels { A = "off", B = "serving" }),
  step(9, expect.LOCATION_UPDATING_REQUEST {}, establish_security "cs",
          send.LOCATION_UPDATING_ACCEPT { identity = IMSI },
          may(seconds(2), expect.TMSI_REALLOCATION_COMPLETE {}), release()), -- 4.4.4.6 neither asks for nor forbids it
  step(10, ignores_call(TMSI_2)),
  step(11, answers_call(IMSI, { identity = IMSI })),
}
