--- What a case can name among the fields of a message, though it is in none: where and how the message travels.
local nas = require "nas"
local rats = require "rats"
local tllis = require "tllis"
local words = require "words"

local circumstances = {}

local function equal_to(field, label, expected, observe)
  return { field = field, label = label, expected = expected, observe = observe,
           accepts = function(observed) return observed == expected end }
end

--- With one cell on, the check could not fail.
local function cell(scope, name)
  local on_air = scope.on_air
  if type(name) ~= "string" or not scope.cells[name] and not (on_air or {})[name] then
    words.mistake("the case has no cell '%s'", type(name) == "string" and name:sub(1, 40) or type(name))
  elseif on_air and not on_air[name] then
    words.mistake("cell %s is off at this step", name)
  elseif on_air and #words.keys(on_air) == 1 then
    words.mistake("cell %s is the only one that is on, so a message can come through no other", name)
  end
  return equal_to("cell", "cell", name, function(uplink) return uplink.cell and uplink.cell.name end)
end

local function tlli(scope, meaning)
  if not rats[scope.rat].gb_mode then words.mistake("only GPRS has a TLLI") end
  if type(meaning) ~= "table" or meaning.kind ~= "tlli" then
    words.mistake("a TLLI is random_tlli, foreign_tlli(P-TMSI) or local_tlli(P-TMSI)")
  end
  local function observe(uplink) return uplink.tlli and ("%08x"):format(uplink.tlli) end
  if meaning.form == "random" then
    return { field = "tlli", label = "TLLI", expected = "a random one", observe = observe,
             accepts = function(observed) return tllis.is_random(tonumber(observed, 16)) end }
  end
  local value = tllis.of(words.must(nas.identity(tostring(meaning.ptmsi))), meaning.form) or
    words.mistake("a TLLI comes from a P-TMSI")
  return equal_to("tlli", "TLLI", ("%08x"):format(value), observe)
end

--- 24.301 5.3.1.1: whether the connection was asked for with one.
local function s_tmsi(scope, meaning)
  local kind = type(meaning) == "table" and meaning.kind
  if not rats[scope.rat].has_emm or kind ~= "absent" and kind ~= "present" then
    words.mistake("s_tmsi is absent or present, on LTE")
  end
  return equal_to("s_tmsi", "S-TMSI", kind, function(uplink) return uplink.s_tmsi and "present" or "absent" end)
end

local FRAMES = { null = true, other = true }

local function frame(_, kind)
  if not FRAMES[kind] then words.unknown("kind of frame", kind, FRAMES) end
  return equal_to("frame", "frame", kind, function(uplink) return uplink.label == "LLC NULL" and "null" or "other" end)
end

---@type table<string, fun(scope: Scope, value: any): Matcher>
circumstances.OF_MESSAGE = { cell = cell, tlli = tlli, s_tmsi = s_tmsi }
---@type table<string, fun(scope: Scope, value: any): Matcher>
circumstances.OF_FRAME = { cell = cell, tlli = tlli, frame = frame }

local PROTECTIONS = { none = "unprotected", integrity = "not ciphered", ["wrong-mac"] = "with a wrong MAC",
                      replayed = "with a NAS COUNT that has been used" }
local FLAWS = { mac = "a wrong MAC", sqn = "an SQN out of range", amf = "an AMF that is not for EPS" }
local REPLAY_FLAWS = { capability = "algorithms replayed wrongly", eia = "one integrity algorithm replayed wrongly" }

--- Each checks a value for a message to send, and words it.
---@type table<string, fun(message: Message, value: any): string>
circumstances.OF_SENDING = {
  protection = function(message, value)
    if message.protocol ~= "EMM" and message.protocol ~= "ESM" or message.name == "SECURITY_MODE_COMMAND" then
      words.mistake("protection is for an LTE message other than SECURITY_MODE_COMMAND")
    end
    return PROTECTIONS[value] or words.unknown("protection", value, PROTECTIONS)
  end,
  flaw = function(message, value)
    if message.name == "SECURITY_MODE_COMMAND" and REPLAY_FLAWS[value] then return REPLAY_FLAWS[value] end
    if not nas.field(message.def, "autn") then words.mistake("%s cannot have that flaw", message.name) end
    if value == "amf" and message.protocol ~= "EMM" then words.mistake("the flaw amf is for LTE") end
    return "AUTN with " .. (FLAWS[value] or words.unknown("flaw", value, FLAWS))
  end,
}

return circumstances
