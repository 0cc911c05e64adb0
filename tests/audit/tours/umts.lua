-- Moves an attached device to another routing area and pages it there, so that the general rules judge.
return case {
  id = "tour/umts", rat = "utran", limit = minutes(10),
  cells = { A = { rai = RAI_1 }, B = { rai = RAI_4 } },
  preamble = attached { tmsi = TMSI_1, ptmsi = PTMSI_1 },

  step(1, release(), cell.off "A", cell.on "B"),
  step(2, optional(expect.ROUTING_AREA_UPDATE_REQUEST {}, send.AUTHENTICATION_AND_CIPHERING_REQUEST {},
                   expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}, start_security(),
                   send.ROUTING_AREA_UPDATE_ACCEPT {}, release())),
  step(3, wait(seconds(10)), page.ps(PTMSI_1), expect.SERVICE_REQUEST {}, release()),
}
