--- Rules on what an answer must take from its request, and on the numbering of messages.
local Stored = require "rules.stored"
local exchanges = require "network.exchanges"
local rats = require "rats"

--- The fields of the request that a message is the due answer to.
---@param uplink UplinkMessage
---@return table<string, string>?
local function asked(uplink)
  return uplink.answers and uplink.answers.answer == uplink.key and uplink.answers.message.fields or nil
end

local function mismatch(label, what, observed, expected)
  return observed ~= expected and ("%s has %s = %s, expected %s"):format(label, what, observed, expected) or nil
end

local function reference(uplink)
  local request = asked(uplink)
  return request and mismatch(uplink.label, "A&C reference number", uplink.fields.reference, request.reference) or nil
end

--- A preamble's GSM challenge does not need the device file to have the SIM's K. One right answer shows that it has.
local function signed_response(uplink, account)
  local request = uplink.fields.res and asked(uplink)
  local expected = request and not request.autn and uplink.answers.sres
  if not expected then return nil end
  account.knows_sres = account.knows_sres or uplink.fields.res == expected
  return account.knows_sres and mismatch(uplink.label, "SRES", uplink.fields.res, expected) or nil
end

--- 24.008 9.2.3.2, 9.4.10.1, 9.4.10.3
local function response_form(uplink)
  local request, fields = asked(uplink), uplink.fields
  if not request or uplink.flaw or uplink.answers.message.malformed then return nil end
  if request.rand and not fields.res then return uplink.label .. " lacks the response to the challenge" end
  if fields.res and not request.rand then return uplink.label .. " has a response, though there was no challenge" end
  return fields.res_extension and not request.autn and
    uplink.label .. " has a response extension, which is for a UMTS challenge only" or nil
end

local TEMPORARY = { MM = "tmsi", GMM = "ptmsi" }

--- 24.008 4.3.3.3, 24.301 5.4.4.5: a device says so if it does not have what is asked for.
local function identity(uplink, account)
  local request = asked(uplink)
  local kind, given = request and request.identity_type, uplink.fields.identity
  if not kind or tonumber(kind) then return nil end
  local slot = kind == "tmsi" and TEMPORARY[uplink.protocol]
  local first = uplink.conn.first
  local may_lack_sim = kind == "imsi" and (not first.name or (first.fields.identity or ""):sub(1, 4) == "imei")
  local right = string.match(given, "^%a+") == kind or given == "none" and (kind == "tmsi" or may_lack_sim)
  if right and slot then right = account.stored:allows(slot, given == "none" and Stored.NONE or given) end
  if right then return nil end
  return ("IDENTITY RESPONSE has %s, which is not the %s that was asked for"):format(uplink.shown.identity,
    kind:upper())
end

local function imeisv(uplink)
  local request = asked(uplink)
  if not request or request.imeisv_request ~= "yes" or (uplink.fields.imeisv or ""):sub(1, 7) == "imeisv:" then
    return nil
  end
  return uplink.label .. " lacks the IMEISV that was asked for"
end

local function failure_parameter(uplink)
  local synchronisation = uplink.fields.cause == "synch-failure"
  if synchronisation == (uplink.fields.auts ~= nil) then return nil end
  return ("%s has the cause '%s' and %s"):format(uplink.label, uplink.shown.cause,
    synchronisation and "no AUTS" or "an AUTS")
end

local function bearer(uplink)
  if not asked(uplink) then return nil end
  local offer, answer = exchanges.carried(uplink.answers.message, "dl"), exchanges.carried(uplink, "ul")
  if not offer.fields.bearer or not answer.fields.bearer then return nil end
  local pti = offer.name == "ESM_DUMMY_MESSAGE" and offer.fields.pti or "0"
  return mismatch(answer.label, "EPS bearer identity", answer.fields.bearer, offer.fields.bearer) or
    mismatch(answer.label, "Procedure transaction identity", answer.fields.pti, pti)
end

local function transaction(uplink)
  local request = asked(uplink)
  return request and (mismatch(uplink.label, "Procedure transaction identity", uplink.fields.pti, request.pti) or
    mismatch(uplink.label, "EPS bearer identity", uplink.fields.bearer, "0")) or nil
end

--- When a device has left a connection that the core has not released, an RNC may pass the next one on in that.
local OPENS_CONNECTION = { LOCATION_UPDATING_REQUEST = true, CM_SERVICE_REQUEST = true, IMSI_DETACH_INDICATION = true }

--- N(SD) counts modulo 2 or modulo 4, so only its low bit is judged. Call control may share the count, and the codec
--- does not read that: after such a message it is unknown.
local function send_sequence(uplink)
  local before = uplink.conn.numbered
  if uplink.name == "MM_NULL" or before == false then return nil end
  local observed = tonumber(uplink.fields.sequence)
  if not before then return mismatch(uplink.label, "N(SD)", observed, 0) end
  local starts_afresh = observed == 0 and OPENS_CONNECTION[uplink.name] and rats[uplink.conn.rat].iu_mode
  if (observed - before) % 2 == 1 or starts_afresh then return nil end
  return ("%s has N(SD) = %d after a message with %d"):format(uplink.label, observed, before)
end

---@type Rule[]
return {
  { name = "authentication-reference", clause = "24.008 4.7.7.2", check = reference, fault = "wrong-reference",
    about = { "AUTHENTICATION_AND_CIPHERING_RESPONSE" },
    demands = "AUTHENTICATION AND CIPHERING RESPONSE has the reference number of its request",
    lawful = "that of an earlier request which is still unanswered" },
  { name = "signed-response", clause = "24.008 4.3.2.2, 4.7.7.2", check = signed_response, fault = "bad-cs-res",
    about = { "res" },
    demands = "The answer to a GSM challenge is computed from that challenge",
    lawful = "any until a right one has shown that the device file has the SIM's key" },
  { name = "response-form", clause = "24.008 9.2.3.2, 9.4.10.1, 9.4.10.3", check = response_form,
    fault = "extends-sres", about = { "res_extension" },
    demands = "An answer has a response if, and only if, there was a challenge, and an extension of it only for a " ..
      "UMTS challenge" },
  { name = "authentication-failure", clause = "24.008 9.2.3a.1, 9.4.10a.1; 24.301 8.2.5.2", check = failure_parameter,
    fault = "auts-with-mac-failure", about = { "auts" },
    demands = "A failed authentication has an AUTS if, and only if, the cause is synch failure" },
  { name = "identity-response", clause = "24.008 4.3.3.2, 4.7.8.2; 24.301 5.4.4.3", check = identity,
    fault = "wrong-identity-response", about = { "IDENTITY_RESPONSE" },
    demands = "IDENTITY RESPONSE has the identity that was asked for",
    lawful = "no identity in place of a TMSI that the device does not have, or of the IMSI after its IMEI" },
  { name = "imeisv-response", clause = "24.008 9.4.10.2, 24.301 5.4.3.3", check = imeisv, fault = "no-imeisv",
    about = { "imeisv" },
    demands = "The answer to a challenge or a security mode has the IMEISV if that was asked for",
    lawful = "one that was not asked for" },
  { name = "bearer-identity", clause = "24.301 6.3.2, 6.4.1.3", check = bearer, fault = "lte-wrong-bearer-id",
    about = { "EMM.ATTACH_COMPLETE" },
    demands = "The answer to the default bearer has that bearer's identity, and no transaction identity",
    lawful = "that of an ESM DUMMY MESSAGE which stands in its place" },
  { name = "esm-transaction", clause = "24.301 6.6.1.2.3", check = transaction, fault = "wrong-esm-transaction",
    about = { "ESM_INFORMATION_RESPONSE" },
    demands = "ESM INFORMATION RESPONSE has the transaction identity of its request, and no bearer identity" },
  { name = "send-sequence", clause = "24.008 10.4", check = send_sequence, fault = "stuck-send-sequence",
    about = { "MM" },
    demands = "The MM messages on a connection are numbered from 0, one by one",
    lawful = "any number in MM NULL; on UMTS, 0 again in a message that can open a connection" },
}
