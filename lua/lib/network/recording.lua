--- In a replay: the commands that the SS gave when the journal was recorded. What a case does not say itself is taken
--- from them, so that a journal outlives a change of the preambles, the default fields and the answers on the side.
local device = require "run.device"
local exchanges = require "network.exchanges"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"

local recording = {
  active = false,
  --- It is from a release whose preambles handed out no keys, and that gave a device no time to find a cell.
  before_pixit = false,
  --- The step event that ended its preamble, once the replay has come so far.
  ---@type table?
  preamble_end = nil,
}

local NEAR = settings.micros(2)

---@type fun(index: integer): table?
local upcoming

---@param commands fun(index: integer): table? those that have not been given again yet, and are due
---@param before_pixit boolean
function recording.open(commands, before_pixit)
  recording.active, recording.before_pixit, upcoming = true, before_pixit, commands
end

--- The reverse of how stack/ss/ss.c words a command's arguments.
---@type table<string, fun(command: table, event: table, words: string)>
local ARGUMENTS = {
  cell = function(command, event, words)
    local function setting(key) return string.match(words, " " .. key .. "=(%S+)") end
    command.cell = { name = event.cell or "A", rat = rats.of(event).name, on = words ~= "off",
                     area = setting "area" or (rats.of(event).has_emm and "001-01-1" or "001-01-1-1"),
                     gprs = setting "gprs" ~= "no", att = setting "att" == "yes",
                     nmo = tonumber(setting "nmo") or 1, t3212 = tonumber(setting "t3212") or 0,
                     weaker = tonumber(setting "weaker") }
  end,
  page = function(command, _, words)
    local cause
    command.domain, command.identity, cause = string.match(words, "^(%S+) (%S+) ?(.*)")
    command.cause = cause ~= "" and cause or nil
  end,
  release = function(command, _, words) command.resume_gprs = words == "resume-gprs" end,
  mmi = function(command, _, words)
    command.action, command.plmn = string.match(words, "^%S*"), string.match(words, " (.+)")
  end,
  send = function(command, _, words) command.protection = words ~= "" and words or nil end,
  vector = function(command, _, words) command.flaw = words ~= "" and words or nil end,
}

---@param event table an EV_COMMAND
---@return table command
function recording.command_of(event)
  local conn = device().by_id[event.conn]
  local command = { kind = event.name, rat = event.rat, conn = event.conn, message = event.octets,
                    domain = conn and conn.domain }
  if ARGUMENTS[event.name] then ARGUMENTS[event.name](command, event, event.value or "") end
  return command
end

---@param test fun(event: table): any
---@return table?
local function find(test)
  for index = 1, recording.active and math.maxinteger or 0 do
    local event = upcoming(index)
    if not event or test(event) then return event end
  end
  return nil
end

--- The command with which a message was sent on a connection at this point.
---@param conn Connection
---@param key string
---@return table? event
function recording.sending_of(conn, key)
  return find(function(event)
    return event.conn == conn.id and event.octets and exchanges.decode(event.octets, "dl").key == key
  end)
end

--- The recorded command that did about now what this one does.
---@param command table
---@return table?
function recording.counterpart(command)
  local key = command.kind ~= "vector" and exchanges.decode(command.message, "dl").key
  local event = find(function(event)
    return event.name == command.kind and event.conn == command.conn and math.abs(event.air - ss.now()) <= NEAR and
      (not key or exchanges.decode(event.octets, "dl").key == key)
  end)
  return event and recording.command_of(event)
end

return recording
