-- The device refuses a challenge that is wrong in one way, says why, and takes a sound one afterwards. The first
-- challenge shows that the device file has the right key.
local TITLE = "Authentication / Not accepted by the device / "
local sound, response = send.AUTHENTICATION_AND_CIPHERING_REQUEST {}, expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}

local function refused(id, title, wrong, cause)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Common procedures",
    title = title,
    rat = { "geran", "utran" }, needs = { "ps", "usim", "release 4" }, limit = minutes(6),
    clauses = { "24.008 4.7.7.5.1", "24.008 4.7.7.6" },
    cells = { A = { rai = RAI_1, nmo = 2 } },
    background = { location_update {} },
    preamble = attached { ptmsi = PTMSI_1, signature = SIG_1 },
    requirements = {
      { "1", "The device answers the wrong challenge with a failure and the fitting cause", steps = { 4 } },
      { "2", "It answers the next one", steps = { 6 } },
    },

    step(1, sound),
    step(2, response),
    step(3, send.AUTHENTICATION_AND_CIPHERING_REQUEST(wrong)),
    step(4, expect.AUTHENTICATION_AND_CIPHERING_FAILURE { cause = cause }),
    step(5, sound),
    step(6, response),
  }
end

return refused("24.008/authentication-mac", TITLE .. "MAC failure", { flaw = "mac" }, "mac-failure"),
  refused("24.008/authentication-sqn", TITLE .. "Synch failure", { flaw = "sqn" }, "synch-failure")
