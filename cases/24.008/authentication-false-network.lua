-- After three wrong challenges in a row the device bars the cell. It may leave without a third answer.
local wrong = send.AUTHENTICATION_AND_CIPHERING_REQUEST { flaw = "mac" }
local failure = expect.AUTHENTICATION_AND_CIPHERING_FAILURE { cause = "mac-failure" }

return case {
  id = "24.008/authentication-false-network", spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
  title = "Authentication / The network fails the check",
  rat = { "geran", "utran" }, needs = { "ps", "usim", "release 5" }, limit = minutes(6),
  clauses = { "24.008 4.7.7.6", "24.008 4.7.7.6.1" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "The device refuses two wrong challenges, and stays", steps = { 7, 9 } },
    { "2", "After the third it attaches through another cell", steps = { 12 } },
  },

  step(1, levels { A = "serving", B = "neighbour" }),
  step(2, mmi.switch_on { attach = true }),
  step(3, expect.ATTACH_REQUEST { cell = "A" }),
  step(4, send.AUTHENTICATION_AND_CIPHERING_REQUEST {}),
  step(5, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}),
  step(6, wrong),
  step(7, failure),
  step(8, wrong),
  step(9, failure),
  step(10, wrong),
  step(11, may(seconds(5), failure)),
  step(12, expect.ATTACH_REQUEST { cell = "B" }),
  step(13, register {}),
}
