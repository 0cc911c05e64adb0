--- Rules on how the IEs of a message are laid out, and on the values that they may have.
local Stored = require "rules.stored"
local exchanges = require "network.exchanges"
local nas = require "nas"
local settings = require "settings"
local shown = require "rules.shown"
local words = require "words"

local function layout(uplink)
  if uplink.key == "RR.CLASSMARK_CHANGE" and uplink.fields.classmark3 and not shown.announces_classmark_3(uplink) then
    return "CLASSMARK CHANGE has a classmark 3 that its CM3 bit denies" -- 44.018 9.1.11.1
  end
  local inner = uplink.fields.esm and exchanges.carried(uplink, "ul")
  local message = uplink.irregular and uplink or inner and inner.irregular and inner
  return message and message.label .. " " .. message.irregular or nil
end

local FIRST_NSAPI = 5
local DATA_SAPIS = { [0] = true, [3] = true, [5] = true, [9] = true, [11] = true } -- 0 is "not assigned"
local ETSI, IETF, EMPTY_PDP_TYPE = 0, 1, 15
local LAST_ETSI_TYPE = 2 -- the type 0 was in use in earlier releases
local RESERVED_CIOT = 3

--- A value with no word reads as its number.
local function has_no_word(value) return tonumber(value) ~= nil end

local function is_reserved_pdp_type(address)
  local organisation, number = words.octet(address, 1) & 0xf, words.octet(address, 2)
  if organisation == ETSI then return number > LAST_ETSI_TYPE end
  return organisation ~= IETF and (organisation ~= EMPTY_PDP_TYPE or number ~= 0)
end

--- By protocol and field, whether a value is reserved. The types of an attach, an update, a detach and a PDN request
--- have rules of their own.
---@type table<string, table<string, fun(value: string): boolean>>
local RESERVED = {
  MM = { service_type = has_no_word }, -- 24.008 10.5.3.3
  GMM = { service_type = has_no_word }, -- 10.5.5.20
  SM = {
    nsapi = function(value) return tonumber(value) < FIRST_NSAPI end, -- 10.5.6.2
    pdp_address = is_reserved_pdp_type, -- 10.5.6.4
    llc_sapi = function(value) return not DATA_SAPIS[tonumber(value)] end, -- 10.5.6.9
    request_type = function(value) return has_no_word(value) or value == "emergency-handover" end, -- 10.5.6.17
  },
  EMM = {
    additional_update_type = function(value) return tonumber(value) >> 2 == RESERVED_CIOT end, -- 24.301 9.9.3.0B
    fallback_accepted = has_no_word, -- 9.9.3.5
    service_type = has_no_word, -- 9.9.3.27
  },
  ESM = {
    linked_bearer = function(value) return value == "0" end, -- 9.9.4.6
    release_assistance = function(value) return value == "3" end, -- 9.9.4.25
  },
}
local STILL_GROWING = { EMM = true, ESM = true }

---@type table<string, string[]>, string[]
local reserving_fields, all_reserving_fields = {}, {}
for protocol, tests in pairs(RESERVED) do
  reserving_fields[protocol] = words.keys(tests)
  for field in pairs(tests) do table.insert(all_reserving_fields, field) end
end

local function reserved_value(uplink)
  local protocol = uplink.protocol
  local is_later = settings.pics.after_the_texts or settings.pics.release > settings.TEXTS_RELEASE
  if uplink.flaw or STILL_GROWING[protocol] and is_later then return nil end
  for _, field in ipairs(reserving_fields[protocol]) do
    if uplink.fields[field] and RESERVED[protocol][field](uplink.fields[field]) then
      return ("%s has %s = %s, which is not in use"):format(uplink.label, nas.field(uplink.def, field).label,
        uplink.fields[field])
    end
  end
  return nil
end

local NO_SUCH_CONTEXT = { pdp_status = 0x1f00, bearer_status = 0x0100 } -- NSAPI 0 to 4, and EBI 0

--- The SS accepts no PDP context, and no bearer but the default one. The first octet has the numbers 0 to 7.
local function context_status(uplink, account)
  local field = uplink.protocol == "EMM" and "bearer_status" or "pdp_status"
  local active = tonumber((uplink.fields[field] or ""):sub(1, 4), 16)
  if not active then return nil end
  if active & NO_SUCH_CONTEXT[field] ~= 0 then
    return ("%s has spare bits set in its %s"):format(uplink.label, nas.field(uplink.def, field).label)
  end
  if account.stored:only "sessions" ~= Stored.NONE then return nil end
  local bearer = uplink.protocol == "EMM" and tonumber(account.stored:only "bearer" or "")
  if active & ~(bearer and 1 << (bearer ~ 8) or 0) == 0 then return nil end
  return ("%s has %s = %s, which shows a context that was never set up"):format(uplink.label,
    nas.field(uplink.def, field).label, uplink.fields[field])
end

---@type Rule[]
return {
  { name = "ie-layout", clause = "24.008 9, 10.1, 10.5; 24.301 8.1, 9.9", check = layout,
    fault = "spare-half-octet-set",
    demands = "The IEs of a message come once each and in the order of its table, and spare bits are zero",
    lawful = "unknown IEs anywhere; IEs that are longer than in Release 15" },
  { name = "reserved-value", clause = "24.008 10.5, 24.301 9.9", check = reserved_value,
    fault = "reserved-service-type", about = all_reserving_fields,
    demands = "The type of a service, a PDP context or its request, an NSAPI, an LLC SAPI, a linked bearer, a CSFB " ..
      "response, a CIoT preference and a release assistance have a value that is in use",
    lawful = "on LTE, any from a device after Release 15" },
  { name = "context-status", clause = "24.008 10.5.7.1, 24.301 9.9.2.1", check = context_status,
    fault = "phantom-pdp-context", about = { "bearer_status", "pdp_status" },
    demands = "A PDP context or EPS bearer is called active only if the SS has set it up",
    lawful = "any PDP context once the device has asked for one" },
}
