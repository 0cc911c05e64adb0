--- Rules on what a device says about itself, as far as it can be judged without knowing the device.
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local words = require "words"

---@param octets string?
---@return integer?
local function first_octet(octets)
  return octets and tonumber(octets:sub(1, 2), 16)
end

-- The first octet of classmarks 1 and 2 (24.008 10.5.1.5, 10.5.1.6).
local function revision_level(octet) return octet >> 5 & 3 end
local PHASE_1, FOR_FUTURE_USE = 0, 3
local EARLY_SENDING, POWER_CLASS, LAST_POWER_CLASS = 0x10, 0x07, 4
local E_GSM = 0x01 -- the FC bit, in the second octet of classmark 2

local function classmark_fault(octet, uplink, account)
  local level, on_gsm = revision_level(octet), rats[uplink.conn.rat].gb_mode
  local earlier = account.revision_level or level
  account.revision_level = earlier
  if level == FOR_FUTURE_USE or level == PHASE_1 and (settings.pics.gprs or not on_gsm) then
    return ("the reserved revision level %d"):format(level)
  elseif level ~= earlier then
    return ("the revision level %d, after %d"):format(level, earlier)
  elseif on_gsm and octet & POWER_CLASS > LAST_POWER_CLASS then
    return ("the reserved RF power capability %d"):format(octet & POWER_CLASS)
  end
  -- 44.018 3.3.1.1.4.1
  return on_gsm and account.stored.given.ptmsi and octet & EARLY_SENDING == 0 and
    "no early classmark sending, which a GPRS device must have"
end

local CLASSMARKS = { "classmark1", "classmark2" }

local function classmark(uplink, account)
  if uplink.key == "MM.LOCATION_UPDATING_REQUEST" and rats[uplink.conn.rat].gb_mode and uplink.fields.classmark2 then
    return "LOCATION UPDATING REQUEST on GSM has the classmark for Iu mode"
  end
  if rats[uplink.conn.rat].has_radio_security and words.octet(uplink.fields.classmark2, 2) & E_GSM ~= 0 and
    settings.pics.release >= settings.TEXTS_RELEASE then
    return uplink.label .. " has the FC bit of its classmark set, which is for GSM 900 only"
  end
  if uplink.flaw then return nil end
  for _, field in ipairs(CLASSMARKS) do
    local octet = first_octet(uplink.fields[field])
    local fault = octet and classmark_fault(octet, uplink, account)
    if fault then return ("%s has a classmark with %s"):format(uplink.label, fault) end
  end
  return nil
end

--- The SS's cells allow early classmark sending, and restrict it to the GSM classmark.
local function early_classmark(uplink)
  local conn = uplink.conn
  if not rats[conn.rat].gb_mode or conn.enquired then return nil end
  if uplink.key == "RR.UTRAN_CLASSMARK_CHANGE" then
    return "UTRAN CLASSMARK CHANGE came in a cell that does not allow it"
  end
  return conn.suspended_first and "CLASSMARK CHANGE came after GPRS SUSPENSION REQUEST" or nil
end

--- The field, the octet and the bit of each.
local WITHDRAWN = { { "A5/2", "classmark2", 3, 0x01 }, { "GEA/1", "network_capability", 1, 0x80 },
                    { "A5/2", "radio_capability", 3, 0x80 } }
local HAS_A5_BITS = 0x02 -- in the second octet of the radio access capability

local function withdrawn_algorithm(uplink)
  if settings.pics.release < settings.TEXTS_RELEASE then return nil end
  for _, row in ipairs(WITHDRAWN) do
    local name, field, place, bit = table.unpack(row)
    local octets = uplink.fields[field]
    local has_bit = field ~= "radio_capability" or words.octet(octets, 2) & HAS_A5_BITS ~= 0
    if has_bit and words.octet(octets, place) & bit ~= 0 then return ("%s offers %s"):format(uplink.label, name) end
  end
  return nil
end

local RELEASE_99_OR_LATER = 0x01 -- in the first octet

local function network_capability(uplink, account)
  local octets = not uplink.flaw and uplink.fields.network_capability
  if not octets then return nil end
  if words.octet(octets, 1) & RELEASE_99_OR_LATER == 0 and settings.pics.release >= settings.RELEASE_99 then
    return uplink.label .. " has an MS network capability from before Release 99, though the device is newer"
  end
  local attach = uplink.name ~= "ATTACH_REQUEST" and account.last_attach
  local before = attach and attach.fields.network_capability
  if not before or shown.combines_on_lte(uplink) == shown.combines_on_lte(attach) then return nil end
  return ("%s says otherwise than the attach whether the device has combined EMM procedures"):format(uplink.label)
end

local GSM_R, FURTHER_TYPES = 2, 15

--- The access technology types of an MS radio access capability, or nil if it is shorter than its lengths say.
---@param octets string
---@return integer[]?
local function access_technologies(octets)
  local types, position = {}, 0
  local function take(count) -- nine bits at most, which four digits hold wherever they start
    local digits = octets:sub(position // 4 + 1, position // 4 + 4)
    local value = (tonumber(digits, 16) or 0) << 16 - 4 * #digits
    value, position = value >> 16 - position % 4 - count & (1 << count) - 1, position + count
    return value
  end
  repeat
    local kind, length = take(4), take(7)
    local after = position + length
    if after > #octets * 4 then return nil end
    types[#types + 1] = kind
    while kind == FURTHER_TYPES and position + 10 <= after and take(1) == 1 do types[#types + 1] = take(9) >> 5 end
    position = after
  until take(1) == 0
  return types
end

local function radio_capability(uplink)
  local excused = shown.has_waived_length(uplink, "radio_capability")
  if uplink.flaw or excused or not uplink.fields.radio_capability then return nil end
  local types, at_900 = access_technologies(uplink.fields.radio_capability), nil
  if not types then return uplink.label .. " has a radio access capability that is shorter than its lengths say" end
  if types[1] == FURTHER_TYPES then return uplink.label .. " has a radio access capability that starts with a list" end
  for _, kind in ipairs(types) do
    if kind <= GSM_R and (at_900 or kind) ~= kind then
      return uplink.label .. " has a radio access capability with two kinds of GSM 900"
    end
    at_900 = kind <= GSM_R and kind or at_900
  end
  return nil
end

local LAST_SPLIT_CYCLE = 98

local function drx(uplink)
  local code = not uplink.flaw and first_octet(uplink.fields.drx)
  if not code or code <= LAST_SPLIT_CYCLE then return nil end
  return ("%s has the reserved SPLIT PG CYCLE CODE %d"):format(uplink.label, code)
end

local function ue_capability(uplink)
  local octets = uplink.fields.ue_capability
  if uplink.protocol ~= "EMM" or uplink.flaw or uplink.fields.attach_type == "emergency" then return nil end
  if not octets then
    local due = uplink.name == "TRACKING_AREA_UPDATE_REQUEST" and uplink.fields.update_type ~= "periodic"
    return due and uplink.label .. " lacks the UE network capability" or nil
  end
  local missing = octets:sub(1, 2) == "00" and "ciphering" or octets:sub(3, 4) == "00" and "integrity"
  return missing and ("%s names no %s algorithm"):format(uplink.label, missing) or nil
end

---@type Rule[]
return {
  { name = "classmark", clause = "24.008 9.2.15.3, 10.5.1.5, 10.5.1.6", check = classmark, fault = "phase-1-classmark",
    about = CLASSMARKS,
    demands = "A classmark has no reserved revision level or power class, and always the same revision level; the " ..
      "one for Iu mode is not sent on GSM, nor from Release 15 the FC bit elsewhere",
    lawful = "phase 1 in a device without GPRS" },
  { name = "early-classmark", clause = "44.018 3.3.1.1.4.1, 3.4.25.2", check = early_classmark,
    fault = "classmark-after-suspension", about = { "CLASSMARK_CHANGE", "UTRAN_CLASSMARK_CHANGE" },
    demands = "An early CLASSMARK CHANGE comes before the GPRS suspension, and no UTRAN classmark comes with it",
    lawful = "any after a CLASSMARK ENQUIRY" },
  { name = "withdrawn-algorithms", clause = "24.008 10.5.1.6, 10.5.5.12, 10.5.5.12a", check = withdrawn_algorithm,
    fault = "offers-a5-2", about = { "classmark2", "network_capability" },
    demands = "From Release 15 a device offers neither A5/2 nor GEA/1" },
  { name = "network-capability", clause = "24.008 10.5.5.12", check = network_capability,
    fault = "network-capability-pre-r99", about = { "network_capability" },
    demands = "From Release 99 the MS network capability says so, and an update keeps to what the attach said of " ..
      "combined EMM procedures" },
  { name = "radio-capability", clause = "24.008 10.5.5.12a", check = radio_capability, fault = "two-900-bands",
    about = { "radio_capability" },
    demands = "The MS radio access capability is as long as it says, starts with a band of its own, and has one of " ..
      "GSM P, E and R at most" },
  { name = "drx", clause = "24.008 10.5.5.6", check = drx, fault = "reserved-drx", about = { "drx" },
    demands = "The DRX parameter has no reserved SPLIT PG CYCLE CODE" },
  { name = "ue-capability", clause = "24.301 5.5.1.2.7, 8.2.29.7", check = ue_capability,
    fault = "no-ciphering-algorithm", about = { "ue_capability" },
    demands = "The UE network capability names a ciphering and an integrity algorithm, and is in every update that " ..
      "is not periodic" },
}
