-- The network detaches the IMSI; the device gets it back with a combined routing area update.
return case {
  id = "44.2.2.2.3", spec = "51.010-1", title = "GPRS detach / IMSI detach / accepted",
  group = "Detach", source = "51.010-1, edition not stated", clauses = { "24.008 4.7.4.2.2" },
  needs = { "gprs", { "mode_b", "mode_a" } }, limit = minutes(5),
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle_updated { identity = IMSI },
  requirements = {
    { "1", "The device accepts a detach of its IMSI, stays attached for GPRS, and attaches the IMSI again by a " ..
      "combined update", steps = { 8, 10, 12, 14 } },
  },

  step(1, mmi.set_mode "B"),
  step(2, mmi.switch_on { attach = true }),
  step(3, expect.ATTACH_REQUEST { attach_type = one_of("combined", "while-imsi-attached"),
                                  identity = IMSI, tmsi_status = "none" }),
  step(4, send.ATTACH_ACCEPT { result = "combined", ptmsi = PTMSI_1, signature = SIG_1, identity = IMSI, rai = RAI_1 }),
  step(5, expect.ATTACH_COMPLETE {}),
  step(6, remark "The SS detaches the IMSI"),
  step(7, send.DETACH_REQUEST { detach_type = "imsi" }),
  step(8, expect.DETACH_ACCEPT {}),
  step(9, when(not pics.auto_attach, mmi.attach { non_gprs = true })),
  step(10, expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "combined-imsi-attach", signature = SIG_1, rai = RAI_1,
                                                tmsi_status = "none" }),
  step(11, send.ROUTING_AREA_UPDATE_ACCEPT { result = "combined", ptmsi = PTMSI_2, signature = SIG_2, identity = TMSI_1,
                                             rai = RAI_1 }),
  step(12, expect.ROUTING_AREA_UPDATE_COMPLETE {}),
  step(13, page.cs(TMSI_1)),
  step(14, expect.PAGING_RESPONSE { identity = TMSI_1 }),
  step(15, release { resume_gprs = true }),
  step(16, mmi.switch_off()),
  step(17, when(pics.switch_off_button, expect.DETACH_REQUEST { detach_type = "combined", power_off = true })),
}
