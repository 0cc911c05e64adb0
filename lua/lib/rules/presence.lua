--- Rules on which of its optional IEs a message must have, and which it must not.
local Stored = require "rules.stored"
local exchanges = require "network.exchanges"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local words = require "words"

local DCNR, N1_MODE = 0x10, 0x20 -- in the seventh octet of the UE network capability (24.301 9.9.3.34)
local SRVCC = 0x08 -- in the third of the MS network capability (24.008 10.5.5.12)

local function always() return true end
local function on_iu(uplink) return rats[uplink.conn.rat].iu_mode end
local function names_guti(uplink) return uplink.fields.identity:sub(1, 5) == "guti:" end
local function names_tmsi(uplink) return uplink.fields.identity:sub(1, 5) == "tmsi:" end
local function is_mapped(uplink) return uplink.fields.ptmsi_type == "mapped" end
local function has_srvcc(uplink) return words.octet(uplink.fields.network_capability, 3) & SRVCC ~= 0 end
local function is_combined(uplink, account) return account.is_combined(uplink) end

--- 24.301 5.5.3.2.2 leaves a periodic update out.
local function has_nr(uplink)
  return words.octet(uplink.fields.ue_capability, 7) & (DCNR | N1_MODE) ~= 0 and uplink.fields.update_type ~= "periodic"
end

--- Once the P-TMSI is known, the rule on that says what is missing.
local function has_unknown_ptmsi_on_iu(uplink, account)
  return on_iu(uplink) and not account.stored.beliefs.ptmsi
end

--- The PICS alone will not do, since all its flags are yes unless stated.
local function has_legacy_access(_, account)
  return account.has_legacy_access and (settings.pics.gprs or settings.pics.umts)
end

local function combined_with_lai(uplink, account)
  local held = account.stored:only "lai"
  return account.is_combined(uplink) and held ~= nil and held ~= Stored.NONE
end

local function combined_with_tmsi(uplink, account)
  return account.is_combined(uplink) and uplink.fields.tmsi_status ~= "none" and
    account.stored:only "tmsi" ~= Stored.NONE
end

local function combines_on_lte_too(uplink, account)
  return shown.combines_on_lte(uplink) and combined_with_lai(uplink, account)
end

local function beside(field)
  return function(uplink) return uplink.fields[field] ~= nil end
end

--- By message, the IEs that the texts demand on a condition which the SS can see.
---@type table<string, { [1]: string, [2]: fun(uplink: UplinkMessage, account: Account): boolean }[]>
local REQUIRED = {
  ["MM.LOCATION_UPDATING_REQUEST"] = { { "classmark2", on_iu } }, -- 24.008 9.2.15.3
  ["MM.CM_REESTABLISHMENT_REQUEST"] = { { "lai", names_tmsi } }, -- 9.2.4.1
  ["GMM.ATTACH_REQUEST"] = { -- 9.4.1
    { "signature", is_mapped }, { "classmark2", has_srvcc }, { "codecs", has_srvcc },
    { "additional_rai", beside "additional_identity" }, { "ptmsi_type", names_tmsi }, { "lai", combines_on_lte_too },
    { "nri_container", combined_with_tmsi } },
  ["GMM.DETACH_REQUEST"] = { { "ptmsi", beside "signature" } }, -- 9.4.5.2
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = { -- 9.4.14
    { "signature", is_mapped }, { "ptmsi", has_unknown_ptmsi_on_iu }, { "network_capability", always },
    { "pdp_status", always }, { "additional_rai", beside "additional_identity" }, { "classmark2", has_srvcc },
    { "codecs", has_srvcc }, { "ptmsi_type", always }, { "lai", combines_on_lte_too },
    { "nri_container", combined_with_tmsi } },
  ["GMM.SERVICE_REQUEST"] = { { "pdp_status", always } }, -- 9.4.20.1
  ["EMM.ATTACH_REQUEST"] = { -- 24.301 8.2.4
    { "drx", has_legacy_access }, { "lai", combined_with_lai }, { "classmark2", is_combined },
    { "classmark2", has_srvcc }, { "codecs", has_srvcc }, { "guti_type", names_guti },
    { "nri_container", combined_with_tmsi }, { "additional_security", has_nr } },
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = { -- 8.2.29
    { "cksn", beside "nonce_ue" }, { "lai", combined_with_lai }, { "classmark2", is_combined },
    { "classmark2", has_srvcc }, { "codecs", has_srvcc }, { "guti_type", always },
    { "nri_container", combined_with_tmsi }, { "additional_security", has_nr } },
}

--- An IE whose length is waived is there, though it has no value.
local function is_absent(uplink, field)
  return not uplink.fields[field] and not shown.has_waived_length(uplink, field)
end

local function lacks(uplink, field)
  return ("%s lacks %s"):format(uplink.label, nas.field(uplink.def, field).label)
end

local function required(uplink, account)
  if uplink.flaw or uplink.fields.attach_type == "emergency" then return nil end
  if shown.announces_classmark_3(uplink) and is_absent(uplink, "classmark3") then return lacks(uplink, "classmark3") end
  if uplink.protocol == "EMM" and uplink.fields.network_capability then account.has_legacy_access = true end
  for _, row in ipairs(settings.pics.release >= settings.TEXTS_RELEASE and REQUIRED[uplink.key] or words.EMPTY) do
    if is_absent(uplink, row[1]) and row[2](uplink, account) then return lacks(uplink, row[1]) end
  end
  -- 24.301 8.2.4.6, 8.2.29.12
  if uplink.protocol ~= "EMM" or not uplink.fields.ue_capability or uplink.fields.update_type == "periodic" then
    return nil
  end
  local missing = has_legacy_access(uplink, account) and is_absent(uplink, "network_capability")
  return missing and lacks(uplink, "network_capability") or nil
end

local function beside_options(message)
  return message.fields.options and "beside the plain ones"
end

--- By message, an IE and what says why it must not be there, if it must not.
---@type table<string, { [1]: string, [2]: fun(message: table): string|false|nil }>
local EXCLUDED = {
  ["SM.ACTIVATE_PDP_CONTEXT_REQUEST"] = { "apn", function(message) -- 24.008 6.1.3.1.1
    return message.fields.request_type == "emergency" and "for emergency service"
  end },
  ["EMM.EXTENDED_SERVICE_REQUEST"] = { "fallback_accepted", function(message) -- 24.301 8.2.15.2
    return message.fields.service_type ~= "terminating-fallback" and "though it answers no page"
  end },
  ["ESM.PDN_CONNECTIVITY_REQUEST"] = { "extended_options", beside_options }, -- 8.3.20.8
  ["ESM.ESM_INFORMATION_RESPONSE"] = { "extended_options", beside_options }, -- 8.3.14.4
}

local function excluded(uplink)
  local message = uplink.fields.esm and exchanges.carried(uplink, "ul") or uplink
  local row = EXCLUDED[message.key]
  local reason = row and message.fields[row[1]] and row[2](message)
  return reason and ("%s has %s %s"):format(message.label, nas.field(message.def, row[1]).label, reason) or nil
end

---@type Rule[]
return {
  { name = "required-ies", clause = "24.008 9.2, 9.4; 24.301 8.2; 44.018 9.1.11", check = required,
    fault = "no-network-capability", about = { "CLASSMARK_CHANGE", table.unpack(words.keys(REQUIRED)) },
    demands = "From Release 15 a request has each IE that its definition asks for on a condition which the SS can " ..
      "see: the identity type, the NRI, the old LAI, capabilities and others. An MS network capability that was " ..
      "given on LTE stays, and a classmark 3 that is announced is there" },
  { name = "excluded-ies", clause = "24.008 6.1.3.1.1; 24.301 8.2.15.2, 8.3.14.4, 8.3.20.8", check = excluded,
    fault = "both-kinds-of-options", about = { "EMM.ATTACH_REQUEST", table.unpack(words.keys(EXCLUDED)) },
    demands = "A message has no APN for an emergency PDP context, no CSFB response but to a page, and not both " ..
      "kinds of protocol configuration options" },
}
