-- Takes a device through much of GPRS and MM with steps that check next to nothing, so that the general rules judge.
return case {
  id = "tour/gsm", limit = minutes(10),
  cells = { A = { rai = RAI_1, nmo = 1, att = true }, B = { rai = RAI_3, nmo = 2, att = true } },
  preamble = idle_updated { tmsi = TMSI_1, ptmsi = PTMSI_1 },

  step(1, mmi.switch_on { attach = true }, expect.ATTACH_REQUEST {}),
  step(2, send.ATTACH_REJECT { cause = 17 }, expect.ATTACH_REQUEST {}),
  step(3, wait(seconds(12)), mmi.switch_on(), expect.ATTACH_REQUEST {}),
  step(4, send.IDENTITY_REQUEST { identity_type = "imei" }, expect.IDENTITY_RESPONSE {}),
  step("4a", send.AUTHENTICATION_AND_CIPHERING_REQUEST { autn = "00000000000080000000000000000000" },
             expect.AUTHENTICATION_AND_CIPHERING_FAILURE {}),
  step(5, send.AUTHENTICATION_AND_CIPHERING_REQUEST { imeisv_request = true },
          expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
  step(6, send.ATTACH_ACCEPT { ptmsi = PTMSI_2, identity = TMSI_2 }, expect.ATTACH_COMPLETE {}),
  step(7, page.cs(TMSI_2), expect.PAGING_RESPONSE {}, release()),
  step(8, page.cs(IMSI), expect.PAGING_RESPONSE {}, release()),
  step(9, cell.off "A", cell.on "B", location_update { new_tmsi = TMSI_3 }),
  step(10, expect.ROUTING_AREA_UPDATE_REQUEST {}, send.ROUTING_AREA_UPDATE_ACCEPT {}),
  step(11, wait(seconds(3)), mmi.switch_off(), expect.DETACH_REQUEST {}, expect.IMSI_DETACH_INDICATION {}, release()),
}
