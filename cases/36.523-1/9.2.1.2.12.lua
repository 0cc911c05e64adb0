-- The device asks for no EPS service in the PLMN until it is switched off, or its user selects that.
local request = expect.ATTACH_REQUEST { attach_type = "combined" }
local afresh = expect.ATTACH_REQUEST { attach_type = "combined", identity = deleted, last_tai = deleted }
local refuse = send.ATTACH_REJECT { cause = "eps-not-allowed-in-plmn" }

return case {
  id = "9.2.1.2.12", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Combined attach",
  title = "Combined attach / Rejected / EPS services not allowed in this PLMN",
  rat = "eutran", attach = "combined", needs = { "lte", "roaming", "manual_selection" }, limit = minutes(15),
  clauses = { "24.301 5.5.1.3.5" },
  cells = { G = { tai = "001-02-1" }, H = { tai = "001-02-2" }, I = { tai = "002-101-1" } },
  preamble = idle_updated { guti = guti("001-02", GUTI_1), tmsi = TMSI_1 },
  requirements = {
    { "1", "The device keeps out of every tracking area of the PLMN", steps = { 6, 8 } },
    { "2", "It makes a combined attach in another PLMN, with no GUTI and no last visited TAI", steps = { 10 } },
    { "3", "Switching off lifts the ban", steps = { 27 } },
    { "4", "So does a manual selection", steps = { 31 } },
  },

  step(1, levels { G = "serving" }),
  step(2, mmi.switch_on()),
  step(3, request),
  step("3A-3D", establish_security()),
  step(4, refuse),
  step(5, release()),
  step(6, silence(seconds(90))),
  step(7, levels { G = "off", H = "serving" }),
  step(8, silence(seconds(90))),
  step(9, levels { H = "off", I = "serving" }),
  step(10, afresh),
  step("11-23", register {}),
  step(24, power_off { detach_type = "combined" }),
  step(25, levels { G = "serving", I = "off" }),
  step(26, mmi.switch_on()),
  step(27, request),
  step("27A-27D", establish_security()),
  step(28, refuse),
  step(29, release()),
  step(30, mmi.select_plmn "001-02"),
  step(31, afresh),
  step("32-45b1", register {}),
  step("post", mmi.automatic_plmn()),
}
