--- What each message from the network does to what the device holds. Clauses are given as 24.008 | 24.301.
local Stored = require "rules.stored"
local areas = require "areas"
local exchanges = require "network.exchanges"
local settings = require "settings"

--- Where, or for what, a device must not register until it is switched off.
---@class Bar
---@field rule "forbidden-area"|"invalid-sim"
---@field domains table<"cs"|"ps", true>
---@field area string? a PLMN, or a location or tracking area; nil is everywhere
---@field why string?
---@field since Micros?

--- The changes, with what else follows once the device is known to have taken the message.
---@class Effect
---@field [integer] Change
---@field bar Bar?
---@field unsettles boolean? the attempt counter is no longer known
---@field ends string? the name of the request that it answers; without that under way the device ignores it
---@field failure integer? the cause of a reject that only counts as a failed attempt

local effects = {}

local NONE = Stored.NONE

--- By protocol: what is deleted together, and the items that say how it is registered.
effects.REGISTRATION = {
  MM = { slots = { "tmsi", "lai", "cksn" }, attached = "cs_attached", updated = "cs_updated" },
  GMM = { slots = { "ptmsi", "rai", "signature", "gprs_cksn" }, attached = "gprs_attached", updated = "gprs_updated" },
  EMM = { slots = { "guti", "last_tai", "ksi" }, attached = "eps_attached", updated = "eps_updated" },
}
local REGISTRATION = effects.REGISTRATION

---@param effect Effect
---@param slot Slot
---@param value string|table|nil
---@param doubtful any
function effects.add(effect, slot, value, doubtful)
  effect[#effect + 1] = { slot = slot, value = value, doubtful = doubtful }
end
local add = effects.add

---@param effect Effect
---@param protocol string
---@param doubtful any
---@return Effect
function effects.erase(effect, protocol, doubtful)
  local registration = REGISTRATION[protocol]
  for _, slot in ipairs(registration.slots) do add(effect, slot, NONE, doubtful) end
  add(effect, registration.attached, "no", doubtful)
  add(effect, registration.updated, "no", doubtful)
  return effect
end
local erase = effects.erase

local function register(effect, protocol, doubtful)
  add(effect, REGISTRATION[protocol].attached, "yes", doubtful)
  add(effect, REGISTRATION[protocol].updated, "yes", doubtful)
end

--- The IMSI in place of a TMSI deletes it, and neither keeps it (4.3.1.2, 4.4.4.6).
local function give_location(effect, lai, identity, doubtful)
  if lai then add(effect, "lai", areas.location(lai), doubtful) end
  if identity then add(effect, "tmsi", identity == settings.imsi and NONE or identity, doubtful) end
end

--- 4.7.3.2.3, 4.7.5.2.3 | 5.5.1.3.4, 5.5.3.3.4. A device that did not ask for it need not take it.
local function give_circuit_service(effect, fields, lai, request)
  local asked = request and request.combined
  if (fields.result or ""):sub(1, 8) == "combined" then
    register(effect, "MM", not asked)
    give_location(effect, lai, fields.identity, not asked)
  elseif asked then
    erase(effect, "MM", true)
  end
end

--- 4.7.3.1.3, 4.7.5.1.3: an accept without a signature deletes the old one.
local function gmm_accept(ends)
  return function(message, account)
    local fields, effect = message.fields, { ends = ends }
    register(effect, "GMM")
    add(effect, "rai", fields.rai)
    add(effect, "signature", fields.signature or NONE)
    add(effect, "periodic_timer", not fields.t3312_extended and fields.periodic_timer or nil)
    if fields.ptmsi then add(effect, "ptmsi", fields.ptmsi) end
    if ends == "ATTACH_REQUEST" then add(effect, "sessions", NONE) end
    give_circuit_service(effect, fields, fields.rai, account.requests.GMM)
    return effect
  end
end

local function give_guti(effect, message)
  if message.fields.guti then add(effect, "guti", message.fields.guti) end
  if message.tai_list then add(effect, "last_tai", message.tai_list) end
  return effect
end

--- 5.5.1.2.4, 5.5.3.2.4
local function emm_accept(ends)
  return function(message, account)
    local fields, effect = message.fields, give_guti({ ends = ends }, message)
    register(effect, "EMM")
    if fields.t3412 then add(effect, "periodic_timer", not fields.t3412_extended and fields.t3412 or nil) end
    add(effect, "t3402", fields.t3402 or NONE) -- 5.3.6
    if fields.esm then
      add(effect, "bearer", exchanges.carried(message, "dl").fields.bearer)
      add(effect, "sessions", NONE)
    end
    give_circuit_service(effect, fields, fields.lai, account.requests.EMM)
    return effect
  end
end

local BOTH, CS, PS = { cs = true, ps = true }, { cs = true }, { ps = true }

--- The causes that bar a device (4.4.4.7, 4.7.3.1.4, 4.7.4.2.2, 4.7.5.1.4, 4.7.13.4 | 5.5.1.2.5, 5.5.2.3.2, 5.5.3.2.5,
--- 5.6.1.5). `scope` gives the forbidden area; without one the SIM is invalid.
local BARRING = {
  [3] = { domains = BOTH },
  [6] = { domains = BOTH },
  [7] = { domains = PS },
  [8] = { domains = BOTH },
  [11] = { domains = BOTH, scope = areas.plmn },
  [12] = { domains = BOTH, scope = areas.location },
  [13] = { domains = BOTH, scope = areas.location, update_keeps = true },
  [14] = { domains = PS, scope = areas.plmn },
  [15] = { domains = BOTH, scope = areas.location, update_keeps = true },
}
local ONLY_FOR_PACKETS = { [7] = true, [8] = true, [14] = true }
local IMSI_UNKNOWN, NOT_DERIVED, IMPLICITLY_DETACHED = 2, 9, 10

--- Causes whose handling depends on the release, or on more than the SS follows.
local UNSETTLED = { [22] = "t3346", [25] = true, [35] = true, [40] = true, [42] = true }

local function is_distrusted(message, conn)
  return settings.pics.release >= settings.HARDENED_FROM and (message.unprotected or not conn.secured)
end

--- A distrusted reject bars no more than the area, and perhaps not even that.
local function bar_of(barring, domains, cell, distrusted)
  if not cell or distrusted and not domains.cs then return nil end
  local scope = distrusted and areas.location or barring.scope
  return { rule = barring.scope and "forbidden-area" or "invalid-sim", domains = domains,
           area = scope and scope(cell.area) }
end

---@param effect Effect
---@param protocol string
---@param barring table
---@param keeps boolean? the identities
---@param with_cs boolean the device is known to be, or to want to be, attached for calls too
local function bar_packets(effect, protocol, barring, keeps, with_cs, cell, distrusted)
  if keeps then
    add(effect, REGISTRATION[protocol].updated, "no")
    if protocol == "EMM" then add(effect, "last_tai", nil) end
  else
    erase(effect, protocol)
  end
  with_cs = with_cs and barring.domains.cs and protocol == "GMM" and
    not (distrusted and barring.scope ~= areas.location)
  add(effect, "cs_updated", "no", not with_cs)
  if barring.domains.cs and not keeps then erase(effect, "MM", not with_cs) end
  effect.bar = bar_of(barring, (with_cs or barring.scope) and barring.domains or PS, cell, distrusted)
  return effect
end

local function packet_reject(ends)
  return function(message, account, conn)
    local cause, protocol, effect = message.cause, message.protocol, { ends = ends }
    local request, updating = account.requests[protocol], ends ~= "ATTACH_REQUEST"
    local barring, unsettled = BARRING[cause], UNSETTLED[cause]
    if barring and not (cause == 14 and ends == "SERVICE_REQUEST") then
      local with_cs = cause == 8 or request and request.combined or account.stored:only "cs_attached" == "yes"
      return bar_packets(effect, protocol, barring, updating and barring.update_keeps, with_cs, account.cell,
        is_distrusted(message, conn))
    elseif unsettled == true or message.fields[unsettled] then
      effect.unsettles = true
      return erase(erase(effect, protocol, true), "MM", true)
    elseif updating and (cause == NOT_DERIVED or cause == IMPLICITLY_DETACHED) then
      if cause == NOT_DERIVED then erase(effect, protocol) end
      add(effect, REGISTRATION[protocol].attached, "no")
      add(effect, "cs_attached", "no", true)
      add(effect, "cs_updated", "no", true)
      return effect
    end
    effect.failure = ends ~= "SERVICE_REQUEST" and (cause or 0) or nil
    return effect
  end
end

local function barring_for_calls(cause)
  return cause == IMSI_UNKNOWN and BARRING[3] or not ONLY_FOR_PACKETS[cause] and BARRING[cause]
end

--- Does the cause of a reject keep the device out, and not just make it try again?
---@param message table
---@return boolean
function effects.bars(message)
  if message.protocol == "MM" then return barring_for_calls(message.cause) and true or false end
  return REGISTRATION[message.protocol] ~= nil and BARRING[message.cause] ~= nil
end

--- 4.4.4.7, 4.4.4.9
local function location_reject(message, account, conn)
  local cause, effect = message.cause, { ends = "LOCATION_UPDATING_REQUEST" }
  local barring = barring_for_calls(cause)
  if not barring then return erase(effect, "MM", true) end
  if barring.update_keeps then add(effect, "cs_updated", "no") else erase(effect, "MM") end
  if not (cause == IMSI_UNKNOWN and is_distrusted(message, conn)) then
    effect.bar = bar_of(barring, barring.scope and BOTH or CS, account.cell, is_distrusted(message, conn))
  end
  return effect
end

--- 4.7.4.2.2 | 5.5.2.3.2
local function network_detach(message, account)
  local fields, protocol, effect = message.fields, message.protocol, {}
  local barring = fields.detach_type ~= "reattach" and BARRING[message.cause]
  if fields.detach_type == "imsi" then
    add(effect, "cs_attached", "no")
    add(effect, "cs_updated", "no")
    add(effect, "tmsi", NONE, true) -- it stays stored, but need not be called valid
  elseif fields.detach_type == "reattach" then
    add(effect, REGISTRATION[protocol].attached, "no")
    add(effect, "cs_updated", "no", true)
  elseif barring then
    bar_packets(effect, protocol, barring, false, account.stored:only "cs_attached" == "yes", account.cell, false)
  elseif message.cause == IMSI_UNKNOWN then
    erase(effect, "MM", protocol == "EMM")
  else -- whether it keeps its identities depends on the release
    erase(erase(effect, protocol, true), "MM", true)
    add(effect, REGISTRATION[protocol].attached, "no")
  end
  return effect
end

--- 4.3.2.5, 4.7.7.5 | 5.4.2.5
local function authentication_reject(message, account, conn)
  local effect = erase(erase(erase({}, "MM", true), "GMM", true), "EMM", true)
  effect.bar = bar_of({}, message.protocol == "MM" and CS or PS, account.cell, is_distrusted(message, conn))
  return erase(effect, message.protocol)
end

local function key_number(slot, field)
  return function(message)
    return { message.fields[field] and { slot = slot, value = message.fields[field] } or nil }
  end
end

local function unsettle_circuit_service()
  return erase({}, "MM", true)
end

---@type table<string, fun(message: table, account: Account, conn: Connection): Effect>
local BY_MESSAGE = {
  ["MM.LOCATION_UPDATING_ACCEPT"] = function(message)
    local effect = { ends = "LOCATION_UPDATING_REQUEST" }
    register(effect, "MM")
    give_location(effect, message.fields.lai, message.fields.identity)
    return effect
  end,
  ["MM.TMSI_REALLOCATION_COMMAND"] = function(message)
    local effect = {}
    give_location(effect, message.fields.lai, message.fields.identity)
    return effect
  end,
  ["MM.LOCATION_UPDATING_REJECT"] = location_reject,
  ["MM.AUTHENTICATION_REQUEST"] = key_number("cksn", "cksn"),
  ["MM.AUTHENTICATION_REJECT"] = authentication_reject,
  ["MM.CM_SERVICE_REJECT"] = unsettle_circuit_service,
  ["MM.ABORT"] = unsettle_circuit_service,

  ["GMM.ATTACH_ACCEPT"] = gmm_accept "ATTACH_REQUEST",
  ["GMM.ROUTING_AREA_UPDATE_ACCEPT"] = gmm_accept "ROUTING_AREA_UPDATE_REQUEST",
  ["GMM.ATTACH_REJECT"] = packet_reject "ATTACH_REQUEST",
  ["GMM.ROUTING_AREA_UPDATE_REJECT"] = packet_reject "ROUTING_AREA_UPDATE_REQUEST",
  ["GMM.SERVICE_REJECT"] = packet_reject "SERVICE_REQUEST",
  ["GMM.DETACH_REQUEST"] = network_detach,
  ["GMM.DETACH_ACCEPT"] = function(_, account) -- 4.7.1.3
    local request = account.requests.GMM
    if not request or request.uplink.fields.detach_type == "imsi" then return {} end
    return { { slot = "gprs_attached", value = "no" }, ends = "DETACH_REQUEST",
             { slot = "signature", value = NONE, doubtful = not request.uplink.fields.signature } }
  end,
  ["GMM.PTMSI_REALLOCATION_COMMAND"] = function(message) -- 4.7.6.2: without a signature the old one stays
    local fields = message.fields
    return { { slot = "ptmsi", value = fields.ptmsi }, { slot = "rai", value = fields.rai },
             fields.signature and { slot = "signature", value = fields.signature } }
  end,
  ["GMM.AUTHENTICATION_AND_CIPHERING_REQUEST"] = key_number("gprs_cksn", "cksn"),
  ["GMM.AUTHENTICATION_AND_CIPHERING_REJECT"] = authentication_reject,

  ["EMM.ATTACH_ACCEPT"] = emm_accept "ATTACH_REQUEST",
  ["EMM.TRACKING_AREA_UPDATE_ACCEPT"] = emm_accept "TRACKING_AREA_UPDATE_REQUEST",
  ["EMM.ATTACH_REJECT"] = packet_reject "ATTACH_REQUEST",
  ["EMM.TRACKING_AREA_UPDATE_REJECT"] = packet_reject "TRACKING_AREA_UPDATE_REQUEST",
  ["EMM.SERVICE_REJECT"] = packet_reject "SERVICE_REQUEST",
  ["EMM.DETACH_REQUEST"] = network_detach,
  ["EMM.DETACH_ACCEPT"] = function(_, account)
    local request = account.requests.EMM
    if not request or request.uplink.fields.detach_type == "imsi" then return {} end
    return { { slot = "eps_attached", value = "no" }, ends = "DETACH_REQUEST" }
  end,
  ["EMM.GUTI_REALLOCATION_COMMAND"] = function(message) return give_guti({}, message) end,
  -- 24.301 4.4.2.1: a new key set counts from the security mode, not from the challenge.
  ["EMM.SECURITY_MODE_COMMAND"] = key_number("ksi", "ksi"),
  ["EMM.AUTHENTICATION_REJECT"] = authentication_reject,
}

---@param message table as nas.decode gives it, with its key
---@param account Account
---@param conn Connection
---@return Effect?
function effects.of(message, account, conn)
  local effect_of = BY_MESSAGE[message.key]
  return effect_of and effect_of(message, account, conn)
end

return effects
