-- The device may call this detach a switch-off or not. The next preamble has the USIM put back.
return case {
  id = "9.2.2.1.2", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "UE initiated detach / USIM removed from the UE",
  rat = "eutran", needs = { "lte", "sim_removal" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.1", "24.301 5.5.2.2.1" },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device detaches when its USIM is taken out", steps = { 2, 3 } } },

  step(1, mmi.remove_sim()),
  step(2, expect.DETACH_REQUEST { detach_type = one_of("eps", "combined"), identity = GUTI_1 }),
  step("2a", when(saw(2, { power_off = false }), send.DETACH_ACCEPT {}), release()),
  step(3, ignores_page(GUTI_1, seconds(3.3))),
}
