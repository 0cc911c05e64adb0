--- The preambles that a case can name: what each is for, and what the device holds after it.
local Stored = require "rules.stored"
local fields = require "dsl.fields"
local nas = require "nas"
local preambles = require "network.preambles"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local function copy_of(given)
  local copy = {}
  for key, value in pairs(type(given) == "table" and given or words.options(given, {})) do copy[key] = value end
  return copy
end

local function offer_of(scope, given)
  local offer = copy_of(given)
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
local conditions = {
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
  idle = function(scope, given)
    local offer, details, holds = offer_of(scope, given)
    if rats[scope.rat].gb_mode and offer.force_to_standby == nil then offer.force_to_standby = true end
    return { text = "The device is attached and idle" .. details, holds = holds, leaves_on = true,
             run = function() preambles.idle(offer) end }
  end,
  location_updated = function(scope, given)
    local first = scope.on_air[next(scope.on_air)]
    if not first.att or first.gprs or not rats[scope.rat].has_gmm then
      words.mistake("location_updated needs a GSM or UMTS cell with att = true and gprs = false")
    end
    local tmsi = words.must(nas.identity(words.options(given, { tmsi = "string" }).tmsi or "TMSI-1"))
    return { text = ("The device is updated (%s) and idle"):format(nas.name_of(tmsi)), holds = { tmsi = tmsi },
             leaves_on = true, calls_only = true, run = function() preambles.location_updated(tmsi) end }
  end,
  rejected = function(scope, given)
    local cause = words.options(given, { cause = "any" }).cause or words.mistake("write rejected { cause = 6 }")
    local details = select(2, fields.values(fields.message("ATTACH_REJECT", "dl", scope.rat), { cause = cause }))
    return { text = ("The device's attach has been rejected (%s), and it is off"):format(details), holds = {},
             run = function() preambles.rejected(cause) end }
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

--- Each of these can begin by having the PLMN of one of the case's cells forbidden.
for _, name in ipairs { "attached", "idle", "idle_updated", "rejected" } do
  local build = conditions[name]
  conditions[name] = function(scope, given)
    local rest = copy_of(given)
    local wanted = rest.forbidden
    rest.forbidden = nil
    local preamble, cell = build(scope, rest), scope.cells[wanted]
    if wanted == nil then return preamble end
    if not cell then words.mistake("forbidden names a cell of the case") end
    table.insert(scope.line_ups, { cell })
    local run = preamble.run
    preamble.text = ("%s; the PLMN of cell %s is forbidden"):format(preamble.text, cell.name)
    function preamble.run()
      preambles.forbid(cell)
      run()
    end
    return preamble
  end
end

return conditions
