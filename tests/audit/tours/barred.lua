-- Bars a device from an area and then altogether, and takes whatever attach it sends, so that the general rules judge.
local any_attach = optional(expect.ATTACH_REQUEST {})

return case {
  id = "tour/barred", needs = { "auto_attach" }, limit = minutes(10),
  cells = { A = { rai = RAI_2 }, B = { rai = RAI_6 } },
  preamble = attached { tmsi = TMSI_1, ptmsi = PTMSI_1 },

  step(1, send.DETACH_REQUEST { cause = "la-not-allowed" }, expect.DETACH_ACCEPT {}),
  step(2, any_attach),
  step(3, wait(seconds(10))),
  step(4, cell.on "B", expect.ATTACH_REQUEST {}),
  step(5, send.ATTACH_REJECT { cause = "gprs-and-non-gprs-not-allowed" }),
  step(6, any_attach),
  step(7, wait(seconds(10))),
}
