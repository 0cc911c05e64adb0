-- Five rejects in a row: the device retries after T3311 four times, then drops its identities and waits for T3302.
local combined = one_of("combined", "while-imsi-attached")
local attempt = expect.ATTACH_REQUEST { attach_type = combined, identity = PTMSI_1, rai = RAI_1 }

-- On causes 95, 96, 97, 99 and 111 a device should go straight to five attempts (24.008 4.7.3.1.5), which would cut the
-- case short. The Release 15 text does not say since when, so they are drawn only for devices older than this.
local GIVES_UP_FROM = 6
local retry_in_new_cell = 48
local cause = pics.release >= GIVES_UP_FROM and drawn_from(2, 9, 17, 22, retry_in_new_cell, 98, 100, 101)
  or drawn_from(2, 9, 17, 22, retry_in_new_cell, 95, 96, 97, 98, 99, 100, 101, 111)
local reject = send.ATTACH_REJECT { cause = cause }

return case {
  id = "44.2.1.2.8", spec = "51.010-1",
  title = "Combined GPRS attach / abnormal cases / attempt counter check / miscellaneous reject causes",
  group = "Combined attach", source = "51.010-1, edition not stated", clauses = { "24.008 4.7.3.2.5" },
  needs = { "gprs", "mode_b" }, limit = minutes(20),
  cells = { A = { rai = RAI_1, nmo = 1 } },
  preamble = idle_updated { tmsi = TMSI_1, ptmsi = PTMSI_1, signature = SIG_3 },
  requirements = {
    { "1", "After each of the first four rejects the device attaches again when T3311 runs out",
      steps = { 5, 6, 8, 9, 11, 12, 14, 15 } },
    { "2a", "At the fifth reject it deletes its P-TMSI", steps = { 19, "20:identity" } },
    { "2b", "It deletes its P-TMSI signature", steps = { "20:signature" } },
    { "2c", "It deletes its RAI", steps = { "20:rai" } },
    { "2d", "It deletes its GPRS ciphering key sequence number", steps = { "20:cksn" } },
    { "2e", "It deletes its TMSI", steps = { "17:identity", "20:tmsi_status" } },
    { "2f", "It deletes its LAI, which only a location update shows", steps = { "17:lai" } },
    { "2g", "It deletes its ciphering key sequence number", steps = { "17:cksn", "25:cksn" } },
    { "3", "It starts T3302, and makes a new combined attach when that runs out", steps = { 20, 21 } },
  },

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
  step(17, optional(location_update { identity = deleted, lai = deleted, cksn = deleted })),
  step(18, page.ps(PTMSI_1)),
  step(19, no_response(seconds(10))),
  step(20, expect.ATTACH_REQUEST { attach_type = combined, identity = deleted, signature = deleted, rai = deleted,
                                   cksn = deleted, tmsi_status = deleted }),
  step(21, elapsed { from = 16, to = 20, timer = T3302 }),
  step(22, send.ATTACH_ACCEPT { result = "combined", ptmsi = PTMSI_1, signature = SIG_1, identity = TMSI_1, rai = RAI_1,
                                force_to_standby = true }),
  step(23, expect.ATTACH_COMPLETE {}),
  step(24, page.cs(TMSI_1)),
  step(25, expect.PAGING_RESPONSE { identity = TMSI_1, cksn = deleted }),
  step(26, release { resume_gprs = true }),
  step(27, page.ps(PTMSI_1)),
  step(28, expect.data_block()),
  step(29, mmi.switch_off()),
  step(30, when(pics.switch_off_button, expect.DETACH_REQUEST { detach_type = "combined", power_off = true })),
}
