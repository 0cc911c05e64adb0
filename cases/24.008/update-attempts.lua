-- After five failures the device waits for T3302, and is still attached.
local t3302 = timer("T3302", minutes(2))

--- Five requests, each of which is rejected.
local function attempts(first, request, refusal)
  local list = { step(first, request), step(first + 1, refusal) }
  for label = first + 2, first + 8, 2 do
    list[#list + 1] = { step(label, request, elapsed { from = label - 1, timer = T3311 }), step(label + 1, refusal) }
  end
  return list
end

return case {
  id = "24.008/update-attempts", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Abnormal case / Attempt counter",
  rat = { "geran", "utran" }, needs = { "ps", "release 4" }, limit = minutes(10),
  clauses = { "24.008 4.7.5.1.5" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "After each of four rejects the device updates again when T3311 runs out", steps = { 4, 6, 8, 10 } },
    { "2", "After the fifth it waits for T3302, and has kept its RAI and P-TMSI", steps = { 12, 14 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  attempts(2, expect.ROUTING_AREA_UPDATE_REQUEST {},
    reject.ROUTING_AREA_UPDATE_REJECT { cause = "network-failure", t3302 = t3302.seconds }),
  step(12, expect.ROUTING_AREA_UPDATE_REQUEST { rai = RAI_1 }, elapsed { from = 11, timer = t3302 }),
  step(13, accept_update {}),
  step(14, answers_page(PTMSI_1)),
}
