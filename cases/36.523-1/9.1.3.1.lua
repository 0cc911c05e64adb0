-- The device takes new keys into use, in an attach and after it, with a real cipher and with the null one.
local EEA0, EEA2 = 0, 2
local ask, answer = send.IDENTITY_REQUEST { identity_type = "imsi" }, expect.IDENTITY_RESPONSE { identity = IMSI }

local function attach(before, cipher, accepting)
  return {
    step(before + 1, mmi.switch_on()),
    step(before + 2, expect.ATTACH_REQUEST {}),
    step(before + 3, send.AUTHENTICATION_REQUEST {}),
    step(before + 4, expect.AUTHENTICATION_RESPONSE {}),
    step(before + 5, send.SECURITY_MODE_COMMAND { ciphering = cipher, imeisv_request = true }),
    step(before + 6, expect.SECURITY_MODE_COMPLETE { imeisv = IMEISV }),
    step(accepting, accept_eps_attach {}),
    step(before + 9, ask),
    step(before + 10, answer),
  }
end

return case {
  id = "9.1.3.1", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Common procedures",
  title = "NAS security mode command accepted by the UE",
  rat = "eutran", needs = { "lte" }, limit = minutes(10),
  clauses = { "24.301 5.4.3.3", "24.301 4.4.3.1" },
  preamble = idle_updated { guti = GUTI_1 },
  requirements = {
    { "1", "The device completes a security mode with the new context, and gives its IMEISV", steps = { 6, 15, 25 } },
    { "2", "It protects and ciphers what follows with the chosen algorithms", steps = { 10, 29 } },
    { "3", "After a new authentication its counts start again", steps = { "16-17" } },
  },

  attach(0, EEA2, "6Aa1-8Dc1"),
  step(11, send.AUTHENTICATION_REQUEST {}),
  step(12, expect.AUTHENTICATION_RESPONSE {}),
  step("13-14", send.SECURITY_MODE_COMMAND { ciphering = EEA2, imeisv_request = true }),
  step(15, expect.SECURITY_MODE_COMPLETE { imeisv = IMEISV }),
  step("16-17", rounds(100, ask, answer)),
  step(18, release()),
  step(19, power_off {}),
  attach(19, EEA0, "25Aa1-27Dc1"),
}
