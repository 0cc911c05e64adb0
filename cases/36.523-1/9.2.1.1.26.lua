-- A network detach in the middle of an attach. One that asks for a new attach is ignored by older devices and obeyed by
-- newer ones.
return case {
  id = "9.2.1.1.26", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Attach",
  title = "Attach / Abnormal case / Detach procedure collision",
  rat = "eutran", needs = { "lte", "switch_off_button" }, limit = minutes(6),
  clauses = { "24.301 5.5.1.2.6" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "The device gives its attach up for a detach that asks for no new one", steps = { 4 } },
    { "2", "After one that asks for a new attach it starts again or goes on, and ends up attached",
      steps = { "13Ba4", 15 } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(3, send.DETACH_REQUEST { detach_type = "no-reattach", cause = "eps-not-allowed" }),
  step(4, expect.DETACH_ACCEPT {}),
  step(5, release()),
  step("5A", silence(seconds(5))),
  step(6, mmi.switch_off()),
  step("6A", mmi.switch_on()),
  step(7, expect.ATTACH_REQUEST {}),
  step("12A-12G", establish_security(), esm_information()),
  step(13, send.DETACH_REQUEST { detach_type = "reattach" }),
  step("13Ba1", may(seconds(5), expect.DETACH_ACCEPT {})),
  only_if(saw "13Ba1",
    step("13Ba4", expect.ATTACH_REQUEST {}),
    step("13Ba5-13Ba11", establish_security(), esm_information())),
  step("13Bb1", when(missed "13Ba1", wait(seconds(5)))),
  step(14, send.ATTACH_ACCEPT { guti = GUTI_1 }),
  step(15, attach_complete()),
  step("16B-16Cb1", release()),
}
