--- The network's half of whole procedures: macros for cases, and what the preambles and `auto` do.
local bench = require "bench"
local defaults = require "defaults"
local downlink = require "downlink"
local inbox = require "inbox"
local judge = require "judge"
local uplink = require "uplink"

--- What an attach hands out.
---@class Offer
---@field ptmsi string?
---@field signature string?
---@field identity string? the TMSI, or the IMSI to take the TMSI away
---@field guti string?
---@field t3402 number?
---@field force_to_standby boolean?

local procedures = { CONFIRM_SECONDS = 6 } -- T3350

local send, expect = downlink.send_named, uplink.expect_named

--- On UMTS a device ignores an accept that is not integrity protected (24.008 4.1.1.1.1).
local function protect_on_umts(request, response)
  if bench.serving().rat ~= "utran" then return end
  send(request)
  expect(response)
  downlink.secure()
end

local function protect_packet_domain()
  protect_on_umts("AUTHENTICATION_AND_CIPHERING_REQUEST", "AUTHENTICATION_AND_CIPHERING_RESPONSE")
end

--- From after LOCATION UPDATING REQUEST to the release.
---@param tmsi string? one to allocate
function procedures.accept_location_update(tmsi)
  protect_on_umts("MM_AUTHENTICATION_REQUEST", "MM_AUTHENTICATION_RESPONSE")
  send("LOCATION_UPDATING_ACCEPT", { identity = tmsi })
  if tmsi then expect("TMSI_REALLOCATION_COMPLETE") end
  downlink.release()
end

--- 24.301 5.4.2 and 5.4.3.
local function secure_eps()
  send("AUTHENTICATION_REQUEST")
  expect("AUTHENTICATION_RESPONSE")
  send("SECURITY_MODE_COMMAND")
  expect("SECURITY_MODE_COMPLETE")
end

--- 24.301 6.6.1.2: only if the device held its session's details back until there was security.
---@param conn Connection?
function procedures.fetch_session_information(conn)
  if not conn or defaults.session_request(conn).information_transfer ~= "yes" then
    return judge.note("the device has no ESM information to add")
  end
  send("ESM_INFORMATION_REQUEST")
  expect("ESM_INFORMATION_RESPONSE")
end

--- ATTACH ACCEPT with the default bearer, and its confirmation.
---@param offer Offer
function procedures.accept_eps_attach(offer)
  send("ATTACH_ACCEPT", { guti = offer.guti, t3402 = offer.t3402 })
  local complete = expect("ATTACH_COMPLETE")
  if complete then uplink.expect_inside(complete, "ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_ACCEPT") end
end

--- All that follows an LTE ATTACH REQUEST.
---@param conn Connection?
---@param offer Offer
function procedures.complete_eps_attach(conn, offer)
  secure_eps()
  procedures.fetch_session_information(conn)
  procedures.accept_eps_attach(offer)
end

--- All that follows an ATTACH REQUEST that has been taken from the inbox.
---@param request Item
---@param offer Offer
---@return string? unconfirmed why the device may not hold what was offered
function procedures.accept_attach(request, offer)
  if request.conn.rat == "eutran" then return procedures.complete_eps_attach(request.conn, offer) end
  protect_packet_domain()
  local combined = request.fields.attach_type ~= "gprs" and bench.serving().nmo == 1
  send("ATTACH_ACCEPT", { ptmsi = offer.ptmsi, signature = offer.signature, force_to_standby = offer.force_to_standby,
                          identity = combined and offer.identity or nil })
  if not uplink.maybe("ATTACH_COMPLETE", procedures.CONFIRM_SECONDS) then return "no ATTACH COMPLETE came" end
  return offer.identity and not combined and "the attach was not a combined one" or nil
end

local function accept_detach(item)
  if item.fields.power_off ~= "yes" then send("DETACH_ACCEPT") end
  downlink.release()
end

local function accept_service(item)
  if item.conn.rat == "utran" then return protect_packet_domain() end
  if item.integrity == "verified" then return downlink.secure() end
  send("SERVICE_REJECT", { cause = 9 }) -- 24.301 5.6.1.5: it attaches afresh
  downlink.release()
end

--- A plain network's answer to each request but the attach.
local ROUTINE = {
  ["MM.LOCATION_UPDATING_REQUEST"] = function() procedures.accept_location_update() end,
  ["MM.IMSI_DETACH_INDICATION"] = function() downlink.release() end,
  ["GMM.DETACH_REQUEST"] = accept_detach,
  ["EMM.DETACH_REQUEST"] = accept_detach,
  ["GMM.SERVICE_REQUEST"] = accept_service,
  ["EMM.SERVICE_REQUEST"] = accept_service,
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = function()
    protect_packet_domain()
    send("ROUTING_AREA_UPDATE_ACCEPT")
    downlink.release()
  end,
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = function(item)
    if item.integrity ~= "verified" then secure_eps() end
    send("TRACKING_AREA_UPDATE_ACCEPT")
    downlink.release()
  end,
}

--- Handlers for a server that takes every message: the routine ones as a plain network does, and the rest in silence.
---@param own table<string, fun(item: Item)> those that differ
---@param on_malformed fun(item: Item)?
---@return table<string, fun(item: Item)>
function procedures.network(own, on_malformed)
  return setmetatable({}, {
    __index = function(_, key)
      return function(item)
        inbox.take(item)
        local handler = own[key] or ROUTINE[key]
        if item.malformed then handler = on_malformed end
        if handler then handler(item) end
      end
    end,
  })
end

return procedures
