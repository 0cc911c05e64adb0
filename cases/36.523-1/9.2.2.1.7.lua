-- The network's detach crosses the device's own. The device need not attach again; where the source asks the PICS, this
-- case follows what it does.
local detach = expect.DETACH_REQUEST { detach_type = one_of("eps", "combined"), power_off = false }

return case {
  id = "9.2.2.1.7", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "UE initiated detach / Abnormal case / Detach procedure collision",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.5.2.2.4" },
  preamble = idle { guti = GUTI_1 },
  requirements = { { "1", "The device accepts a network detach that crosses its own", steps = { 5 } } },

  step(1, mmi.detach()),
  step(2, detach),
  step("3-4", send.DETACH_REQUEST { detach_type = "reattach" }),
  step(5, expect.DETACH_ACCEPT {}),
  step(6, release()),
  step("7a2", may(seconds(30), expect.ATTACH_REQUEST {})),
  only_if(saw "7a2",
    step("7a3-7a14", complete_eps_attach {}),
    step("7a15", mmi.detach()),
    step("7a16", detach),
    step("7a17", send.DETACH_ACCEPT {}),
    step("7a18", release())),
}
