-- The USIM counts as invalid in every tracking area and PLMN, until the device is switched off. This is the path with
-- no other radio access.
local TITLE = "Normal tracking area update / Rejected / "

local function invalid(id, title, cause)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Area update",
    title = title,
    rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(15),
    clauses = { "24.301 5.5.3.2.5" },
    cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, G = { tai = "001-02-1" } },
    preamble = idle { guti = GUTI_1 },
    requirements = {
      { "1", "The device does not attach in another tracking area, even when told to", steps = { 6, 8 } },
      { "2", "It does not attach in another PLMN", steps = { "10a", "12a" } },
      { "3", "Switched on again, it attaches with its IMSI", steps = { 18 } },
    },

    step(1, levels { A = "off", B = "serving" }),
    step(2, expect.TRACKING_AREA_UPDATE_REQUEST {}),
    step(3, send.TRACKING_AREA_UPDATE_REJECT { cause = cause }),
    step(4, release()),
    step(5, levels { A = "serving", B = "off" }),
    step(6, silence(seconds(90))),
    step(7, mmi.attach { may_refuse = true }),
    step(8, silence(seconds(90))),
    step("9a", levels { A = "off", G = "serving" }),
    step("10a", silence(seconds(90))),
    step("11a", mmi.attach { may_refuse = true }),
    step("12a", silence(seconds(90))),
    step(13, levels { G = "off" }),
    step(15, mmi.switch_off()),
    step(16, levels { A = "serving" }),
    step(17, mmi.switch_on()),
    step(18, expect.ATTACH_REQUEST { attach_type = "eps", identity = deleted }),
    step("19-32b1", register {}),
  }
end

return invalid("9.2.3.1.10", TITLE .. "IMSI invalid", "illegal-ue"),
  invalid("9.2.3.1.11", TITLE .. "Illegal ME", "illegal-me"),
  invalid("9.2.3.1.12", TITLE .. "EPS service not allowed", "eps-not-allowed")
