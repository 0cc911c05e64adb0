--- Rules on which IEs a message has, and how they are laid out.
local Stored = require "rules.stored"
local exchanges = require "network.exchanges"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local CM3 = 0x80 -- in the third octet of classmark 2 (24.008 10.5.1.6)
local DCNR = 0x10 -- in the seventh of the UE network capability (24.301 9.9.3.34)
local EMM_COMBINED, SRVCC = 0x20, 0x08 -- in the third of the MS network capability (24.008 10.5.5.12)
local NRI_SPARE = 0x3f -- in the second of the NRI container (24.008 10.5.5.31)

local function announces_classmark_3(uplink)
  return uplink.key == "RR.CLASSMARK_CHANGE" and words.octet(uplink.fields.classmark2, 3) & CM3 ~= 0
end

local function coding(uplink)
  if uplink.key == "RR.CLASSMARK_CHANGE" and uplink.fields.classmark3 and not announces_classmark_3(uplink) then
    return "CLASSMARK CHANGE has a classmark 3 that its CM3 bit denies" -- 44.018 9.1.11.1
  end
  if words.octet(uplink.fields.nri_container, 2) & NRI_SPARE ~= 0 then
    return uplink.label .. " has spare bits set in its NRI container"
  end
  local inner = uplink.fields.esm and exchanges.carried(uplink, "ul")
  local message = uplink.irregular and uplink or inner and inner.irregular and inner
  return message and message.label .. " " .. message.irregular or nil
end

local function always() return true end
local function on_iu(uplink) return rats[uplink.conn.rat].iu_mode end
local function names_temporary(uplink) return uplink.fields.identity ~= settings.imsi end
local function has_nr(uplink) return words.octet(uplink.fields.ue_capability, 7) & DCNR ~= 0 end
local function has_srvcc(uplink) return words.octet(uplink.fields.network_capability, 3) & SRVCC ~= 0 end
local function is_combined(uplink, account) return account.is_combined(uplink) end

--- The PICS alone will not do, since all its flags are yes unless stated.
local function has_legacy_access(_, account)
  return account.has_legacy_access and (settings.pics.gprs or settings.pics.umts)
end

local function combined_with(slot)
  return function(uplink, account)
    local held = account.stored:only(slot)
    return account.is_combined(uplink) and held ~= nil and held ~= Stored.NONE
  end
end

local function combines_on_lte_too(uplink, account)
  return words.octet(uplink.fields.network_capability, 3) & EMM_COMBINED ~= 0 and combined_with "lai"(uplink, account)
end

--- By message, the IEs that the texts demand on a condition which the SS can see.
---@type table<string, { [1]: string, [2]: fun(uplink: UplinkMessage, account: Account): boolean }[]>
local REQUIRED = {
  ["MM.LOCATION_UPDATING_REQUEST"] = { { "classmark2", on_iu } }, -- 24.008 9.2.15.3
  ["GMM.ATTACH_REQUEST"] = { -- 24.008 9.4.1.6, 9.4.1.8, 9.4.1.13, 9.4.1.15, 9.4.1.17
    { "classmark2", has_srvcc }, { "codecs", has_srvcc }, { "lai", combines_on_lte_too },
    { "ptmsi_type", names_temporary }, { "nri_container", combined_with "tmsi" } },
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = { -- 9.4.14.6, 9.4.14.7, 9.4.14.13, 9.4.14.15, 9.4.14.17
    { "classmark2", has_srvcc }, { "codecs", has_srvcc },
    { "network_capability", always }, { "pdp_status", always }, { "ptmsi_type", always } },
  ["GMM.SERVICE_REQUEST"] = { { "pdp_status", always } }, -- 9.4.20.1
  ["EMM.ATTACH_REQUEST"] = { -- 24.301 8.2.4.5, 8.2.4.7, 8.2.4.9, 8.2.4.15, 8.2.4.17, 8.2.4.21
    { "lai", combined_with "lai" }, { "classmark2", is_combined }, { "guti_type", names_temporary },
    { "nri_container", combined_with "tmsi" }, { "drx", has_legacy_access }, { "additional_security", has_nr } },
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = { { "guti_type", always } }, -- 8.2.29.20
}

local function lacks(uplink, field)
  return ("%s lacks %s"):format(uplink.label, nas.field(uplink.def, field).label)
end

local function required(uplink, account)
  if uplink.flaw or uplink.fields.attach_type == "emergency" then return nil end
  if announces_classmark_3(uplink) and not uplink.fields.classmark3 then return lacks(uplink, "classmark3") end
  if uplink.protocol == "EMM" and uplink.fields.network_capability then account.has_legacy_access = true end
  for _, row in ipairs(settings.pics.release >= settings.TEXTS_RELEASE and REQUIRED[uplink.key] or words.EMPTY) do
    if not uplink.fields[row[1]] and row[2](uplink, account) then return lacks(uplink, row[1]) end
  end
  -- 24.301 8.2.4.6, 8.2.29.12
  if uplink.protocol ~= "EMM" or not uplink.fields.ue_capability or uplink.fields.update_type == "periodic" then
    return nil
  end
  local missing = has_legacy_access(uplink, account) and not uplink.fields.network_capability
  return missing and lacks(uplink, "network_capability") or nil
end

--- The SS accepts no PDP context, and no bearer but the default one. The first octet has the numbers 0 to 7.
local function context_status(uplink, account)
  local field = uplink.protocol == "EMM" and "bearer_status" or "pdp_status"
  local active = tonumber((uplink.fields[field] or ""):sub(1, 4), 16)
  if not active or account.stored:only "sessions" ~= Stored.NONE then return nil end
  local bearer = uplink.protocol == "EMM" and tonumber(account.stored:only "bearer" or "")
  if active & ~(bearer and 1 << (bearer ~ 8) or 0) == 0 then return nil end
  return ("%s has %s = %s, which shows a context that was never set up"):format(uplink.label,
    nas.field(uplink.def, field).label, uplink.fields[field])
end

---@type Rule[]
return {
  { name = "ie-layout", clause = "24.008 9, 10.1, 10.5.1.8; 24.301 8.1", check = coding, fault = "spare-half-octet-set",
    demands = "The IEs of a message come once each and in the order of its table, and spare bits are zero",
    lawful = "unknown IEs anywhere; IEs that are longer than in Release 15" },
  { name = "required-ies", clause = "24.008 9.2, 9.4; 24.301 8.2; 44.018 9.1.11", check = required,
    fault = "no-network-capability", about = { "CLASSMARK_CHANGE", table.unpack(words.keys(REQUIRED)) },
    demands = "From Release 15 a request has the identity type, the NRI, the old LAI, the capabilities, the DRX " ..
      "parameter and the PDP context status where its definition asks for them. An MS network capability that was " ..
      "given on LTE stays, and a classmark 3 that is announced is there" },
  { name = "context-status", clause = "24.008 10.5.7.1, 24.301 9.9.2.1", check = context_status,
    fault = "phantom-pdp-context", about = { "bearer_status", "pdp_status" },
    demands = "A PDP context or EPS bearer is called active only if the SS has set it up",
    lawful = "any PDP context once the device has asked for one" },
}
