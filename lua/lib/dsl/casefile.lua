--- Reads the text of a case into its steps, and checks all that can be checked without a device.
local actions = require "dsl.actions"
local bench = require "bench"
local commands = require "network.commands"
local environment = require "dsl.environment"
local handles = require "dsl.handles"
local initial_conditions = require "dsl.initial_conditions"
local preambles = require "network.preambles"
local rats = require "rats"
local requirements = require "dsl.requirements"
local settings = require "settings"
local tasks = require "run.tasks"
local words = require "words"

---@class Step: Action
---@field label string
---@field position integer
---@field line integer?
---@field fields table<string, boolean> those that it checks
---@field decides boolean a deviation here is a FAIL
---@field due { from: string, timer: Timer }? the timer that its message waits for

---@class Case
---@field id string
---@field title string
---@field spec string?
---@field path string
---@field rat string
---@field lacks string? what the PICS or the bench lacks
---@field only_area boolean all its cells are in one area
---@field limit Micros
---@field duration Micros
---@field scope Scope
---@field preamble Preamble
---@field requirements Requirement[]
---@field background Action[]
---@field steps Step[]

local casefile = {}

local KEYS = { id = "string", title = "string", spec = "string", rat = "string", needs = "table", limit = "number",
               cells = "table", preamble = "table", background = "table", verdict_at = "table", requirements = "table" }
local RAT_NAMES = {}
for _, rat in ipairs(rats) do RAT_NAMES[rat.name] = true end
local MOST_STEPS = 2000
local PREAMBLE_SECONDS = 15

local function lacking(needs)
  local missing = {}
  for _, need in ipairs(needs or {}) do
    local alternatives, met = type(need) == "table" and need or { need }, false
    local names = {}
    for index, key in ipairs(alternatives) do
      if type(settings.pics[key]) ~= "boolean" then words.unknown("PICS key", key, settings.pics) end
      names[index], met = "pics." .. key, met or settings.pics[key]
    end
    if not met then missing[#missing + 1] = table.concat(names, " or ") end
  end
  return #missing > 0 and "needs " .. table.concat(missing, ", ") or nil
end

local function read_cells(rat, given)
  local cells = {}
  for name, cell in pairs(given or { A = {} }) do cells[name] = commands.describe_cell(name, rat, cell) end
  if not next(cells) then words.mistake("a case needs a cell") end
  return cells
end

local function at_step(step, format, ...)
  words.mistake("case:%d: step %s: %s", step.line or 1, step.label, format:format(...))
end

--- A timer is measured between earlier steps, and tells the step at its end how long to wait.
local function connect_timer(step, earlier)
  local window = step.window
  for _, label in ipairs { window.from, window.to } do
    if type(earlier[label]) ~= "table" then at_step(step, "there is no step %s before it", label) end
  end
  local last = window.to and earlier[window.to] or step
  if last.position <= earlier[window.from].position then at_step(step, "`to` must be a later step than `from`") end
  last.due = window
end

local function read_steps(scope, description, count)
  if count == 0 then words.mistake("a case needs at least one step") end
  if count > MOST_STEPS then words.mistake("a case has at most %d steps", MOST_STEPS) end
  local steps, by_label = {}, { preamble = true }
  for index = 1, count do
    local step = handles.build(scope, description[index], "step")
    step.position = index
    if by_label[step.label] then at_step(step, "this label is in use already") end
    if step.window then connect_timer(step, by_label) end
    step.decides = not description.verdict_at
    steps[index], by_label[step.label] = step, step
  end
  if description.verdict_at and #description.verdict_at == 0 then words.mistake("verdict_at names no step") end
  for _, label in ipairs(description.verdict_at or {}) do
    local step = by_label[tostring(label)]
    if type(step) ~= "table" then words.mistake("verdict_at: there is no step %s", tostring(label)) end
    step.decides = true
  end
  return steps, by_label
end

local function read(description)
  if type(description) ~= "table" then words.mistake("write case { ... }") end
  local named, count = {}, 0
  for key, value in pairs(description) do
    if math.type(key) == "integer" then count = math.max(count, key) else named[key] = value end
  end
  named = words.options(named, KEYS)
  if not named.id or #named.id > 100 or not string.match(named.id, "^[^%s%c]+$") then
    words.mistake("a case needs an id, of up to 100 characters with no spaces")
  end
  local rat = named.rat or "geran"
  if not RAT_NAMES[rat] then words.unknown("rat", rat, RAT_NAMES) end

  local scope = handles.scope(rat, read_cells(rat, named.cells))
  local case = { id = named.id, title = (named.title or named.id):sub(1, 200), spec = named.spec, rat = rat }
  case.scope, case.background = scope, {}
  local first = preambles.first_cell(scope.cells)
  scope.on_air, scope.line_ups = { [first.name] = first.area }, { { first.area } }
  case.limit = settings.timeout(actions.span(named.limit or 300))
  case.preamble = named.preamble and handles.build(scope, named.preamble, "preamble") or
    initial_conditions.switched_off()
  local by_label
  case.steps, by_label = read_steps(scope, description, count)
  case.requirements, scope.checked = requirements.read(named.requirements, by_label), {}
  for index, handle in ipairs(named.background or {}) do
    case.background[index] = scope.prepare(handle)
    if not case.background[index].opens then words.mistake("background needs things that the device starts") end
  end

  handles.must_all_be_used(scope)
  case.lacks = lacking(named.needs) or bench.lacks(rat, scope.line_ups)
  case.only_area, scope.line_ups = select(2, bench.count(scope.line_ups)) == 1, nil

  local seconds = PREAMBLE_SECONDS
  for _, step in ipairs(case.steps) do seconds = seconds + step.seconds end
  case.duration = settings.device_time(seconds)
  return case
end

--- `return case { ... }` is a tail call, which leaves no line behind: this is the line that has the word objected to,
--- or else the one where the case begins.
local function likely_line(source, problem)
  local word = type(problem) == "string" and string.match(problem, "'([%w_]+)'")
  local begins = string.find(source, "return case", 1, true)
  local position = begins and word and string.find(source, word, begins, true) or begins
  return position and select(2, string.gsub(source:sub(1, position), "\n", "")) + 1
end

---@param source string
---@param path string
---@return Case?, string? why not
function casefile.load(source, path)
  local case, token, returned, failure = nil, {}, nil, nil
  local env = environment.new(function(description)
    case = read(description)
    return token
  end)
  -- It is compiled inside the task, so that the limit on memory holds for that too.
  tasks.resume(tasks.spawn(function() returned = words.must(load(source, tasks.CHUNK, "t", env))() end, {
    named = {},
    on_end = function(problem, line)
      failure = problem and handles.locate(path, problem, line or likely_line(source, problem))
    end,
  }))
  if failure or returned ~= token then
    collectgarbage()
    return nil, failure or path .. ": the file must end with `return case { ... }`"
  end
  case.path = path
  return case
end

return casefile
