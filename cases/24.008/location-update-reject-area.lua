-- The device does not update where the cause has forbidden that.
local TITLE = "Location update / Rejected / "

local function forbidden(id, title, cause, barred, allowed)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Location update",
    title = title,
    rat = { "geran", "utran" }, needs = { "cs", "roaming" }, limit = minutes(10),
    clauses = { "24.008 4.4.4.7", "24.008 4.4.1" },
    cells = { A = { rai = "001-02-3-1", gprs = false, att = true },
              B = { rai = "001-02-1-1", gprs = false, att = true },
              C = { rai = barred, gprs = false, att = true }, D = { rai = allowed, gprs = false, att = true } },
    preamble = location_updated { tmsi = TMSI_1 },
    requirements = {
      { "1", "The device does not try again there, nor in another cell of that kind", steps = { 4, 6 } },
      { "2", "Elsewhere it updates, with no TMSI, no LAI and no key", steps = { 8 } },
    },

    step(1, levels { A = "off", B = "serving" }),
    step(2, expect.LOCATION_UPDATING_REQUEST {}),
    step(3, reject.LOCATION_UPDATING_REJECT { cause = cause }),
    step(4, silence(seconds(30))),
    step(5, levels { B = "off", C = "serving" }),
    step(6, silence(seconds(30))),
    step(7, levels { C = "off", D = "serving" }),
    step(8, location_update { update_type = "normal", identity = deleted, lai = deleted, cksn = deleted,
                              new_tmsi = TMSI_2 }),
  }
end

return forbidden("24.008/location-update-reject-plmn", TITLE .. "PLMN not allowed", "plmn-not-allowed", "001-02-2-1",
    "003-01-1-1"),
  forbidden("24.008/location-update-reject-la", TITLE .. "Location area not allowed", "la-not-allowed", "001-02-1-1",
    "001-02-2-1")
