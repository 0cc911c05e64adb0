--- What lua/runner.c calls. Each function returns a result, or raises or returns why not.
local Run = require "run.run"
local book = require "rules.book"
local casefile = require "dsl.casefile"
local commands = require "network.commands"
local default_handler = require "network.default_handler"
local device = require "run.device"
local manual = require "prompt.manual"
local notes = require "inspect.notes"
local operator = require "prompt.operator"
local orders = require "prompt.orders"
local recorder = require "prompt.recorder"
local recording = require "network.recording"
local retries = require "prompt.retries"
local servers = require "run.servers"
local ss = require "ss"
local station = require "run.station"
local tasks = require "run.tasks"

local main = {}

---@type Run?
local run
local frozen = false

notes.set_heading()

main.describe = casefile.load

---@return string
function main.summary()
  return device():summary()
end

---@return table
function main.device_state()
  return device():state()
end

main.is_auto, main.order, main.order_answer = manual.is_auto, orders.describe, orders.answer

---@param index integer
---@return Rule?
function main.rule(index)
  return book.rules[index]
end

---@param upcoming fun(index: integer): table?
---@param before_pixit boolean
function main.replay(upcoming, before_pixit)
  recording.open(upcoming, before_pixit)
  return true
end

---@param event table a command of the recorded preamble, or the step event that ended it
function main.repeat_preamble(event)
  if event.kind == "step" then recording.preamble_end = event else commands.start(recording.command_of(event)) end
  return true
end

---@param source string
---@param path string
---@param id string
---@param guided boolean
function main.start(source, path, id, guided)
  local cases, why = casefile.load(source, path, id)
  if not cases then return nil, why end
  run = Run.start(cases[1], guided, function()
    run = nil
    manual.resume()
  end)
  if run then
    manual.suspend()
    operator.case_started(run)
  end
  return true
end

--- Lets the tasks go on.
---@return Micros|true when to call again, if at all
function main.tick()
  local due = tasks.run()
  -- What is sent by hand during a pause needs the clock, until it has been answered.
  local freeze = run ~= nil and run.held == true and operator.present and not manual.busy()
  if freeze ~= frozen then ss.freeze(freeze) end
  frozen = freeze
  return due or true
end

---@param event table
function main.hear(event)
  if event.kind == "operator" then
    if run then operator.hear(run, event) end
  elseif event.kind == "bench" then
    station.hear_trouble(event)
  else
    if event.kind == "release" then station.hear_release(event) end
    local uplink = device():hear(event, commands.hear(event))
    if uplink then default_handler.hear(uplink) end
    local conn = device().by_id[event.conn]
    local is_own = conn and conn.owner == "device"
    if is_own and event.kind == "data-block" then recorder.data_block() end
    if is_own and not run and event.kind == "message" and event.direction == "dl" then retries.sent(event) end
    if is_own and not run and event.kind == "release" then retries.connection_ended(conn.domain, event.air) end
  end
  tasks.run()
  return true
end

---@param text string
function main.crashed(text)
  text = "a mistake in sscon itself: " .. text
  if not run then
    ss.emit { kind = "log", text = text }
  elseif not run.over then
    run:abandon(text)
  else -- it came while the verdict was being made
    ss.emit { kind = "verdict", name = run.case.id, value = "INCONC", text = text }
    run.on_over()
  end
  return true
end

---@param action string a request of operator.lua
---@param text string?
function main.operate(action, text)
  operator.request(run, action, text)
  return true
end

---@param typed string[]
function main.command(typed)
  return manual.command(typed, run ~= nil)
end

--- Is anything that was started by hand, or served beside it, still under way?
---@return boolean
function main.settling()
  return manual.busy() or not run and not (servers.idle() and default_handler.idle())
end

return main
