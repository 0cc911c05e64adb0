-- The network no longer knows the device that it has paged, and the device attaches by itself.
local TITLE = "Service request / Rejected / "

local function unknown(id, title, cause, demand, request)
  return case {
    id = id, spec = "36.523-1", source = "36.523-3 V18.11.0", group = "Service and paging",
    title = title,
    rat = "eutran", needs = { "lte" }, limit = minutes(6),
    clauses = { "24.301 5.6.1.5" },
    preamble = idle { guti = GUTI_1 },
    requirements = { { "1", demand, steps = { 4 } } },

    step(1, page.ps(GUTI_1)),
    step(2, establishment_cause "mt-access", expect.SERVICE_REQUEST {}),
    step(3, send.SERVICE_REJECT { cause = cause, protection = "none" }),
    step("3a1-3a2", await_reattach()),
    step(4, expect.ATTACH_REQUEST(request)),
    step("5-18b1", register {}),
  }
end

return unknown("9.3.1.7", TITLE .. "UE identity cannot be derived by the network", "identity-not-derived",
    "The device attaches with nothing but its IMSI", { identity = deleted, last_tai = deleted, ksi = deleted }),
  unknown("9.3.1.7a", TITLE .. "UE implicitly detached", "implicitly-detached",
    "The device attaches with its GUTI, last visited TAI and key set",
    { identity = GUTI_1, last_tai = TAI_1, ksi = kept })
