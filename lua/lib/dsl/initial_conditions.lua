--- The preambles that a case can name: what each is for, and what the device holds after it.
local Stored = require "rules.stored"
local fields = require "dsl.fields"
local preambles = require "network.preambles"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local OFFER_KEYS = { tmsi = "string", ptmsi = "string", signature = "string", guti = "string", t3402 = "number",
                     identity = "string", force_to_standby = "boolean" }

local function offer_of(scope, given)
  local offer = words.options(given, OFFER_KEYS)
  offer.identity, offer.tmsi = offer.tmsi or offer.identity, nil
  if rats[scope.rat].has_gmm then offer.ptmsi = offer.ptmsi or "P-TMSI-1" end
  local values, details = fields.values(fields.message("ATTACH_ACCEPT", "dl", scope.rat), offer)
  offer.identity = values.identity
  local holds = { ptmsi = values.ptmsi, signature = values.signature, guti = values.guti,
                  tmsi = rats[scope.rat].has_gmm and values.identity or nil }
  return offer, details ~= "" and " (" .. details .. ")" or "", holds
end

local NO_IDENTITIES = { ptmsi = Stored.NONE, tmsi = Stored.NONE }
local ERASED = { GMM = NO_IDENTITIES, EMM = { guti = Stored.NONE } }

---@type table<string, fun(scope: Scope, given: table?): Preamble>
return {
  switched_off = function() return { text = "The device is off", holds = {}, run = function() end } end,
  no_identities = function(scope)
    return { text = "The device has only its IMSI, and is off", run = preambles.erased,
             holds = ERASED[rats[scope.rat].packet_protocol] }
  end,
  attached = function(scope, given)
    local offer, details, holds = offer_of(scope, given)
    return { text = "The device is attached" .. details, holds = holds, leaves_on = true,
             run = function() preambles.attached(offer) end }
  end,
  idle_updated = function(scope, given)
    local offer, details, holds = offer_of(scope, given)
    if offer.identity == settings.imsi and not (given or {}).ptmsi then
      return { text = "The device is updated, with no TMSI or P-TMSI, and off", holds = NO_IDENTITIES,
               run = function() preambles.updated_with_imsi(scope.deletes.gprs_cksn) end }
    end
    return { text = "The device has been registered" .. details .. ", and is off", holds = holds,
             run = function() preambles.registered(offer) end }
  end,
}
