--- The messages from the network that a device must answer, and which of them each answer is for.
local nas = require "nas"
local settings = require "settings"

--- One such message that has not been answered.
---@class Exchange
---@field message table as nas.decode gives it
---@field answer string the key of the answer that confirms it
---@field refusal string? the key of the one that does not
---@field forged boolean? a challenge whose RAND or AUTN the case has chosen
---@field flawed string? a challenge that the device must refuse
---@field sres string? the right answer to a GSM challenge
---@field answered boolean?
---@field unsecured boolean? it went before there was security, so the device may have discarded it
---@field under_command boolean? LTE: it is a SECURITY MODE COMMAND, or is protected as one has said
---@field spare boolean? no step waits for its answer
---@field confirm fun(air: Micros)? tells the account

local exchanges = {}

local MOST_OPEN = 8

--- The security header that only SECURITY MODE COMPLETE has (24.301 9.3.1).
exchanges.NEW_CONTEXT = 4

local function gives_tmsi(message)
  local identity = message.fields.identity
  return identity ~= nil and identity ~= settings.imsi
end

--- 24.008 4.7.3.1.3, 4.7.3.2.3.1, 4.7.5.1.3; 24.301 5.5.3.2.4
local function gives_identity(message)
  return message.fields.ptmsi ~= nil or message.fields.guti ~= nil or gives_tmsi(message)
end

---@type table<string, { [1]: string, refusal: string?, only_if: (fun(message: table): boolean)? }>
local ANSWERS = {
  ["MM.LOCATION_UPDATING_ACCEPT"] = { "MM.TMSI_REALLOCATION_COMPLETE", only_if = gives_tmsi },
  ["MM.TMSI_REALLOCATION_COMMAND"] = { "MM.TMSI_REALLOCATION_COMPLETE" },
  ["MM.AUTHENTICATION_REQUEST"] = { "MM.AUTHENTICATION_RESPONSE", refusal = "MM.AUTHENTICATION_FAILURE" },
  ["MM.IDENTITY_REQUEST"] = { "MM.IDENTITY_RESPONSE" },
  ["GMM.ATTACH_ACCEPT"] = { "GMM.ATTACH_COMPLETE", only_if = gives_identity },
  ["GMM.ROUTING_AREA_UPDATE_ACCEPT"] = { "GMM.ROUTING_AREA_UPDATE_COMPLETE", only_if = gives_identity },
  ["GMM.PTMSI_REALLOCATION_COMMAND"] = { "GMM.PTMSI_REALLOCATION_COMPLETE" },
  ["GMM.AUTHENTICATION_AND_CIPHERING_REQUEST"] = { "GMM.AUTHENTICATION_AND_CIPHERING_RESPONSE",
                                                   refusal = "GMM.AUTHENTICATION_AND_CIPHERING_FAILURE" },
  ["GMM.IDENTITY_REQUEST"] = { "GMM.IDENTITY_RESPONSE" },
  ["GMM.DETACH_REQUEST"] = { "GMM.DETACH_ACCEPT" },
  ["EMM.ATTACH_ACCEPT"] = { "EMM.ATTACH_COMPLETE" },
  ["EMM.TRACKING_AREA_UPDATE_ACCEPT"] = { "EMM.TRACKING_AREA_UPDATE_COMPLETE", only_if = gives_identity },
  ["EMM.GUTI_REALLOCATION_COMMAND"] = { "EMM.GUTI_REALLOCATION_COMPLETE" },
  ["EMM.AUTHENTICATION_REQUEST"] = { "EMM.AUTHENTICATION_RESPONSE", refusal = "EMM.AUTHENTICATION_FAILURE" },
  ["EMM.SECURITY_MODE_COMMAND"] = { "EMM.SECURITY_MODE_COMPLETE", refusal = "EMM.SECURITY_MODE_REJECT" },
  ["EMM.IDENTITY_REQUEST"] = { "EMM.IDENTITY_RESPONSE" },
  ["EMM.DETACH_REQUEST"] = { "EMM.DETACH_ACCEPT" },
  ["ESM.ESM_INFORMATION_REQUEST"] = { "ESM.ESM_INFORMATION_RESPONSE" },
}

--- The answers that a timer of the network supervises: it gives up after 30 s at the most (24.008 tables 11.2 and 11.4,
--- 24.301 tables 10.2.2 and 10.3.2). No specification sets a time for any other message.
---@type table<string, boolean>
exchanges.SUPERVISED = {}
for _, row in pairs(ANSWERS) do
  exchanges.SUPERVISED[row[1]] = true
  if row.refusal then exchanges.SUPERVISED[row.refusal] = true end
end

--- By the codec's definition of a message.
---@type table<lightuserdata, string>, table<lightuserdata, string>
local keys, last_words = {}, {}

---@param octets string?
---@param direction "ul"|"dl"
---@param lean boolean? without the forms for people
---@return table message as nas.decode gives it, with its key and the last word of its name
function exchanges.decode(octets, direction, lean)
  local message = nas.decode(octets or "", direction, lean)
  local def = message.def
  if def and not keys[def] then
    keys[def], last_words[def] = message.protocol .. "." .. message.name, string.match(message.name, "%a+$")
  end
  message.key, message.last_word = keys[def] or "?", last_words[def]
  return message
end

--- The ESM message in an EMM message's container, without the forms for people.
---@param message table
---@param direction "ul"|"dl"
---@return table
function exchanges.carried(message, direction)
  message.carried = message.carried or exchanges.decode(message.fields.esm or "", direction, true)
  return message.carried
end

---@param message table
---@return boolean
function exchanges.needs_answer(message)
  local row = ANSWERS[message.key]
  return row ~= nil and (not row.only_if or row.only_if(message))
end

---@param conn Connection
---@param message table
---@param spare boolean?
---@return Exchange? nil if the message needs no answer
function exchanges.open(conn, message, spare)
  if not exchanges.needs_answer(message) then return nil end
  local row, open = ANSWERS[message.key], {}
  for index, other in ipairs(conn.exchanges) do -- the next such answer is for whoever asks now
    local superseded = not spare and (other.spare or other.unsecured and conn.secured) and other.answer == row[1]
    if not superseded and index > #conn.exchanges - MOST_OPEN then open[#open + 1] = other end
  end
  open[#open + 1] = { message = message, answer = row[1], refusal = row.refusal, spare = spare,
                      unsecured = not conn.secured }
  conn.exchanges = open
  return open[#open]
end

--- The exchange that a message closes: the oldest of its kind, unless its reference names a later one.
---@param uplink UplinkMessage
---@return Exchange?
function exchanges.close(uplink)
  local open, found = uplink.conn.exchanges, nil
  for index = #open, 1, -1 do
    if open[index].answer == uplink.key or open[index].refusal == uplink.key then
      local reference = uplink.fields.reference
      local named = found and reference and open[found].message.fields.reference == reference
      if not named then found = index end
    end
  end
  if uplink.name == "ATTACH_REQUEST" then uplink.conn.exchanges = {} end
  if found then open[found].answered = true end
  return found and table.remove(open, found)
end

--- Does it show that the device has taken the context of a SECURITY MODE COMMAND into use?
---@param uplink UplinkMessage
---@return any
function exchanges.follows_command(uplink)
  return uplink.name ~= "SECURITY_MODE_REJECT" and (uplink.name == "SECURITY_MODE_COMPLETE" or
    uplink.header == exchanges.NEW_CONTEXT or uplink.answers and uplink.answers.under_command)
end

--- The first whose answer a step still waits for.
---@param conn Connection
---@return Exchange?
function exchanges.owed(conn)
  for _, exchange in ipairs(conn.exchanges) do
    if not exchange.spare then return exchange end
  end
  return nil
end

--- Is it what its connection is for from now on?
---@param uplink UplinkMessage
---@return any
function exchanges.is_request(uplink)
  return uplink.name and (uplink.last_word == "REQUEST" and uplink.protocol ~= "SM" and uplink.protocol ~= "ESM" and
    uplink.name ~= "GPRS_SUSPENSION_REQUEST" or not uplink.conn.request)
end

--- The same request again at once. After a reject it is a new attempt, however soon it comes.
---@param uplink UplinkMessage
---@return boolean
function exchanges.is_repeat(uplink)
  local conn = uplink.conn
  local first = conn.request
  if not first or first.octets ~= uplink.octets then return false end
  local window = settings.micros(math.max(3 * math.min(settings.time_scale, 1), 0.25))
  if uplink.air - first.air > window then return false end
  if conn.latest ~= first and not conn.latest.needs_no_step then return false end
  if uplink.name == "SERVICE_REQUEST" then return false end -- 24.008 4.7.13.1
  return uplink.last_word == "REQUEST" and not (conn.rejected and conn.rejected > first.air)
end

return exchanges
