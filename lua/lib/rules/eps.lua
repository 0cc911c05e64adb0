--- Rules on the protection of LTE messages, and on what an attach has unless a case says otherwise.
local Stored = require "rules.stored"
local exchanges = require "network.exchanges"
local nas = require "nas"
local settings = require "settings"
local words = require "words"

-- 24.301 9.3.1
local PLAIN, INTEGRITY, CIPHERED, CIPHERED_NEW_CONTEXT = 0, 1, 2, 4
local HEADER_NAMES = { [PLAIN] = "plain", "integrity protected", "integrity protected and ciphered",
                       "integrity protected with a new context", "integrity protected and ciphered with a new context" }

local INITIAL = { ATTACH_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true }
--- What has a key set identifier, and so says itself whether the device has a context.
local NAMES_CONTEXT = { ATTACH_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true, DETACH_REQUEST = true,
                        SERVICE_REQUEST = true, EXTENDED_SERVICE_REQUEST = true }

local function is_judged(uplink)
  return uplink.name and uplink.fields.attach_type ~= "emergency"
end

--- 24.301 4.4.4.1: a commanded context binds the device from its answer on, so what crosses the command is as before.
local function must_protect(uplink)
  local conn = uplink.conn
  if uplink.name == "SECURITY_MODE_REJECT" then return false end
  if exchanges.follows_command(uplink) then return conn.protected or uplink.answers ~= nil end
  return (conn.before_command or conn).protected
end

local function integrity(uplink, account)
  if not is_judged(uplink) then return nil end
  local stored, belief = account.stored, account.stored.beliefs.ksi
  if uplink.integrity == "failed" then return uplink.label .. " has a wrong MAC" end
  if must_protect(uplink) and not INITIAL[uplink.name] then
    return uplink.integrity ~= "verified" and uplink.label .. " is not integrity protected" or nil
  end
  if uplink.fields.ksi == "7" and uplink.header and uplink.name ~= "SERVICE_REQUEST" then
    return uplink.label .. " is integrity protected, though it says that the device has no key"
  elseif stored:only "ksi" == Stored.NONE and uplink.header then
    return ("%s is integrity protected, though the context is deleted after %s"):format(uplink.label, belief.why)
  end
  local has_context = belief and (not belief.values[Stored.NONE] or belief.values[uplink.fields.ksi or ""])
  if has_context and uplink.integrity ~= "verified" and (NAMES_CONTEXT[uplink.name] or not uplink.header) then
    return ("%s is not integrity protected with the context of %s"):format(uplink.label, belief.why)
  end
  -- 24.301 5.5.3.2.2. Of the other requests the text does not say which key set they name without a context.
  local names_key = uplink.name == "TRACKING_AREA_UPDATE_REQUEST" and uplink.fields.ksi ~= "7"
  return names_key and not uplink.header and uplink.integrity ~= "verified" and
    ("%s is not integrity protected, though it names the key set %s"):format(uplink.label, uplink.fields.ksi) or nil
end

--- The header types that a protected message may have. Before the SS has answered under security, either may do.
local function due_headers(uplink)
  local conn = uplink.conn
  if uplink.name == "SECURITY_MODE_COMPLETE" then return CIPHERED_NEW_CONTEXT end
  if INITIAL[uplink.name] or conn.first == uplink then return INTEGRITY end
  if must_protect(uplink) then return CIPHERED end
  return INTEGRITY, CIPHERED
end

local function header(uplink)
  if not is_judged(uplink) or not uplink.header or uplink.name == "SERVICE_REQUEST" then return nil end
  local due, also = due_headers(uplink)
  if uplink.header == due or uplink.header == also then return nil end
  return ("%s has the security header '%s', expected '%s'"):format(uplink.label,
    HEADER_NAMES[uplink.header] or uplink.header, HEADER_NAMES[due])
end

--- A count that is used again shows as a wrong MAC. A gap may be a message that the eNB dropped before the MME had
--- answered, or one that was lost with its connection.
local function count(uplink)
  if not uplink.sequence or uplink.integrity ~= "verified" then return nil end
  local conn = uplink.conn
  local fresh, before = uplink.key == "EMM.SECURITY_MODE_COMPLETE" and conn.new_context, conn.sequence
  if fresh and conn.keeps_keys then return nil end
  if fresh then
    return uplink.sequence >= fresh and
      ("SECURITY MODE COMPLETE has the sequence number %d, expected 0 under new keys"):format(uplink.sequence) or nil
  end
  return before and uplink.sequence ~= (before + 1) % 256 and
    ("%s has the sequence number %d after a message with %d"):format(uplink.label, uplink.sequence, before) or nil
end

local EPCO, WITHOUT_PDN = 0x80, 0x20 -- in the sixth octet of the UE network capability (24.301 9.9.3.34)
local SPECIAL_REQUESTS = { handover = true, emergency = true, ["emergency-handover"] = true } -- 24.301 D.1
local FOR_EMERGENCY = { emergency = true, ["emergency-handover"] = true } -- 8.3.20.3
local RESERVED_PTI = { ["0"] = true, ["255"] = true }

local function pdn_request(request, uplink)
  local fields = request.fields
  if fields.bearer ~= "0" then return "has the EPS bearer identity " .. fields.bearer end
  if RESERVED_PTI[fields.pti] then return "has the transaction identity " .. fields.pti end
  if FOR_EMERGENCY[fields.request_type] and fields.apn then return "has an APN for emergency service" end
  if (tonumber(fields.pdn_type) or tonumber(fields.request_type)) and settings.pics.after_the_texts then return nil end
  if tonumber(fields.pdn_type) then return "has the reserved PDN type " .. fields.pdn_type end
  if request == uplink then return nil end
  if fields.apn then return "has an APN before there is security" end
  if fields.request_type ~= "initial" and (uplink.in_case or not SPECIAL_REQUESTS[fields.request_type]) then
    local shown = nas.decode(uplink.fields.esm, "ul").shown
    return ("has the request type '%s' in a normal attach"):format(shown.request_type)
  end
  return nil
end

local function session(uplink)
  if not is_judged(uplink) then return nil end
  local in_attach = uplink.name == "ATTACH_REQUEST"
  local request = in_attach and exchanges.carried(uplink, "ul") or uplink
  if request.name == "PDN_CONNECTIVITY_REQUEST" then
    if in_attach and request.fields.pdn_type == "non-ip" and
      words.octet(uplink.fields.ue_capability, 6) & EPCO == 0 then
      return "ATTACH REQUEST asks for a non-IP PDN, but does not offer extended protocol configuration options"
    end
    local fault = pdn_request(request, uplink)
    return fault and "PDN CONNECTIVITY REQUEST " .. fault
  end
  local may_do_without = request.name == "ESM_DUMMY_MESSAGE" and not uplink.in_case and -- the SS does not offer it
    words.octet(uplink.fields.ue_capability, 6) & WITHOUT_PDN ~= 0
  if may_do_without then return nil end
  return in_attach and ("ATTACH REQUEST carries %s, expected PDN CONNECTIVITY REQUEST"):format(request.label) or nil
end

local function emergency(uplink)
  if uplink.fields.attach_type ~= "emergency" or not uplink.in_case then return nil end
  return "ATTACH REQUEST is for emergency service, which nobody asked for"
end

---@type Rule[]
return {
  { name = "nas-integrity", clause = "24.301 4.4.2.3, 4.4.4.1", check = integrity, fault = "lte-attach-unprotected",
    only_if = "has_emm",
    demands = "A device with a security context protects its messages with it, and one without sends them plain",
    lawful = "plain after power removal, or across a SECURITY MODE COMMAND; a MAC under another network's context; " ..
      "emergency" },
  { name = "security-header", clause = "24.301 4.4.5, 5.4.3.3", check = header, fault = "wrong-security-header",
    only_if = "has_emm",
    demands = "An initial message, an attach and an update are never ciphered; SECURITY MODE COMPLETE has the " ..
      "header for a new context, and all after it the one for ciphering, even under EEA0" },
  { name = "nas-count", clause = "24.301 4.4.3.1, 5.4.3.3", check = count, fault = "no-count-reset",
    only_if = "has_emm",
    demands = "The uplink count starts at 0 under the keys of a new authentication, and goes up by one",
    lawful = "one more for each repeat of the command; a gap before and just after the first message of a connection" },
  { name = "pdn-request", clause = "24.301 5.5.1.2.2, 6.3.2, 6.5.1.2", check = session, fault = "apn-in-attach",
    about = { "ATTACH_REQUEST", "PDN_CONNECTIVITY_REQUEST" }, only_if = "has_emm",
    demands = "An attach carries a PDN CONNECTIVITY REQUEST for an initial request, with a transaction identity, a " ..
      "PDN type in use, and no bearer identity or APN; no request for emergency service has an APN",
    lawful = "outside a case, a handover or an emergency, and no PDN from a device that says it can do without" },
  { name = "emergency-attach", clause = "24.008 4.7.3, 24.301 5.5.1.1", check = emergency,
    fault = "lte-emergency-attach-at-step-14", about = { "ATTACH_REQUEST" },
    demands = "In a case, no attach is for emergency service unless a step expects that",
    lawful = "any in a session by hand" },
}
