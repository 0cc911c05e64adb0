-- Five rejects in a row: the device retries after T3311 four times, then drops its identities and waits for T3302.
local combined = one_of("combined", "while-imsi-attached")
local attempt = expect.ATTACH_REQUEST { attach_type = combined, identity = PTMSI_1, rai = RAI_1 }

-- From this release on, a device may go straight to five attempts on causes 95, 96, 97, 99 and 111 (24.008 4.7.3.1.5).
local GIVES_UP_FROM = 6
local retry_in_new_cell = 48
local cause = pics.release >= GIVES_UP_FROM and drawn_from(2, 9, 17, 22, retry_in_new_cell, 98, 100, 101)
  or drawn_from(2, 9, 17, 22, retry_in_new_cell, 95, 96, 97, 98, 99, 100, 101, 111)
local reject = send.ATTACH_REJECT { cause = cause }

return case {
  id = "44.2.1.2.8", spec = "51.010-1",
  title = "Combined GPRS attach / abnormal cases / attempt counter check / miscellaneous reject causes",
  needs = { "gprs", "mode_b" }, limit = minutes(20),
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle_updated { tmsi = TMSI_1, ptmsi = PTMSI_1 },

  step(1, mmi.set_mode "B"),
  step(2, mmi.switch_on { attach = true }),
  step(3, attempt),
  step(4, reject),
  step(5, attempt),
  step(6, elapsed { from = 4, to = 5, timer = T3311 }),
  step(7, reject),
  step(8, attempt),
  step(9, elapsed { from = 7, to = 8, timer = T3311 }),
  step(10, reject),
  step(11, attempt),
  step(12, elapsed { from = 10, to = 11, timer = T3311 }),
  step(13, reject),
  step(14, attempt),
  step(15, elapsed { from = 13, to = 14, timer = T3311 }),
  step(16, reject),
  step(17, optional(location_update { identity = IMSI })),
  step(18, page.ps(PTMSI_1)),
  step(19, no_response(seconds(10))),
  step(20, expect.ATTACH_REQUEST { attach_type = combined, identity = IMSI, tmsi_status = "none" }),
  step(21, elapsed { from = 16, to = 20, timer = T3302 }),
  step(22, send.ATTACH_ACCEPT { result = "combined", ptmsi = PTMSI_1, signature = SIG_1, identity = TMSI_1, rai = RAI_1,
                                force_to_standby = true }),
  step(23, expect.ATTACH_COMPLETE {}),
  step(24, page.cs(TMSI_1)),
  step(25, expect.PAGING_RESPONSE { identity = TMSI_1 }),
  step(26, release { resume_gprs = true }),
  step(27, page.ps(PTMSI_1)),
  step(28, expect.data_block()),
  step(29, mmi.switch_off()),
  step(30, when(pics.switch_off_button, expect.DETACH_REQUEST { detach_type = "combined", power_off = true })),
}
