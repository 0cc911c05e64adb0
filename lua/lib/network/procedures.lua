--- The network's half of whole procedures: macros for cases, and what the preambles and `auto` do.
local commands = require "network.commands"
local device = require "run.device"
local downlink = require "network.downlink"
local exchanges = require "network.exchanges"
local expectation = require "run.expectation"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local rats = require "rats"
local sessions = require "network.sessions"
local words = require "words"

--- What an attach hands out: the fields of its accept. The IMSI as `identity` takes the TMSI away.
---@alias Offer table<string, any>

local procedures = {}

local ANSWER_SECONDS = 6 -- T3322, T3350, T3360, T3450, T3460
local REPEATS = 4

local send, expect = downlink.send_named, expectation.expect_named

--- Sends a message that needs an answer. Outside the steps of a case it is repeated as a network would (24.008
--- 4.7.3.1.6 c, 4.7.7.6 b; 24.301 5.5.1.2.7 c); MM repeats nothing.
---@param name string
---@param given table?
function procedures.ask(name, given)
  send(name, given)
  for _ = 1, judge.flow().repeats and judge.flow().sent.conn.domain == "ps" and REPEATS or 0 do
    if expectation.comes(ANSWER_SECONDS) then return end
    downlink.send_again()
  end
end
local ask = procedures.ask

--- The same where no verdict depends on the answer.
---@param name string
---@param given table?
---@param answer string
---@return UplinkMessage?
function procedures.try(name, given, answer)
  ask(name, given)
  return expectation.comes(2 * ANSWER_SECONDS) and expectation.maybe(answer) or nil
end

local CHALLENGES = {
  cs = { "MM_AUTHENTICATION_REQUEST", "MM_AUTHENTICATION_RESPONSE" },
  ps = { "AUTHENTICATION_AND_CIPHERING_REQUEST", "AUTHENTICATION_AND_CIPHERING_RESPONSE" },
}

--- On UMTS a device ignores an accept that is not integrity protected (24.008 4.1.1.1.1).
---@param domain "cs"|"ps"
---@return boolean false on GSM, where it does nothing
local function protect_on_umts(domain)
  if not rats[commands.serving().rat].iu_mode then return false end
  ask(CHALLENGES[domain][1])
  expect(CHALLENGES[domain][2])
  downlink.secure()
  return true
end
procedures.protect_on_umts = protect_on_umts

--- Leaves the device with a key for a domain. On GSM only its number matters, and a challenge without AUTN gets that
--- across even if the device file does not have the SIM's own K.
---@param domain "cs"|"ps"
function procedures.hand_out_key(domain)
  if rats[commands.serving().rat].iu_mode then return protect_on_umts(domain) end
  procedures.try(CHALLENGES[domain][1], { autn = fields.absent }, CHALLENGES[domain][2])
end

--- Must the device confirm the message that was just sent?
local function is_confirmed()
  return exchanges.needs_answer(exchanges.decode(judge.flow().sent.octets, "dl"))
end

--- From after LOCATION UPDATING REQUEST to the release.
---@param tmsi string? one to allocate
---@param given table? other fields of the accept
function procedures.accept_location_update(tmsi, given)
  protect_on_umts "cs"
  send("LOCATION_UPDATING_ACCEPT", words.merged({ identity = tmsi }, given))
  if is_confirmed() then expect("TMSI_REALLOCATION_COMPLETE") end
  downlink.release()
end

--- 24.301 5.4.2 and 5.4.3.
local function secure_eps()
  ask("AUTHENTICATION_REQUEST")
  expect("AUTHENTICATION_RESPONSE")
  ask("SECURITY_MODE_COMMAND")
  expect("SECURITY_MODE_COMPLETE")
end

--- On GSM there is none.
---@param domain "cs"|"ps"|nil
function procedures.establish_security(domain)
  if rats[commands.serving().rat].has_emm then secure_eps() else protect_on_umts(domain or "ps") end
end

--- 24.301 6.6.1.2: only if the device held its session's details back until there was security.
---@param conn Connection?
function procedures.fetch_session_information(conn)
  if not conn or conn.session_information or sessions.request(conn).information_transfer ~= "yes" then
    return judge.note("the device has no ESM information to add")
  end
  send("ESM_INFORMATION_REQUEST")
  expect("ESM_INFORMATION_RESPONSE")
end

function procedures.expect_attach_complete()
  local complete = expect("ATTACH_COMPLETE")
  if complete then expectation.expect_inside(complete, "ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_ACCEPT") end
end

--- ATTACH ACCEPT with the default bearer, and its confirmation.
---@param offer Offer
function procedures.accept_eps_attach(offer)
  ask("ATTACH_ACCEPT", offer)
  procedures.expect_attach_complete()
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
---@param request UplinkMessage
---@param offer Offer
---@param with_key boolean? on GSM too, where the attach needs none
function procedures.accept_attach(request, offer, with_key)
  if rats[request.conn.rat].has_emm then return procedures.complete_eps_attach(request.conn, offer) end
  if with_key then procedures.hand_out_key "ps" else protect_on_umts "ps" end
  local combined = request.fields.attach_type ~= "gprs" and commands.serving().nmo == 1
  local accept = words.merged(offer)
  accept.identity = combined and offer.identity or nil
  if not procedures.try("ATTACH_ACCEPT", accept, "ATTACH_COMPLETE") then judge.log(false, "no ATTACH COMPLETE came") end
end

local function accept_update(procedure, given)
  send(procedure .. "_ACCEPT", given)
  if is_confirmed() then expect(procedure .. "_COMPLETE") end
end

local function accept_detach(uplink, given)
  if uplink.fields.power_off ~= "yes" then send("DETACH_ACCEPT", given) end
  downlink.release()
end

local function accept_service(uplink)
  if rats[uplink.conn.rat].iu_mode then
    protect_on_umts "ps"
    -- 24.008 4.7.13.3: from idle, the security mode accepts it.
    return uplink.conn.first ~= uplink and send("SERVICE_ACCEPT")
  end
  if uplink.integrity == "verified" then return downlink.secure() end
  send("SERVICE_REJECT", { cause = 9 }) -- 24.301 5.6.1.5: it attaches afresh
  downlink.release()
end

--- A plain network's answer to each request but the attach, with any fields that are given for its accept.
---@type table<string, fun(uplink: UplinkMessage, given: table?)>
local ROUTINE = {
  ["MM.LOCATION_UPDATING_REQUEST"] = function(_, given) procedures.accept_location_update(nil, given) end,
  ["MM.IMSI_DETACH_INDICATION"] = function() downlink.release() end,
  ["GMM.DETACH_REQUEST"] = accept_detach,
  ["EMM.DETACH_REQUEST"] = accept_detach,
  ["GMM.SERVICE_REQUEST"] = accept_service,
  ["EMM.SERVICE_REQUEST"] = accept_service,
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = function(_, given)
    protect_on_umts "ps"
    accept_update("ROUTING_AREA_UPDATE", given)
    downlink.release()
  end,
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = function(uplink, given)
    if uplink.integrity ~= "verified" then secure_eps() end
    local t3402 = device().account.stored:only "t3402" -- an accept without it would take it back (24.301 5.3.6)
    accept_update("TRACKING_AREA_UPDATE", words.merged({ t3402 = tonumber(t3402 or "") }, given))
    if uplink.fields.active == "yes" then downlink.secure() else downlink.release() end -- 24.301 5.5.3.2.4
  end,
}
procedures.ROUTINE = ROUTINE

--- Handlers for a server that takes every message: the routine ones as a plain network does, and the rest in silence.
---@param own table<string, fun(uplink: UplinkMessage)> those that differ
---@param on_malformed fun(uplink: UplinkMessage)?
---@return table<string, fun(uplink: UplinkMessage)>
function procedures.network(own, on_malformed)
  return setmetatable({}, {
    __index = function(_, key)
      return function(uplink)
        inbox.take(uplink)
        judge.flow().repeats = true
        local handler = own[key] or ROUTINE[key]
        if uplink.malformed then handler = on_malformed end
        if handler then handler(uplink) end
      end
    end,
  })
end

return procedures
