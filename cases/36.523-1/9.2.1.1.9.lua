-- The USIM counts as invalid in every tracking area and PLMN, until the device is switched off.
local function invalid(id, title, cause)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
    title = title,
    rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(10),
    clauses = { "24.301 5.5.1.2.5" },
    cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" }, G = { tai = "001-02-1" } },
    preamble = idle_updated { guti = GUTI_1 },
    requirements = {
      { "1", "The device does not attach in another tracking area, even when told to", steps = { 7, 9 } },
      { "2", "It answers no page", steps = { 11 } },
      { "3", "It does not attach in another PLMN", steps = { "12a2", "12a4" } },
      { "4", "Switched on again, it attaches with no GUTI and no last visited TAI", steps = { 19 } },
    },

    step(1, levels { A = "serving" }),
    step(2, mmi.switch_on()),
    step(3, expect.ATTACH_REQUEST {}),
    step("3A-3D", establish_security()),
    step(4, send.ATTACH_REJECT { cause = cause }),
    step(5, release()),
    step(6, levels { A = "off", B = "serving" }),
    step(7, silence(seconds(30))),
    step(8, mmi.attach { may_refuse = true }),
    step(9, silence(seconds(30))),
    step(11, ignores_page(GUTI_1, seconds(3.3))),
    step("12a1", levels { B = "off", G = "serving" }),
    step("12a2", silence(seconds(30))),
    step("12a3", mmi.attach { may_refuse = true }),
    step("12a4", silence(seconds(30))),
    step(16, mmi.switch_off()),
    step("16A", levels { B = "serving", G = "off" }),
    step(17, mmi.switch_on()),
    step(19, expect.ATTACH_REQUEST { identity = deleted, last_tai = deleted }),
    step("20-33b1", register {}),
  }
end

return invalid("9.2.1.1.9", "Attach / Rejected / IMSI invalid", "illegal-ue"),
  invalid("9.2.1.1.10", "Attach / Rejected / Illegal ME", "illegal-me")
