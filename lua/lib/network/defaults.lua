--- What the SS puts into the fields that a case or the operator leaves out.
local Account = require "rules.account"
local areas = require "areas"
local commands = require "network.commands"
local context = require "run.context"
local device = require "run.device"
local judge = require "run.judge"
local nas = require "nas"
local rats = require "rats"
local sessions = require "network.sessions"
local settings = require "settings"
local ss = require "ss"

local defaults = {}

--- With the reference number of the last GMM challenge, and what the last ATTACH ACCEPT was given.
---@type fun(): { draws: integer, reference: string?, attached_with: table? }
local state = context.part(function() return { draws = 0 } end)

local FIRST_BEARER, LAST_BEARER = 5, 15
local LAST_KEY, LAST_REFERENCE = 6, 15
local HASH_FROM = 14 -- the release that has HashMME
local MSC_NOT_REACHABLE = "16"

--- What a device must echo varies with the seed, or one that always says the same would pass.
---@param first integer
---@param last integer
---@return string
local function varied(first, last, ...)
  local taken, free = {}, {}
  for index = 1, select("#", ...) do taken[select(index, ...) or ""] = true end
  for number = first, last do
    if not taken[tostring(number)] then free[#free + 1] = tostring(number) end
  end
  state().draws = state().draws + 1
  return free[ss.draw(("%s default %d"):format(context.name(), state().draws), #free)]
end

---@param conn Connection
---@return table<string, string>
local function asked(conn)
  return conn.request and conn.request.fields or {}
end

--- The cell in which the device was last heard on a connection, unless that has been switched since.
---@param conn Connection
---@return Cell
local function cell_of(conn)
  local heard_in = conn.latest and conn.latest.cell
  local cell = heard_in and commands.cells()[heard_in.name]
  return cell and cell.on and cell or commands.serving()
end

--- A GUTI has the PLMN of the network that gives it.
local function guti_in(conn, name)
  return (string.gsub(nas.identity(name), "^guti:%d+%-%d+", "guti:" .. areas.plmn(cell_of(conn).area)))
end

--- Gets a fresh vector, and keeps it on the connection to check the answer with.
local function challenge(conn, values, flaw, key_field, slot)
  if values.rand ~= nil then
    conn.challenge = nil
    return {}
  end
  local pending = commands.perform { kind = "vector", rat = conn.rat, message = conn.auts, flaw = flaw }
  local resynchronised, vector = conn.auts, pending.vector
  conn.auts = nil
  if not vector then
    -- The default handler then leaves the AUTHENTICATION FAILURE to the step that it spoils.
    if resynchronised then
      judge.inconclusive("AUTHENTICATION FAILURE for synchronisation, but %s", pending.outcome.text)
    end
    judge.inconclusive("no authentication vector: %s", pending.outcome.text)
  end
  if not vector.autn and rats[conn.rat].has_radio_security then
    judge.inconclusive("sim.algorithm %s knows only GSM challenges", settings.algorithm)
  end
  -- 24.008 4.3.2.4, 4.7.7.4; 24.301 5.4.2.4: not the number of the key that the device has. Nor 0, which a field has
  -- that was never set.
  local key = varied(1, LAST_KEY, asked(conn)[key_field], device().account.stored.last[slot],
    conn.challenge and conn.challenge.key)
  conn.challenge = { vector = vector, flaw = flaw }
  return { rand = vector.rand, autn = vector.autn, [key_field] = key }
end

--- 24.008 4.7.3.1.3, 4.7.5.1.3, 9.4.2.5, 9.4.2.7
local function registration(conn, result)
  local cell, combined = cell_of(conn), conn.request and Account.is_combined(conn.request)
  return { rai = cell.area, result = combined and cell.nmo == 1 and "combined" or result,
           cause = combined and cell.nmo ~= 1 and MSC_NOT_REACHABLE or nil,
           cell_notification = rats[cell.rat].gb_mode and "yes" or nil }
end

local function eps_registration(conn, result)
  local area, combined = cell_of(conn).area, conn.request and Account.is_combined(conn.request)
  return { tai = area, result = combined and "combined" or result, lai = combined and area or nil }
end

--- 24.301 5.5.3.2.4: if the device says which bearers it has, the network says which of them it has too.
local function bearer_status(conn)
  local own, bearer = tonumber(asked(conn).bearer_status or "", 16),
    tonumber(device().account.stored:only "bearer" or "")
  if not own or not bearer then return asked(conn).bearer_status end
  return ("%04x"):format(own & 1 << (bearer ~ 8)) -- the first octet has bearers 0 to 7
end

--- 24.301 5.4.3.2: a request that could not be verified is hashed, so that the device can tell if it was altered.
local function request_hash(conn)
  local request = conn.request
  local hashed = request and (request.name == "ATTACH_REQUEST" or request.name == "TRACKING_AREA_UPDATE_REQUEST")
  if not hashed or request.integrity == "verified" or settings.pics.release < HASH_FROM then return nil end
  return nas.hash_mme(request.octets)
end

--- By flaw, the bits to invert in the octets of the ciphering and the integrity algorithms (24.301 9.9.3.36): all, or
--- that of 128-EIA3.
local INVERTED_ALGORITHMS = { capability = 0xffff, eia = 0x0010 }

---@type table<string, fun(conn: Connection, values: table, flaw: string?): table<string, string>>
local BY_MESSAGE = {
  ["MM.LOCATION_UPDATING_ACCEPT"] = function(conn) return { lai = cell_of(conn).area } end,
  ["MM.TMSI_REALLOCATION_COMMAND"] = function(conn) return { lai = cell_of(conn).area, identity = "TMSI-2" } end,
  ["MM.AUTHENTICATION_REQUEST"] = function(conn, values, flaw) return challenge(conn, values, flaw, "cksn", "cksn") end,
  ["GMM.AUTHENTICATION_AND_CIPHERING_REQUEST"] = function(conn, values, flaw)
    local whole = challenge(conn, values, flaw, "cksn", "gprs_cksn")
    whole.reference = varied(1, LAST_REFERENCE, state().reference, whole.cksn)
    state().reference = whole.reference
    return whole
  end,
  ["GMM.ATTACH_ACCEPT"] = function(conn, given)
    state().attached_with = given
    local values = registration(conn, "gprs")
    values.ptmsi = asked(conn).identity == settings.imsi and "P-TMSI-1" or nil -- it cannot do without one
    return values
  end,
  ["GMM.ROUTING_AREA_UPDATE_ACCEPT"] = function(conn)
    local values = registration(conn, "ra")
    -- An update of the device's own must not take away the timers that the preamble has given it.
    local given = context.run() and context.run().in_preamble and state().attached_with
    if given then values.periodic_timer, values.t3302 = given.periodic_timer or nil, given.t3302 or nil end
    return values
  end,
  ["GMM.PTMSI_REALLOCATION_COMMAND"] = function(conn) return { rai = cell_of(conn).area, ptmsi = "P-TMSI-2" } end,
  ["EMM.AUTHENTICATION_REQUEST"] = function(conn, values, flaw) return challenge(conn, values, flaw, "ksi", "ksi") end,
  ["EMM.SECURITY_MODE_COMMAND"] = function(conn, _, flaw)
    local last = device().account.last_attach
    local said = asked(conn).ue_capability and asked(conn) or last and last.fields or {}
    local replayed = said.ue_capability and nas.replayed_capability(said.ue_capability, said.network_capability)
    if replayed and flaw then
      replayed = ("%04x"):format(tonumber(replayed:sub(1, 4), 16) ~ INVERTED_ALGORITHMS[flaw]) .. replayed:sub(5)
    end
    local held = string.match(device().account.stored:only "ksi" or "", "%d")
    return { ciphering = settings.ciphering, integrity = "2", replayed_capability = replayed, hash = request_hash(conn),
             ksi = conn.challenge and conn.challenge.key or held }
  end,
  ["EMM.ATTACH_ACCEPT"] = function(conn)
    local values = eps_registration(conn, "eps")
    values.guti, values.identity = guti_in(conn, "GUTI-1"), values.lai and "TMSI-1"
    values.esm = sessions.default_bearer(conn, varied(FIRST_BEARER + 1, LAST_BEARER))
    return values
  end,
  ["EMM.TRACKING_AREA_UPDATE_ACCEPT"] = function(conn)
    local values = eps_registration(conn, "ta")
    values.bearer_status = bearer_status(conn)
    return values
  end,
  ["EMM.GUTI_REALLOCATION_COMMAND"] = function(conn) return { guti = guti_in(conn, "GUTI-2") } end,
  ["ESM.ESM_INFORMATION_REQUEST"] = function(conn) return { pti = sessions.request(conn).pti } end,
}

--- May wait for an authentication vector.
---@param message Message
---@param conn Connection
---@param values table<string, string|false>
---@param flaw string? of a challenge or a security mode
---@return table<string, string>
function defaults.complete(message, conn, values, flaw)
  local provide = BY_MESSAGE[message.key]
  local whole = provide and provide(conn, values, flaw) or {}
  for name, value in pairs(values) do whole[name] = value or nil end
  return whole
end

return defaults
