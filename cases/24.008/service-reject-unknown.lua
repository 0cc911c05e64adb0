-- The network no longer knows the device that it has paged, and the device attaches again.
local TITLE = "Service request / Rejected / "

local function unknown(id, title, cause, optional_attach, demand, request)
  return case {
    id = id, spec = "24.008", source = "24.008 V15.8.0", group = "Service and paging",
    title = title,
    rat = "utran", needs = { "ps" }, limit = minutes(6),
    clauses = { "24.008 4.7.13.4" },
    cells = { A = { rai = RAI_1, nmo = 2 } },
    background = { location_update {} },
    preamble = idle { ptmsi = PTMSI_1, signature = SIG_1 },
    requirements = { { "1", demand, steps = { 5 } } },

    step(1, page.ps(PTMSI_1)),
    step(2, expect.SERVICE_REQUEST { service_type = "paging-response" }),
    step(3, send.SERVICE_REJECT { cause = cause }),
    step(4, await_reattach(), when(optional_attach, wait(seconds(5)), mmi.attach())),
    step(5, expect.ATTACH_REQUEST(request)),
    step(6, register { ptmsi = PTMSI_2 }),
  }
end

return unknown("24.008/service-reject-identity", TITLE .. "MS identity cannot be derived by the network",
    "identity-not-derived", true, "The next attach has no P-TMSI, signature, RAI or GPRS key",
    { identity = deleted, signature = deleted, rai = deleted, cksn = deleted }),
  unknown("24.008/service-reject-detached", TITLE .. "Implicitly detached", "implicitly-detached", false,
    "The device attaches with its P-TMSI and RAI", { identity = PTMSI_1, rai = RAI_1 })
