--- What the SS puts into the fields that a case or the operator leaves out.
local bench = require "bench"
local fields = require "fields"
local judge = require "judge"
local nas = require "nas"
local settings = require "settings"
local words = require "words"

local defaults = {}

local DEFAULT_BEARER = "5" -- the first EPS bearer identity (24.007 11.2.3.1.5)
local NO_KEY = 7

---@param conn Connection
---@return table<string, string>
local function asked(conn)
  return conn.request and conn.request.fields or {}
end

--- The fields of the ESM message inside an LTE ATTACH REQUEST.
---@param conn Connection
---@return table<string, string>
function defaults.session_request(conn)
  return nas.decode(asked(conn).esm or "", "ul").fields
end

--- Gets a fresh vector, and keeps it on the connection to check the answer with.
local function challenge(conn, values, key_field)
  if values.rand ~= nil then
    conn.challenge = nil
    return {}
  end
  local pending = bench.perform { kind = "vector", rat = conn.rat, message = conn.auts }
  local resynchronised, vector = conn.auts, pending.vector
  conn.auts = nil
  if not vector then
    if resynchronised then judge.fail("AUTHENTICATION FAILURE for synchronisation, but " .. pending.outcome.text) end
    judge.inconclusive("no authentication vector: %s", pending.outcome.text)
  end
  if not vector.autn and conn.rat ~= "geran" then
    judge.inconclusive("sim.algorithm %s knows only GSM challenges", settings.algorithm)
  end
  local old = tonumber(asked(conn)[key_field]) or NO_KEY
  local key = tostring(old >= NO_KEY - 1 and 0 or old + 1)
  conn.challenge = { vector = vector, key = values[key_field] or key }
  return { rand = vector.rand, autn = vector.autn, [key_field] = key }
end

local function registration(combined, result)
  local cell = bench.serving()
  return { rai = cell.area, result = combined and cell.nmo == 1 and "combined" or result }
end

local function eps_registration(combined, result)
  local area = bench.serving().area
  return { tai = area, result = combined and "combined" or result, lai = combined and area or nil }
end

local function is_combined(kind)
  return kind ~= nil and (kind:sub(1, 8) == "combined" or kind == "while-imsi-attached")
end

local function default_bearer(conn)
  local request = defaults.session_request(conn)
  local message = fields.message("ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST", "dl", "eutran")
  local ipv4_only = request.pdn_type == "ipv4v6" and "50" or nil -- 24.301 6.2.2
  return words.must(nas.encode(message.def, { bearer = DEFAULT_BEARER, pti = request.pti, cause = ipv4_only }))
end

---@type table<string, fun(conn: Connection, values: table): table<string, string>>
local BY_MESSAGE = {
  ["MM.LOCATION_UPDATING_ACCEPT"] = function() return { lai = bench.serving().area } end,
  ["MM.TMSI_REALLOCATION_COMMAND"] = function() return { lai = bench.serving().area, identity = "TMSI-2" } end,
  ["MM.AUTHENTICATION_REQUEST"] = function(conn, values) return challenge(conn, values, "cksn") end,
  ["GMM.AUTHENTICATION_AND_CIPHERING_REQUEST"] = function(conn, values) return challenge(conn, values, "cksn") end,
  ["GMM.ATTACH_ACCEPT"] = function(conn)
    local values = registration(is_combined(asked(conn).attach_type), "gprs")
    values.ptmsi = asked(conn).identity == settings.imsi and "P-TMSI-1" or nil -- it cannot do without one
    return values
  end,
  ["GMM.ROUTING_AREA_UPDATE_ACCEPT"] = function(conn)
    return registration(is_combined(asked(conn).update_type), "ra")
  end,
  ["GMM.PTMSI_REALLOCATION_COMMAND"] = function() return { rai = bench.serving().area, ptmsi = "P-TMSI-2" } end,
  ["EMM.AUTHENTICATION_REQUEST"] = function(conn, values) return challenge(conn, values, "ksi") end,
  ["EMM.SECURITY_MODE_COMMAND"] = function(conn)
    local capability = asked(conn).ue_capability
    local replayed = capability and nas.replayed_capability(capability, asked(conn).network_capability)
    local ksi = conn.challenge and conn.challenge.key
    return { ciphering = settings.ciphering, integrity = "2", ksi = ksi, replayed_capability = replayed }
  end,
  ["EMM.ATTACH_ACCEPT"] = function(conn)
    local values = eps_registration(is_combined(asked(conn).attach_type), "eps")
    values.guti, values.esm, values.identity = "GUTI-1", default_bearer(conn), values.lai and "TMSI-1"
    return values
  end,
  ["EMM.TRACKING_AREA_UPDATE_ACCEPT"] = function(conn)
    return eps_registration(is_combined(asked(conn).update_type), "ta")
  end,
  ["EMM.GUTI_REALLOCATION_COMMAND"] = function() return { guti = "GUTI-2" } end,
  ["ESM.ESM_INFORMATION_REQUEST"] = function(conn) return { pti = defaults.session_request(conn).pti } end,
}

--- May wait for an authentication vector.
---@param message Message
---@param conn Connection
---@param values table<string, string|false>
---@return table<string, string>
function defaults.complete(message, conn, values)
  local provide = BY_MESSAGE[message.key]
  local whole = provide and provide(conn, values) or {}
  for name, value in pairs(values) do whole[name] = value or nil end
  return whole
end

return defaults
