-- While it detaches, the device takes no new GUTI. Unless it is going off, it answers the other common procedures.
local detach = expect.DETACH_REQUEST { detach_type = one_of("eps", "combined"), power_off = false }

local function once_more(first)
  return {
    step(first, send.DETACH_ACCEPT {}),
    step(first + 1, release()),
    step(first + 2, mmi.attach(), expect.ATTACH_REQUEST {}, register {}),
    step(first + 3, mmi.detach()),
    step(first + 4, detach),
  }
end

return case {
  id = "9.2.2.1.8", spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Detach",
  title = "UE initiated detach / Abnormal case / Detach and EMM common procedure collision",
  rat = "eutran", needs = { "lte", "switch_off_button" }, limit = minutes(10),
  clauses = { "24.301 5.5.2.2.4" },
  preamble = idle { guti = GUTI_1 },
  requirements = {
    { "1", "Going off, the device ignores a GUTI reallocation and completes its detach", steps = { 4, 5 } },
    { "2", "It ignores a GUTI reallocation during a normal detach", steps = { 11 } },
    { "3", "It answers a challenge during a normal detach", steps = { 19 } },
    { "4", "It completes a security mode", steps = { 27 } },
    { "5", "It gives its identity", steps = { 35 } },
  },

  step(1, mmi.switch_off()),
  step(2, expect.DETACH_REQUEST { power_off = true }),
  step(3, send.GUTI_REALLOCATION_COMMAND { guti = GUTI_2 }),
  step(4, silence(seconds(5.4)), release()),
  step(5, ignores_page(GUTI_1, seconds(3.3))),
  step(6, mmi.switch_on(), expect.ATTACH_REQUEST {}, register {}),
  step(7, mmi.detach()),
  step(8, detach),
  step("9-10", send.GUTI_REALLOCATION_COMMAND { guti = GUTI_3 }),
  step(11, silence(seconds(5.4))),
  once_more(12),
  step("17-18", send.AUTHENTICATION_REQUEST {}),
  step(19, expect.AUTHENTICATION_RESPONSE {}),
  once_more(20),
  step("25-26", send.SECURITY_MODE_COMMAND {}),
  step(27, expect.SECURITY_MODE_COMPLETE {}),
  once_more(28),
  step("33-34", send.IDENTITY_REQUEST { identity_type = "imsi" }),
  step(35, expect.IDENTITY_RESPONSE { identity = IMSI }),
  step(36, send.DETACH_ACCEPT {}),
  step(37, release()),
}
