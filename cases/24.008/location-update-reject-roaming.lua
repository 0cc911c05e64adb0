-- The device keeps its TMSI and LAI, and forgets the ban at switch-off. Before Release 99 it deleted them.
return case {
  id = "24.008/location-update-reject-roaming", spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
  title = "Location update / Rejected / Roaming not allowed in this location area",
  rat = { "geran", "utran" }, needs = { "cs", "roaming", "release 4" }, limit = minutes(10),
  clauses = { "24.008 4.4.4.7", "24.008 4.4.1" },
  cells = { A = { rai = "001-02-1-1", gprs = false, att = true },
            B = { rai = "001-02-2-1", gprs = false, att = true } },
  preamble = location_updated { tmsi = TMSI_1 },
  requirements = {
    { "1", "The device does not try again in the area", steps = { 4 } },
    { "2", "Elsewhere it updates, with its TMSI and LAI", steps = { 6 } },
    { "3", "Switching off empties its list", steps = { 10 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, expect.LOCATION_UPDATING_REQUEST {}),
  step(3, reject.LOCATION_UPDATING_REJECT { cause = "roaming-not-allowed" }),
  step(4, silence(seconds(30))),
  step(5, levels { B = "off", A = "serving" }),
  step(6, location_update { update_type = "normal", identity = TMSI_1, lai = "001-02-1" }),
  step(7, mmi.switch_off(), when(pics.switch_off_button, expect.IMSI_DETACH_INDICATION {}), release()),
  step(8, wait(seconds(5)), levels { A = "off", B = "serving" }),
  step(9, mmi.switch_on()),
  step(10, location_update {}),
}
