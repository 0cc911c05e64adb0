-- After five failures the device waits for T3302, unless it enters another routing area.
local function refusal(t3302)
  return reject.ATTACH_REJECT { cause = "network-failure", t3302 = t3302 }
end

--- Five requests, each of which is rejected.
local function attempts(first, request, refuse, has_begun)
  local list = { step(first + 1, refuse) }
  if not has_begun then table.insert(list, 1, step(first, request)) end
  for label = first + 2, first + 8, 2 do
    list[#list + 1] = { step(label, request, elapsed { from = label - 1, timer = T3311 }), step(label + 1, refuse) }
  end
  return list
end

return case {
  id = "24.008/attach-attempts", spec = "24.008", source = "24.008 V15.8.0", group = "Attach",
  title = "GPRS attach / Abnormal case / Attempt counter",
  rat = { "geran", "utran" }, needs = { "ps", "release 4" }, limit = minutes(25),
  clauses = { "24.008 4.7.3.1.5", "24.008 4.7.3", "24.008 4.2.4.2.2" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle_updated { ptmsi = PTMSI_1 },
  requirements = {
    { "1", "After each of four rejects the device attaches again when T3311 runs out", steps = { 4, 6, 8, 10 } },
    { "2", "After the fifth it waits for T3302, and has no P-TMSI, no RAI and no GPRS key", steps = { 12 } },
    { "3", "T3302 resets its counter", steps = { "13.4", "13.10" } },
    { "4", "In a new routing area it does not wait for T3302", steps = { 15 } },
  },

  step(1, mmi.switch_on { attach = true }),
  attempts(2, expect.ATTACH_REQUEST { identity = PTMSI_1 }, refusal(minutes(2))),
  step(12, expect.ATTACH_REQUEST { identity = deleted, rai = deleted, cksn = deleted },
           elapsed { from = 11, timer = timer("T3302", minutes(2)) }),
  again(13, attempts(2, expect.ATTACH_REQUEST {}, refusal(minutes(12)), true)),
  step(14, levels { A = "off", B = "serving" }),
  step(15, within(minutes(10)), expect.ATTACH_REQUEST {}),
  step(16, register { ptmsi = PTMSI_2 }),
}
