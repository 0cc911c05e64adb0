-- One update replaces the P-TMSI and the signature. The next leaves the one and deletes the other.
-- On GSM the old P-TMSI stays valid until a frame comes on the new TLLI (24.008 4.7.1.5).
local function update(ptmsi, rai, signature)
  return on_gsm(expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "ra", rai = rai, signature = signature,
                                                     tlli = foreign_tlli(ptmsi) }),
    on_umts(expect.ROUTING_AREA_UPDATE_REQUEST { update_type = "ra", rai = rai, signature = signature, ptmsi = ptmsi })
end

return case {
  id = "24.008/update-accept", spec = "24.008", source = "24.008 V15.8.0", group = "Area update",
  title = "Routing area update / Accepted",
  rat = { "geran", "utran" }, needs = { "ps" }, limit = minutes(8),
  clauses = { "24.008 4.7.5.1.1", "24.008 4.7.5.1.3", "24.008 4.7.1.4.1" },
  cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_4, nmo = 2 } },
  background = { location_update {} },
  preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
  requirements = {
    { "1", "In a new routing area the device updates, and names what it was given in the old one",
      steps = { 2, 7 } },
    { "2", "A new P-TMSI replaces the old one", steps = { 3, 4, 5 } },
    { "3", "Given none it keeps its P-TMSI, and deletes the signature", steps = { 9, 11 } },
  },

  step(1, levels { A = "off", B = "serving" }),
  step(2, update(PTMSI_1, RAI_1, SIG_1)),
  step(3, accept_update { ptmsi = PTMSI_2, signature = SIG_2 }),
  step(4, on_umts(ignores_page(PTMSI_1))),
  step(5, answers_page(PTMSI_2)),
  step(6, levels { B = "off", A = "serving" }),
  step(7, update(PTMSI_2, RAI_4, SIG_2)),
  step(8, accept_update {}),
  step(9, answers_page(PTMSI_2)),
  step(10, levels { A = "off", B = "serving" }),
  step(11, expect.ROUTING_AREA_UPDATE_REQUEST { rai = RAI_1, signature = deleted }),
  step(12, accept_update {}),
}
