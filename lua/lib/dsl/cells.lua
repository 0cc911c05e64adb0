--- The cells of a case, and the actions that switch them.
local commands = require "network.commands"
local inbox = require "run.inbox"
local judge = require "run.judge"
local nas = require "nas"
local presence = require "run.presence"
local settings = require "settings"
local words = require "words"

local cells = {}

local OFF = math.huge
--- In dB below a serving cell.
local LEVELS = { serving = 0, neighbour = commands.NEIGHBOUR_DB, off = OFF }

---@param rat string
---@param given table?
---@return table<string, Cell> all, Cell first the one that the preamble uses
function cells.read(rat, given)
  local all, first = {}, nil
  for name, cell in pairs(given or { A = {} }) do
    all[name] = commands.describe_cell(name, rat, cell)
    if cell.first and first then words.mistake("only one cell can be the first") end
    first = first or cell.first and all[name]
  end
  if not next(all) then words.mistake("a case needs a cell") end
  return all, first or all[words.keys(all)[1]]
end

--- Keeps count, while a case is read, of what the bench must have on the air at once.
---@param scope Scope
---@param name string
---@param cell Cell? nil if it goes off
function cells.note(scope, name, cell)
  if not scope.line_ups then return end
  local line_up = {}
  scope.on_air[name] = cell
  for index, each in ipairs(words.keys(scope.on_air)) do line_up[index] = scope.on_air[each] end
  table.insert(scope.line_ups, line_up)
end

--- A new cell needs finding, which takes a phone its time.
---@param changes { cell: Cell, on: boolean }[]
---@param label string
local function switch(changes, label)
  inbox.must_be_empty() -- it came in the old cell, and must not pass for an answer in the new one
  local needs_finding = false
  for _, change in ipairs(changes) do
    judge.mark(commands.set_cell(change.cell, change.on), label:sub(1, 1):lower() .. label:sub(2),
      presence.SEARCH_SECONDS)
    needs_finding = needs_finding or change.on
  end
  if needs_finding then judge.extend(settings.timeout(settings.pixit.reselection or 0)) end
  judge.note("%s", label)
end

---@type Builder
function cells.switch(scope, on, name, given)
  local cell = not given and scope.cells[name] or commands.describe_cell(name, scope.rat, given)
  local label = ("Cell %s %s"):format(name, on and "on" or "off")
  cells.note(scope, name, on and cell or nil)
  return { name = label, text = on and label .. ": " .. nas.name_of(cell.area) or label,
           run = function() switch({ { cell = cell, on = on } }, label) end }
end

local function level_of(cell)
  return cell and (cell.weaker or 0) or OFF
end

--- A bench changes one cell at a time, and on the way the device must not be driven to one that it is not meant to
--- take. So the old cells stay until the new ones are there, unless only one is to be on: a bench may have no second.
---@param wanted table<string, number>
---@param on_air table<string, Cell>
---@return string[] names
local function in_turn(wanted, on_air)
  local remaining, names, turns = 0, {}, {}
  for name in pairs(on_air) do remaining = remaining + (wanted[name] and 0 or 1) end
  for _, level in pairs(wanted) do remaining = remaining + (level == OFF and 0 or 1) end
  for _, name in ipairs(words.keys(wanted)) do
    local old, new = level_of(on_air[name]), wanted[name]
    local turn = new < old and 100 + new or new < OFF and 200 or remaining > 1 and 300 or 0
    turns[name], names[#names + 1] = turn + name:byte() / 100, old ~= new and name or nil
  end
  table.sort(names, function(a, b) return turns[a] < turns[b] end)
  return names
end

---@type Builder
function cells.levels(scope, given)
  if type(given) ~= "table" or not next(given) then words.mistake('write levels { A = "off", B = "serving" }') end
  local wanted, parts, changes = {}, {}, {}
  for name, level in pairs(given) do
    if not scope.cells[name] then words.mistake("the case has no cell '%s'", tostring(name):sub(1, 40)) end
    wanted[name] = LEVELS[level] or words.unknown("level", level, LEVELS)
  end
  for index, name in ipairs(words.keys(given)) do parts[index] = name .. " " .. given[name] end
  local on_air = {}
  for name, cell in pairs(scope.on_air or commands.cells()) do on_air[name] = cell.on ~= false and cell or nil end
  for index, name in ipairs(in_turn(wanted, on_air)) do
    local cell, on = {}, wanted[name] ~= OFF
    for key, value in pairs(scope.cells[name]) do cell[key] = value end
    cell.weaker = on and wanted[name] or nil
    changes[index] = { cell = cell, on = on }
    cells.note(scope, name, on and cell or nil)
  end
  local label = (#parts == 1 and "Cell " or "Cells ") .. table.concat(parts, ", ")
  return { name = label, seconds = 2, run = function() switch(changes, label) end }
end

--- The time in which the device finds the cell that has just come on. It ends when the device speaks.
---@type Builder
function cells.reselection(_, given)
  local await = words.options(given, { old_cell_on = "boolean" }).old_cell_on and presence.await_move or presence.await
  local function run()
    if not await() then judge.note("the device needs no time to find the cell") end
  end
  return { name = "Wait for reselection", text = "The device is given the time to find the cell", run = run,
           seconds = settings.pixit.reselection or presence.SEARCH_SECONDS }
end

return cells
