-- Outside an emergency the device refuses the null integrity algorithm, and goes on discarding what is not protected.
-- An MME cannot set a bearer up without security, so step 10 is a plain downlink message.
return case {
  id = "9.1.3.3", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Common procedures",
  title = "No emergency bearer service / NAS security mode command with EIA0 not accepted by the UE",
  rat = "eutran", needs = { "lte" }, limit = minutes(6),
  clauses = { "24.301 5.4.3.5", "24.301 4.4.4.2" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "The device rejects a command that selects EIA0", steps = { 6 } },
    { "2", "It acts on no unprotected message that needs protection, and attaches again",
      steps = { "9a2", "11a1", "11b1" } },
  },

  step(1, mmi.switch_on()),
  step(2, expect.ATTACH_REQUEST {}),
  step(5, send.SECURITY_MODE_COMMAND { ciphering = 0, integrity = 0 }),
  step(6, expect.SECURITY_MODE_REJECT { cause = one_of("capabilities-mismatch", "security-mode-rejected") }),
  step(7, send.IDENTITY_REQUEST { identity_type = "imsi", protection = "none" }),
  step(8, expect.IDENTITY_RESPONSE { identity = IMSI }),
  only_if(saw(2, { information_transfer = true }),
    step("9a1", send.ESM_INFORMATION_REQUEST { protection = "none" }),
    step("9a2", silence(seconds(1)))),
  step(10, send.ATTACH_ACCEPT { guti = GUTI_1, protection = "none" }),
  step("11a1", silence(seconds(7))),
  step("11b1", expect.ATTACH_REQUEST {}),
  step("12-25b1", register {}),
}
