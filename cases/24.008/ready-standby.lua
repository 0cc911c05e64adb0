-- The accept leaves the device in STANDBY at once.
local function standby(id, title, accept)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "READY timer",
    title = title,
    rat = "geran", needs = { "ps" }, limit = minutes(6),
    clauses = { "24.008 4.7.2.1.1" },
    cells = { A = { rai = RAI_1, nmo = 2 }, B = { rai = RAI_1, nmo = 2 } },
    background = { location_update {} },
    preamble = idle_updated { ptmsi = PTMSI_1 },
    requirements = {
      { "1", "The device makes no cell update", steps = { 5 } },
      { "2", "It can be paged in the new cell", steps = { 6 } },
    },

    step(1, mmi.switch_on { attach = true }),
    step(2, expect.ATTACH_REQUEST {}),
    step(3, register(accept)),
    step(4, levels { A = "off", B = "serving" }),
    step(5, no_cell_update(seconds(30))),
    step(6, answers_page(PTMSI_2)),
  }
end

return standby("24.008/ready-force-to-standby", "READY timer / Force to standby",
    { ptmsi = PTMSI_2, ready_timer = minutes(6), force_to_standby = true }),
  standby("24.008/ready-zero", "READY timer / A value of zero",
    { ptmsi = PTMSI_2, ready_timer = 0, force_to_standby = false })
