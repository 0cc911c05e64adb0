-- The device refuses a challenge that is wrong in one way, says why, and takes a sound one afterwards.
local TITLE = "Authentication not accepted by the UE / "

local function refused(id, title, flaw, cause, rest)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Common procedures",
    title = title,
    rat = "eutran", needs = { "lte" }, limit = minutes(6),
    clauses = { "24.301 5.4.2.6", "24.301 5.4.2.7" },
    preamble = rejected { cause = "illegal-me" },
    requirements = {
      { "1", "The device answers the wrong challenge with AUTHENTICATION FAILURE and the fitting cause",
        steps = { 4 } },
      { "2", "It then gives its IMSI, and answers a sound challenge", steps = { 6, 8, 10 } },
    },

    step(1, mmi.switch_on()),
    step(2, expect.ATTACH_REQUEST {}),
    step(3, send.AUTHENTICATION_REQUEST { flaw = flaw }),
    step(4, expect.AUTHENTICATION_FAILURE { cause = cause }),
    step(5, send.IDENTITY_REQUEST { identity_type = "imsi" }),
    step(6, expect.IDENTITY_RESPONSE { identity = IMSI }),
    step(7, send.AUTHENTICATION_REQUEST {}),
    step(8, expect.AUTHENTICATION_RESPONSE {}),
    step(9, send.SECURITY_MODE_COMMAND {}),
    step(10, expect.SECURITY_MODE_COMPLETE {}),
    step(rest, accept_eps_attach {}, release()),
  }
end

return refused("9.1.2.4", TITLE .. "MAC code failure", "mac", "mac-failure", "11a1-20b1"),
  refused("9.1.2.5", TITLE .. "SQN failure", "sqn", "synch-failure", "10Aa1-19b1"),
  refused("9.1.2.7", TITLE .. "Non-EPS authentication unacceptable", "amf", "non-eps-authentication-unacceptable",
    "10A1-19b1")
