--- What a trace says beside its packets: the facts that the general rules need and that no message shows. A note is a
--- word, then KEY=VALUE pairs. inspect/observer.lua reads them back.
local settings = require "settings"
local ss = require "ss"

local notes = {}

local PICS = { "gprs", "umts", "lte", "mode_a", "mode_b" }
local CELL = { "name", "on", "rat", "area", "gprs", "nmo", "att", "t3212" }
local FLAGS = { yes = true, no = false }
local NUMBERS = { release = true, time_scale = true, nmo = true, t3212 = true }

local function pairs_of(values, keys)
  local parts = {}
  for _, key in ipairs(keys) do
    local value = values[key]
    if value ~= nil then
      parts[#parts + 1] = ("%s=%s"):format(key, value == true and "yes" or value == false and "no" or value)
    end
  end
  return table.concat(parts, " ")
end

--- Has every trace begin with what the device file says of the device.
function notes.set_heading()
  ss.trace_heading(("trace imsi=%s release=%d %s %s"):format(settings.imsi:sub(6), settings.pics.release,
    pairs_of(settings.pics, PICS), pairs_of(settings, { "time_scale", "by_operator" })))
end

---@param case table
function notes.case(case)
  ss.trace_note("case " .. pairs_of({ emergency = case.scope.expects_emergency or false }, { "emergency" }), ss.now())
end

function notes.preamble_ends()
  ss.trace_note("steps", ss.now())
end

local function subject_of(command)
  if command.kind == "cell" then return pairs_of(command.cell, CELL) end
  return command.kind == "mmi" and "action=" .. command.action
end

--- The SS begins to do something.
---@param command table
function notes.command(command)
  local subject = subject_of(command) or command.protection and "protection=" .. command.protection
  if subject then ss.trace_note(command.kind .. " " .. subject, ss.now()) end
end

---@param command table
---@param outcome table
---@param account Account before it has heard of the outcome
function notes.outcome(command, outcome, account)
  local subject = subject_of(command) or account.in_transit[outcome.ticket] and "type=" .. command.message:sub(1, 4)
  if not subject then return end
  ss.trace_note(("%s-%s %s"):format(command.kind, outcome.ok and "done" or "failed", subject), outcome.air)
end

---@param text string
---@return string word, table<string, string|number|boolean> values
function notes.read(text)
  local values = {}
  for key, value in string.gmatch(text, "([%w_]+)=(%S+)") do
    if NUMBERS[key] then
      values[key] = tonumber(value)
    else
      values[key] = FLAGS[value] == nil and value or FLAGS[value]
    end
  end
  return string.match(text, "^%S*"), values
end

return notes
