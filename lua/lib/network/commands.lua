--- Commands to the SS and their outcomes, and the cells that they have set up.
local bench = require "bench"
local context = require "run.context"
local device = require "run.device"
local judge = require "run.judge"
local nas = require "nas"
local notes = require "inspect.notes"
local rats = require "rats"
local recording = require "network.recording"
local scrutiny = require "rules.scrutiny"
local ss = require "ss"
local tasks = require "run.tasks"
local words = require "words"

---@class Pending
---@field command table
---@field outcome table? its EV_OUTCOME
---@field aired table? its EV_MESSAGE or EV_PAGE
---@field prompted boolean? it waits for the operator
---@field vector { rand: string, autn: string?, res: string?, sres: string }?

---@class Cell
---@field name string
---@field rat string
---@field area string
---@field on boolean?
---@field since Micros? when it was last switched
---@field in_use boolean? the device has been heard in it since
---@field gprs boolean
---@field nmo integer
---@field att boolean
---@field t3212 integer
---@field weaker integer? dB below a serving cell

local commands = {
  CELL_NAMES = { "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M" },
  --- By how much a neighbour is weaker than a serving cell in 36.523-3.
  NEIGHBOUR_DB = 6,
}

--- Those that have had no outcome, by ticket.
---@type fun(): table<integer, Pending>
local open = context.part(function() return {} end)

--- By name, as they were last set.
---@return table<string, Cell>
function commands.cells()
  return device().account.cells
end

--- In a replay, what is done on the side is done as it was recorded, or not at all.
---@param command table
---@return Pending
function commands.start(command)
  local flow = tasks.current() and tasks.current().flow
  if recording.active and flow and flow.on_the_side then
    local recorded = recording.counterpart(command)
    if not recorded then return { command = command, outcome = { text = "it was not recorded", unrecorded = true } } end
    recorded.spare, command = command.spare, recorded
  end
  judge.announce()
  command.by_hand = command.by_hand or flow and flow.by_hand
  command.on_the_side = flow and flow.on_the_side
  local conn = command.kind == "release" and device().by_id[command.conn]
  if conn then scrutiny.release(conn) end
  device():command(command)
  notes.command(command)
  local pending = { command = command }
  open()[ss.execute(command)] = pending
  return pending
end

local DOING = { cell = "the cell to be switched", send = "the message to arrive", page = "the page to go on the air",
                release = "the release", secure = "the start of security", mmi = "the operator" }

--- Carries a command out to its end.
---@param command table
---@return Pending
function commands.perform(command)
  local pending = commands.start(command)
  judge.await(DOING[command.kind] or command.kind, function() return pending.outcome end)
  return pending
end

--- An outside base station has an area of its own.
local function settle_cell(cell, outcome)
  if not outcome.ok then cell.on = false end
  if cell.on then cell.area = outcome.value or cell.area end
end

---@param event table
---@return table? the command that it belongs to
function commands.hear(event)
  local pending = open()[event.ticket]
  if not pending then return nil end
  if event.kind == "outcome" then
    pending.outcome, open()[event.ticket] = event, nil
    if pending.command.cell then settle_cell(pending.command.cell, event) end
    notes.outcome(pending.command, event, device().account)
  elseif event.kind == "prompt" then
    pending.prompted = true
  elseif event.kind == "vector" then
    pending.vector = event.vector
  elseif event.kind == "message" or event.kind == "page" then
    pending.aired = pending.aired or event
  end
  return pending.command
end

---@return boolean
function commands.waits_for_operator()
  for _, pending in pairs(open()) do
    if pending.prompted then return true end
  end
  return false
end

--- Closes the prompts that nobody waits for any more.
---@param by_hand boolean?
function commands.withdraw_prompts(by_hand)
  local count = 0
  for _, pending in pairs(open()) do
    if (pending.command.kind == "mmi" or pending.prompted) and not pending.withdrawn then
      pending.withdrawn, count = true, count + 1
    end
  end
  for _ = 1, count do ss.execute { kind = "withdraw", by_hand = by_hand } end
end

local CELL_KEYS = { rai = "string", tai = "string", nmo = "number", att = "boolean", gprs = "boolean",
                    t3212 = "number", weaker = "number", first = "boolean" }
local DEFAULT_AREAS = { B = "RAI-4", C = "RAI-3" }
local LAST_GSM_CELL = "D"

local function whole(name, value, low, high)
  local number = math.tointeger(value)
  if not number or number < low or number > high then words.mistake("%s must be %d to %d", name, low, high) end
  return number
end

--- A cell from what a case or the prompt says about it.
---@param name any
---@param rat string
---@param given table?
---@return Cell
function commands.describe_cell(name, rat, given)
  local last = rats[rat].gb_mode and LAST_GSM_CELL or commands.CELL_NAMES[#commands.CELL_NAMES]
  if type(name) ~= "string" or not string.match(name, "^[A-" .. last .. "]$") then
    words.mistake("a cell is A to %s, not '%s'", last, tostring(name))
  end
  given = words.options(given, CELL_KEYS)
  return {
    name = name,
    rat = rat,
    area = words.must(nas.area(given.rai or given.tai or DEFAULT_AREAS[name] or "RAI-1", rats[rat].has_gmm)),
    nmo = whole("nmo", given.nmo or 1, 1, 3),
    t3212 = whole("t3212", given.t3212 or 0, 0, 255),
    weaker = given.weaker and whole("weaker", given.weaker, 0, 60),
    att = given.att or false,
    gprs = given.gprs ~= false,
  }
end

---@param cell Cell
---@param on boolean
---@param may_stay_on boolean? it does no harm if an outside base station cannot be switched off
function commands.set_cell(cell, on, may_stay_on)
  local set = { on = on }
  for key, value in pairs(cell) do
    if key ~= "on" and key ~= "since" and key ~= "in_use" then set[key] = value end
  end
  local outcome = commands.perform({ kind = "cell", cell = set }).outcome
  if not outcome.ok then
    judge.inconclusive("cell %s could not be switched %s: %s", cell.name, on and "on" or "off", outcome.text)
  end

  if outcome.value == "still-on" and not may_stay_on then
    local text = "cell " .. cell.name .. " stays on the air: that needs an operator, or a command in cell1.off"
    if not judge.flow().by_hand then judge.inconclusive("%s", text) end
    judge.log(false, text)
  end
  local run = context.run()
  if not judge.flow().by_hand and not bench.will_do(cell.rat, not run or run.case.only_area)(set.area, cell.area) then
    judge.inconclusive("the base station broadcasts %s; set it to %s for cell %s", set.area, cell.area, cell.name)
  end
  return outcome
end

--- The strongest cell that is on, and of several the first.
---@return Cell
function commands.serving()
  local cells, best = commands.cells(), nil
  for _, name in ipairs(commands.CELL_NAMES) do
    local cell = cells[name]
    if cell and cell.on and (not best or (cell.weaker or 0) < (best.weaker or 0)) then best = cell end
  end
  return best or judge.inconclusive("no cell is on")
end

return commands
