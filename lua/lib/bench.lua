--- Commands to the SS and their outcomes, and the cells that they have set up.
local judge = require "judge"
local nas = require "nas"
local ss = require "ss"
local tasks = require "tasks"
local words = require "words"

---@class Pending
---@field command table
---@field outcome table? its EV_OUTCOME
---@field aired table? its EV_MESSAGE or EV_PAGE
---@field prompted boolean? it waits for the operator
---@field vector { rand: string, autn: string?, res: string?, sres: string }?

---@class Cell
---@field name string
---@field rat "geran"|"utran"|"eutran"
---@field area string
---@field on boolean?
---@field gprs boolean
---@field nmo integer
---@field att boolean
---@field t3212 integer

local bench = {
  CELL_NAMES = { "A", "B", "C" },
  ---@type table<string, Cell>
  cells = {},
}

---@type table<integer, Pending>
local open = {}

function bench.reset()
  open, bench.cells = {}, {}
end

---@param command table
---@return Pending
function bench.start(command)
  local flow = tasks.current() and tasks.current().flow
  judge.announce()
  command.by_hand = command.by_hand or flow and flow.by_hand
  local pending = { command = command }
  open[ss.execute(command)] = pending
  return pending
end

--- Carries a command out to its end.
---@param command table
---@return Pending
function bench.perform(command)
  local pending = bench.start(command)
  tasks.wait(function() return pending.outcome end)
  return pending
end

---@param event table
function bench.hear(event)
  local pending = open[event.ticket]
  if not pending then return end
  if event.kind == "outcome" then
    pending.outcome, open[event.ticket] = event, nil
  elseif event.kind == "prompt" then
    pending.prompted = true
  elseif event.kind == "vector" then
    pending.vector = event.vector
  elseif event.kind == "message" or event.kind == "page" then
    pending.aired = pending.aired or event
  end
end

---@return boolean
function bench.waits_for_operator()
  for _, pending in pairs(open) do
    if pending.prompted then return true end
  end
  return false
end

--- Closes the prompts that nobody waits for any more.
---@param by_hand boolean?
function bench.withdraw_prompts(by_hand)
  local count = 0
  for _, pending in pairs(open) do
    if pending.command.kind == "mmi" and not pending.withdrawn then
      pending.withdrawn, count = true, count + 1
    end
  end
  for _ = 1, count do ss.execute { kind = "withdraw", by_hand = by_hand } end
end

local CELL_KEYS = { rai = "string", tai = "string", nmo = "number", att = "boolean", gprs = "boolean",
                    t3212 = "number" }
local DEFAULT_AREAS = { A = "RAI-1", B = "RAI-4", C = "RAI-3" }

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
function bench.describe_cell(name, rat, given)
  if not DEFAULT_AREAS[name] then words.mistake("a cell is A, B or C, not '%s'", tostring(name)) end
  given = words.options(given, CELL_KEYS)
  return {
    name = name,
    rat = rat,
    area = words.must(nas.area(given.rai or given.tai or DEFAULT_AREAS[name], rat ~= "eutran")),
    nmo = whole("nmo", given.nmo or 1, 1, 3),
    t3212 = whole("t3212", given.t3212 or 0, 0, 255),
    att = given.att or false,
    gprs = given.gprs ~= false,
  }
end

local function plmn_of(area)
  return string.match(area, "^%d+%-%d+")
end

---@param cell Cell
---@param on boolean
function bench.set_cell(cell, on)
  local set = { on = on }
  for key, value in pairs(cell) do
    if key ~= "on" then set[key] = value end
  end
  bench.cells[cell.name] = set
  local outcome = bench.perform({ kind = "cell", cell = set }).outcome
  if not outcome.ok then
    set.on = false
    judge.inconclusive("cell %s could not be switched %s: %s", cell.name, on and "on" or "off", outcome.text)
  end

  local real = on and outcome.value or cell.area
  -- No LTE case names a tracking area code, so the eNB's own will do.
  local will_do = real == cell.area or cell.rat == "eutran" and plmn_of(real) == plmn_of(cell.area)
  set.area = real
  if not will_do and not judge.flow().by_hand then
    judge.inconclusive("the base station broadcasts %s; set it to %s for cell %s", real, cell.area, cell.name)
  end
  return outcome
end

--- The first cell that is on.
---@return Cell
function bench.serving()
  for _, name in ipairs(bench.CELL_NAMES) do
    local cell = bench.cells[name]
    if cell and cell.on then return cell end
  end
  return judge.inconclusive("no cell is on")
end

return bench
