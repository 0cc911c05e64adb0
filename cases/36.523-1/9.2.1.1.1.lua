-- The device presents the GUTI and the TAI of another PLMN. The registered MME that it names in RRC is not seen by an
-- MME.
local OLD_GUTI = guti("001-02", GUTI_2)

return case {
  id = "9.2.1.1.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Success / Valid GUTI",
  rat = "eutran", attach = "eps", needs = { "lte", "roaming" }, limit = minutes(6),
  clauses = { "24.301 5.5.1.2.2", "24.301 5.5.1.2.4", "24.301 5.3.1.1" },
  cells = { A = { tai = TAI_1 }, H = { tai = "001-02-2", first = true } },
  preamble = idle_updated { guti = OLD_GUTI },
  requirements = {
    { "1", "Outside its registered areas the device connects for signalling, with no S-TMSI",
      steps = { 2, "4:s_tmsi" } },
    { "2", "It attaches with its GUTI and its last visited TAI", steps = { "4:identity", "4:last_tai" } },
    { "3", "It confirms the accept, and answers to the new GUTI", steps = { 16, 19 } },
  },

  step(1, levels { H = "off", A = "serving" }, mmi.switch_on()),
  step(2, establishment_cause "mo-signalling"),
  step(4, expect.ATTACH_REQUEST { attach_type = "eps", identity = OLD_GUTI, last_tai = "001-02-2", s_tmsi = absent }),
  step("5-15", establish_security(), esm_information(), send.ATTACH_ACCEPT { guti = GUTI_1 }),
  step(16, attach_complete()),
  step("16a1-18b1", release()),
  step(19, answers_page(GUTI_1)),
}
