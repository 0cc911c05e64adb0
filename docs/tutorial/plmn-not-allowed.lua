-- An attach is rejected with "PLMN not allowed". The device must drop its identities and stay out of that whole
-- network, even after a power cycle (24.008 4.7.3.2.4).
local VISITED_1, VISITED_2 = "003-01-1-1", "003-01-2-1"
local combined = one_of("combined", "while-imsi-attached")

return case {
  id = "tutorial/plmn-not-allowed", title = "Combined attach / rejected / PLMN not allowed",
  needs = { "gprs", "mode_b" }, limit = minutes(10),
  cells = { A = { rai = RAI_1 }, B = { rai = VISITED_1 }, C = { rai = VISITED_2 } },
  preamble = idle_updated { tmsi = TMSI_1, ptmsi = PTMSI_1 },

  step(1, cell.off "A", cell.on "B"),
  step(2, mmi.switch_on()),
  step(3, when(not pics.auto_attach, location_update {}, mmi.attach())),
  step(4, expect.ATTACH_REQUEST { attach_type = combined, identity = PTMSI_1, rai = RAI_1 }),
  step(5, send.ATTACH_REJECT { cause = "plmn-not-allowed" }),
  step(6, silence(seconds(30))),

  step(7, cell.off "B", cell.on "C"),
  step(8, silence(seconds(60))),
  step(9, mmi.switch_off(), mmi.switch_on()),
  step(10, silence(seconds(60))),

  step(11, mmi.switch_off(), cell.off "C", cell.on "A"),
  step(12, mmi.switch_on { attach = true }),
  step(13, expect.ATTACH_REQUEST { attach_type = combined, identity = IMSI }),
  step(14, send.ATTACH_ACCEPT { ptmsi = PTMSI_2, identity = TMSI_2 }),
  step(15, expect.ATTACH_COMPLETE {}),
}
