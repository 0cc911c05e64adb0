--- Rules on what a message shows of the device's stored identities, areas and key numbers.
local Stored = require "rules.stored"
local areas = require "areas"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local words = require "words"

local NONE = Stored.NONE
local ATTACH_WITH_IMSI_FROM = 10
local PAGE_MEMORY = settings.timeout(600)
local AREA_OF = { MM = "lai", GMM = "rai", EMM = "guti" }

local function expectation(belief, field)
  local values = words.keys(belief.values)
  for index, value in ipairs(values) do
    values[index] = value == NONE and shown.DELETED[field].text or field == "lai" and value or nas.name_of(value)
  end
  return ("%s after %s"):format(table.concat(values, " or "), belief.why)
end

local function complaint(uplink, field, belief)
  return ("%s has %s = %s, expected %s"):format(uplink.label, nas.field(uplink.def, field).label,
    uplink.shown[field] or "absent", expectation(belief, field))
end

--- A device may be set to give its IMSI, and nothing of the old PLMN, in a new one (24.008 4.4.4.1, 4.7.3.1.1;
--- 24.301 5.5.1.2.2).
local function may_start_afresh(uplink, account)
  if settings.pics.release < ATTACH_WITH_IMSI_FROM or uplink.fields.identity ~= settings.imsi then return false end
  local held = account.stored:only(AREA_OF[uplink.protocol] or "lai")
  return not held or not uplink.cell or areas.plmn((string.gsub(held, "^guti:", ""))) ~= areas.plmn(uplink.cell.area)
end

--- An identity that is mapped from another radio access comes with its own area, signature and key number.
local function is_mapped(uplink, account)
  local fields = uplink.fields
  local says_so = fields.ptmsi_type == "mapped" or fields.guti_type == "mapped"
  local own = account.stored:only(uplink.protocol == "EMM" and "guti" or "ptmsi")
  local other_access = uplink.protocol == "EMM" and (settings.pics.gprs or settings.pics.umts) or
    uplink.protocol == "GMM" and settings.pics.lte
  return says_so and other_access and own ~= (fields.identity or fields.ptmsi)
end

local SUBSCRIBER, OR_EQUIPMENT = { imsi = true, tmsi = true }, { imsi = true, tmsi = true, imei = true }
--- By message, the types of identity that it may go by outside an emergency.
local KINDS = {
  ["MM.LOCATION_UPDATING_REQUEST"] = SUBSCRIBER, ["MM.IMSI_DETACH_INDICATION"] = SUBSCRIBER,
  ["MM.CM_SERVICE_REQUEST"] = SUBSCRIBER, ["MM.CM_REESTABLISHMENT_REQUEST"] = OR_EQUIPMENT,
  ["RR.PAGING_RESPONSE"] = SUBSCRIBER, ["GMM.ATTACH_REQUEST"] = SUBSCRIBER, ["GMM.SERVICE_REQUEST"] = { tmsi = true },
  ["EMM.ATTACH_REQUEST"] = { imsi = true, guti = true }, ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = { guti = true },
}

--- An attach type with no word is for the rule on that; a later release may let it go by the IMEI.
local function identity_kind(uplink)
  local kind = string.match(uplink.fields.identity, "^%a+")
  if KINDS[uplink.key][kind] then return nil end
  if kind == "imei" and (shown.is_emergency(uplink) or tonumber(uplink.fields.attach_type)) then return nil end
  return ("%s has %s, which is %s"):format(uplink.label, uplink.shown.identity,
    kind == "imei" and "for an emergency only" or "not a type of identity that it may have")
end

--- By message, the fields that show one of `slots`.
---@param slots table<Slot, any>
---@return table<string, string[]>
local function showing(slots)
  local by_message = {}
  for key, fields in pairs(shown.SLOTS) do
    for _, field in ipairs(words.keys(fields)) do
      if slots[fields[field]] and field ~= "tmsi_status" then
        by_message[key] = by_message[key] or {}
        table.insert(by_message[key], field)
      end
    end
  end
  return by_message
end

--- The check that every field which shows one of `slots` shows what the device must hold, and its messages.
---@param slots table<Slot, boolean|"may be dropped">
---@return { check: fun(uplink: UplinkMessage, account: Account): string?, about: string[] }
local function holds(slots)
  local by_message = showing(slots)
  local function check(uplink, account)
    for _, field in ipairs(by_message[uplink.key]) do
      local slot = shown.SLOTS[uplink.key][field]
      local belief = account.stored.beliefs[slot]
      local value = belief and shown.value(uplink, field)
      local dropped = value == NONE and (slots[slot] == "may be dropped" or may_start_afresh(uplink, account))
      if value and not dropped and not belief.values[value] and not is_mapped(uplink, account) then
        return complaint(uplink, field, belief)
      end
    end
    return nil
  end
  return { check = check, about = words.keys(by_message) }
end

local HELD = {
  tmsi = holds { tmsi = true }, ptmsi = holds { ptmsi = true }, guti = holds { guti = true },
  area = holds { rai = true, lai = true }, last_tai = holds { last_tai = true }, signature = holds { signature = true },
  cksn = holds { cksn = "may be dropped", gprs_cksn = "may be dropped" }, ksi = holds { ksi = true },
}

--- 24.008 10.5.1.3, 10.5.5.15: a deleted area keeps its PLMN, unless the SIM came with other digits or with the code 0.
local function old_area(uplink, account)
  for field, slot in pairs(shown.SLOTS[uplink.key]) do
    local value, last = (slot == "rai" or slot == "lai") and uplink.fields[field], account.stored.last[slot]
    local plmn = value and last and account.stored:only(slot) == NONE and string.match(value, "^(%d+%-%d+)%-65534")
    if plmn and plmn ~= areas.plmn(last) and not may_start_afresh(uplink, account) then
      return ("%s has %s = %s, expected the MCC and MNC of %s, which it has deleted"):format(uplink.label,
        nas.field(uplink.def, field).label, uplink.shown[field], slot == "lai" and last or nas.name_of(last))
    end
  end
  return HELD.area.check(uplink, account)
end

local function signature(uplink, account)
  if uplink.key == "GMM.ATTACH_REQUEST" and uplink.fields.signature and uplink.fields.identity == settings.imsi then
    return "ATTACH REQUEST has a P-TMSI signature beside the IMSI"
  end
  return HELD.signature.check(uplink, account)
end

local function tmsi_status(uplink, account)
  local stored, status = account.stored, uplink.fields.tmsi_status
  local denies = status == "none" and not stored:allows("tmsi", NONE)
  local claims = (status == "valid" or not status and account.is_combined(uplink)) and stored:only "tmsi" == NONE
  if not denies and not claims or may_start_afresh(uplink, account) then return nil end
  return ("%s has TMSI status = %s, but the device %s after %s"):format(uplink.label,
    uplink.shown.tmsi_status or "absent", claims and "has no TMSI" or "holds a TMSI", stored.beliefs.tmsi.why)
end

--- An identity beside the main one is the device's own, which it gives while it goes by a mapped one (24.008 9.4.1.9,
--- 9.4.1.10; 24.301 8.2.4.3). The NRI is bits 23 to 14 of the TMSI (24.008 10.5.5.31).
local ADDITIONAL = { additional_identity = "ptmsi", additional_rai = "rai", additional_guti = "guti" }
local ADDITIONAL_FIELDS = words.keys(ADDITIONAL)

local function additional_identity(uplink, account)
  local stored, fields = account.stored, uplink.fields
  for _, field in ipairs(ADDITIONAL_FIELDS) do
    local slot = ADDITIONAL[field]
    if fields[field] and (fields.identity == settings.imsi or not stored:allows(slot, fields[field])) then
      return ("%s has %s = %s, which is not one that the device holds"):format(uplink.label,
        nas.field(uplink.def, field).label, uplink.shown[field])
    end
  end
  local tmsi = stored:only "tmsi" or fields.tmsi_status == "none" and NONE
  local nri = tonumber(fields.nri_container or "", 16)
  if not nri or not tmsi or tmsi ~= NONE and tonumber(tmsi:sub(6), 16) >> 14 & 0x3ff == nri >> 6 then return nil end
  return ("%s has an NRI that is not from a TMSI that the device holds"):format(uplink.label)
end

local function identity_type(uplink, account)
  local fields = uplink.fields
  local kind, own = fields.ptmsi_type or fields.guti_type, uplink.protocol == "EMM" and "guti" or "ptmsi"
  local identity = fields.identity or fields.ptmsi
  if kind == "mapped" and identity and account.stored:only(own) == identity then
    return ("%s calls %s mapped, though the network gave it"):format(uplink.label, nas.name_of(identity))
  elseif uplink.protocol == "EMM" and fields.mapped_context == "yes" and account.stored:only "ksi" == fields.ksi then
    return ("%s calls key set %s mapped, though the network made it"):format(uplink.label, fields.ksi)
  end
  return nil
end

local function paged_identity(uplink, account)
  local kind, other = (uplink.fields.identity or ""):sub(1, 4), nil
  for _, identity in ipairs(words.keys(account.paged)) do
    if uplink.air - account.paged[identity] < PAGE_MEMORY then
      if identity:sub(1, 4) == kind then return nil end
      other = identity
    end
  end
  return other and ("PAGING RESPONSE has Mobile identity = %s, but the page was for %s"):format(uplink.shown.identity,
    nas.name_of(other))
end

--- The MME code and the M-TMSI, which are all that an S-TMSI has of a GUTI.
local function s_tmsi_of(guti)
  return string.match(guti, "%d+%-%x+$")
end

local function s_tmsi(uplink, account)
  local belief = account.stored.beliefs.guti
  if not uplink.s_tmsi or uplink.conn.first ~= uplink or not belief then return nil end
  for guti in pairs(belief.values) do
    if s_tmsi_of(guti) == s_tmsi_of(uplink.s_tmsi) then return nil end
  end
  return ("the connection for %s was asked for with the S-TMSI %s, expected %s after %s"):format(uplink.label,
    s_tmsi_of(uplink.s_tmsi) or uplink.s_tmsi, account.stored:only "guti" == NONE and "none" or "that of its GUTI",
    belief.why)
end

--- The tap does not say whether it is a TMSI or a P-TMSI.
local function rrc_identity(uplink, account)
  local access, stored = rats[uplink.conn.rat].iu_mode and uplink.opens, account.stored
  local identity = access and not access.doubtful and access.identity
  if not identity or identity:sub(1, 5) ~= "tmsi:" or stored:allows("tmsi", identity) or
    stored:allows("ptmsi", identity) or is_mapped(uplink, account) then
    return nil
  end
  return ("the %s for %s names %s, which the device no longer holds"):format(access.name, uplink.label,
    nas.name_of(identity))
end

---@type Rule[]
return {
  { name = "tmsi", clause = "24.008 10.5.1.4", check = HELD.tmsi.check, fault = "wrong-location-update-identity",
    about = HELD.tmsi.about,
    demands = "An MM request has the last TMSI given, or the IMSI once that is deleted",
    lawful = "old or new while the COMPLETE is missing; the IMSI in a new PLMN from Release 10; emergency" },
  { name = "p-tmsi", clause = "24.008 4.7.1.5", check = HELD.ptmsi.check, fault = "wrong-detach-ptmsi",
    about = HELD.ptmsi.about,
    demands = "A GMM request has the last P-TMSI given, or the IMSI once that is deleted",
    lawful = "old or new while the COMPLETE is missing; the IMSI in a new PLMN from Release 10; one mapped from a " ..
      "GUTI; none in an update on Gb, or in a detach before Release 99; emergency" },
  { name = "guti", clause = "24.301 5.5.1.2.2", check = HELD.guti.check, fault = "wrong-attach-identity",
    about = HELD.guti.about,
    demands = "An EMM request has the last GUTI given, or the IMSI once that is deleted",
    lawful = "old or new while the COMPLETE is missing; any after power removal; the IMSI in a new PLMN from " ..
      "Release 10; one mapped from a P-TMSI; emergency" },
  { name = "identity-kind", clause = "24.008 9.4.20, 10.5.1.4; 24.301 5.5.1.2.2, 8.2.29.1", check = identity_kind,
    fault = "attaches-with-imei", about = words.keys(KINDS),
    also_waived_as = { MM = "tmsi", RR = "tmsi", GMM = "p-tmsi", EMM = "guti" },
    demands = "A request goes by the IMSI or a temporary identity, a service request by the P-TMSI, and a tracking " ..
      "area update by a GUTI",
    lawful = "the IMEI in an emergency, and in the detach or the re-establishment after one" },
  { name = "s-tmsi", clause = "24.301 5.3.1.1", check = s_tmsi, fault = "wrong-s-tmsi", only_if = "has_emm",
    demands = "The S-TMSI that a connection is asked for with is that of the GUTI", lawful = "no S-TMSI" },
  { name = "rrc-identity", clause = "24.008 4.7.1.5, 4.7.3.1.3", check = rrc_identity, fault = "rrc-names-old-ptmsi",
    only_if = "iu_mode",
    demands = "A TMSI or P-TMSI that a UMTS connection is asked for with is one that the device holds",
    lawful = "the IMSI; any that the RRC tap does not tie to one connection" },
  { name = "identity-type", clause = "24.008 4.7.3.1.1, 24.301 5.5.1.2.2", check = identity_type,
    fault = "calls-context-mapped", about = { "ptmsi_type", "guti_type", "mapped_context" },
    demands = "A P-TMSI, a GUTI or a key set from the SS is not called mapped" },
  { name = "additional-identity", clause = "24.008 9.4.1.9, 9.4.1.17; 24.301 8.2.4.3", check = additional_identity,
    fault = "additional-guti-with-imsi", about = { "nri_container", table.unpack(ADDITIONAL_FIELDS) },
    demands = "An additional identity, area or NRI is one that the device holds, and none comes beside the IMSI" },
  { name = "paged-identity", clause = "24.008 10.5.1.4", check = paged_identity, fault = "wrong-paging-identity",
    about = { "PAGING_RESPONSE" },
    demands = "PAGING RESPONSE has the type of identity that the page had",
    lawful = "either type after pages with both" },
  { name = "old-area", clause = "24.008 4.7.3.1.1, 9.2.15.1, 10.5.1.3", check = old_area, fault = "wrong-old-lai",
    about = HELD.area.about,
    demands = "The old RAI or LAI is the stored one; once deleted it has the code FFFE, and still its MCC and MNC",
    lawful = "as deleted, the code 0000 or digits that are not decimal, and any RAC; a RAI mapped from a GUTI" },
  { name = "last-visited-tai", clause = "24.301 8.2.4.4", check = HELD.last_tai.check, fault = "wrong-last-tai",
    about = HELD.last_tai.about,
    demands = "The last visited registered TAI is one of the TAI list, and is absent once it is deleted",
    lawful = "any after power removal" },
  { name = "p-tmsi-signature", clause = "24.008 4.7.1.3", check = signature, fault = "wrong-signature",
    about = HELD.signature.about,
    demands = "A GMM request has the last signature given; none once that is deleted or used up, or beside the IMSI",
    lawful = "old or new while the COMPLETE is missing; none after a detach that may have used it up; one mapped " ..
      "from a GUTI" },
  { name = "tmsi-status", clause = "24.008 9.4.1.3, 24.301 5.5.1.3.2", check = tmsi_status, fault = "wrong-tmsi-status",
    about = { "tmsi_status" },
    demands = "A combined request says that there is no valid TMSI if, and only if, there is none" },
  { name = "key-number", clause = "24.008 4.3.2.4, 4.7.7.4", fault = "wrong-cksn",
    check = HELD.cksn.check, about = HELD.cksn.about,
    demands = "The ciphering key sequence number is that of the domain's last challenge, or 7 once it is deleted",
    lawful = "7 at any time; old or new while the response is missing; one mapped from LTE" },
  { name = "key-set", clause = "24.301 4.4.2.1", check = HELD.ksi.check, fault = "wrong-ksi", about = HELD.ksi.about,
    demands = "The key set identifier is that of the last security mode, or 7 once it is deleted",
    lawful = "7 after power removal; old or new while SECURITY MODE COMPLETE is missing" },
}
