--- What a message shows of the device: its stored items, how it says that it has none, and some of its capabilities.
local Stored = require "rules.stored"
local areas = require "areas"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local shown = {}

local NONE = Stored.NONE
local NO_KEY = "7" -- 24.008 10.5.1.2, 24.301 9.9.3.21
local CM3 = 0x80 -- in the third octet of classmark 2 (24.008 10.5.1.6)
local EMM_COMBINED = 0x20 -- in the third of the MS network capability (24.008 10.5.5.12)

local GMM_REQUEST = { identity = "ptmsi", ptmsi = "ptmsi", rai = "rai", signature = "signature", cksn = "gprs_cksn",
                      tmsi_status = "tmsi", lai = "lai" }
local MM_REQUEST = { identity = "tmsi", cksn = "cksn" }
local EMM_REQUEST = { identity = "guti", ksi = "ksi", last_tai = "last_tai", tmsi_status = "tmsi", lai = "lai" }

---@param slots table<string, Slot>
---@param field string
local function without(slots, field)
  local rest = {}
  for key, slot in pairs(slots) do rest[key] = key ~= field and slot or nil end
  return rest
end

--- By message, the item that each field shows.
---@type table<string, table<string, Slot>>
shown.SLOTS = {
  ["GMM.ATTACH_REQUEST"] = without(GMM_REQUEST, "ptmsi"),
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = without(GMM_REQUEST, "identity"),
  ["GMM.DETACH_REQUEST"] = { ptmsi = "ptmsi", signature = "signature" },
  ["GMM.SERVICE_REQUEST"] = { identity = "ptmsi", cksn = "gprs_cksn" },
  ["RR.GPRS_SUSPENSION_REQUEST"] = { rai = "rai" },
  ["RR.PAGING_RESPONSE"] = MM_REQUEST,
  ["MM.CM_SERVICE_REQUEST"] = MM_REQUEST,
  ["MM.LOCATION_UPDATING_REQUEST"] = { identity = "tmsi", cksn = "cksn", lai = "lai" },
  ["MM.IMSI_DETACH_INDICATION"] = { identity = "tmsi" },
  ["EMM.ATTACH_REQUEST"] = EMM_REQUEST,
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = EMM_REQUEST,
  ["EMM.DETACH_REQUEST"] = { identity = "guti", ksi = "ksi" },
  ["EMM.SERVICE_REQUEST"] = { ksi = "ksi" },
  ["EMM.EXTENDED_SERVICE_REQUEST"] = { ksi = "ksi" },
}

local function is_absent(value) return value == nil end
local function is_no_key(value) return value == NO_KEY end
local function is_no_area(value) return value == nil or areas.is_deleted(value) end

--- By field, how a deleted item looks.
---@type table<string, { text: string, test: fun(value: string?): boolean }>
shown.DELETED = {
  identity = { text = "IMSI", test = function(value) return value == settings.imsi end },
  ptmsi = { text = "absent", test = is_absent },
  signature = { text = "absent", test = is_absent },
  last_tai = { text = "absent", test = is_absent },
  rai = { text = "deleted", test = is_no_area },
  lai = { text = "deleted", test = is_no_area },
  cksn = { text = "7 (no key)", test = is_no_key },
  ksi = { text = "7 (no key)", test = is_no_key },
  tmsi_status = { text = "no valid TMSI available", test = function(value) return value == "none" end },
}

--- An emergency request may name what it likes (24.008 10.5.1.4, 4.7.3.1.1; 24.301 5.5.1.2.2).
---@param uplink UplinkMessage
---@return boolean
function shown.is_emergency(uplink)
  return uplink.fields.attach_type == "emergency" or uplink.fields.service_type == "emergency"
end

---@param uplink UplinkMessage
---@return boolean
function shown.announces_classmark_3(uplink)
  return uplink.key == "RR.CLASSMARK_CHANGE" and words.octet(uplink.fields.classmark2, 3) & CM3 ~= 0
end

---@param uplink UplinkMessage
---@return boolean
function shown.combines_on_lte(uplink)
  return words.octet(uplink.fields.network_capability, 3) & EMM_COMBINED ~= 0
end

--- Is the field one whose wrong length is waived? Where several IEs have one, any may be.
---@param uplink UplinkMessage
---@param field string
---@return boolean
function shown.has_waived_length(uplink, field)
  return uplink.flaw_waiver ~= nil and (uplink.flawed_field or field) == field
end

--- Fields that say nothing in some messages.
---@type table<string, fun(uplink: UplinkMessage): any>
local SILENT = {
  -- 24.008 9.4.14.5: an update has the P-TMSI on Iu only. A detach has had it, and the signature, since Release 99.
  ptmsi = function(uplink)
    local may_lack = uplink.name ~= "DETACH_REQUEST" or settings.pics.release < settings.RELEASE_99
    return not uplink.fields.ptmsi and rats[uplink.conn.rat].gb_mode and may_lack
  end,
  signature = function(uplink)
    return not uplink.fields.signature and uplink.name == "DETACH_REQUEST" and not uplink.fields.ptmsi
  end,
  identity = function(uplink) return uplink.name == "PAGING_RESPONSE" and uplink.fields.identity == settings.imsi end,
  lai = function(uplink) return not uplink.fields.lai end,
  tmsi_status = function(uplink) return uplink.fields.tmsi_status ~= "none" end, -- else it does not say which TMSI
}

--- What the message shows of one item; nil if it says nothing of it.
---@param uplink UplinkMessage
---@param field string
---@return string?
function shown.value(uplink, field)
  if shown.is_emergency(uplink) or SILENT[field] and SILENT[field](uplink) then return nil end
  return shown.DELETED[field].test(uplink.fields[field]) and NONE or uplink.fields[field]
end

return shown
