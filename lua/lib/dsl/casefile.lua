--- Reads the text of a case file into its cases, and checks all that can be checked without a device.
local actions = require "dsl.actions"
local bench = require "bench"
local cells = require "dsl.cells"
local environment = require "dsl.environment"
local handles = require "dsl.handles"
local initial_conditions = require "dsl.initial_conditions"
local needs = require "dsl.needs"
local rats = require "rats"
local requirements = require "dsl.requirements"
local settings = require "settings"
local steps = require "dsl.steps"
local tasks = require "run.tasks"
local words = require "words"

---@class Case
---@field id string
---@field title string
---@field spec string?
---@field group string?
---@field source string?
---@field clauses string? with semicolons between them
---@field path string
---@field rat string
---@field attach "eps"|"combined"|nil the mode that it needs on LTE
---@field roams boolean it needs a SIM with no forbidden PLMN
---@field lacks string? what the PICS or the bench lacks
---@field only_area boolean all its cells are in one area
---@field first_cell Cell
---@field limit Micros
---@field duration Micros
---@field scope Scope
---@field preamble Preamble
---@field requirements Requirement[]
---@field background Action[]
---@field steps Step[]

local casefile = {}

local KEYS = { id = "string", title = "string", spec = "string", group = "string", source = "string", clauses = "table",
               rat = "any", attach = "string", needs = "table", limit = "number", cells = "table", preamble = "table",
               background = "table", verdict_at = "table", requirements = "table", hints = "table" }
local RAT_NAMES = {}
for _, rat in ipairs(rats) do RAT_NAMES[rat.name] = true end
local ATTACH_NEEDS = { eps = "eps_attach", combined = "combined_attach" }
local MOST_CASES = 32
local PREAMBLE_SECONDS = 15

local function named_keys(description)
  if type(description) ~= "table" then words.mistake("write case { ... }") end
  local named = {}
  for key, value in pairs(description) do named[key] = math.type(key) ~= "integer" and value or nil end
  named = words.options(named, KEYS)
  if not named.id or #named.id > 100 or not string.match(named.id, "^[^%s%c]+$") then
    words.mistake("a case needs an id, of up to 100 characters with no spaces")
  end
  return named
end

--- By radio access, the ids that a description stands for.
---@return { rat: string, id: string }[]
local function variants(named)
  local several, list = type(named.rat) == "table", {}
  for index, rat in ipairs(several and named.rat or { named.rat or "geran" }) do
    if not RAT_NAMES[rat] then words.unknown("rat", rat, RAT_NAMES) end
    list[index] = { rat = rat, id = several and named.id .. "@" .. rats[rat].label:lower() or named.id }
  end
  if #list == 0 or #list > #rats then words.mistake("rat is one radio access, or a list of them") end
  return list
end

local function read_clauses(list)
  for _, clause in ipairs(list) do
    if type(clause) ~= "string" or not string.match(clause, "^%d+%.%d+%-?%d* %w[%w.]*$") then
      words.mistake('write a clause as "24.008 4.7.3.1.4", not \'%s\'', tostring(clause):sub(1, 40))
    end
  end
  return table.concat(list, "; "):sub(1, 1000)
end

local function read_needs(named, rat)
  local list = { table.unpack(named.needs or {}, 1, math.min(#(named.needs or {}), MOST_CASES)) }
  if not named.attach then return list end
  if not rats[rat].has_emm then words.mistake("the key 'attach' is for LTE") end
  list[#list + 1] = ATTACH_NEEDS[named.attach] or words.unknown("attach", named.attach, ATTACH_NEEDS)
  return list
end

---@return Case
local function read(description, named, variant)
  local rat = variant.rat
  local all_cells, first = cells.read(rat, named.cells)
  local scope, needed = handles.scope(rat, all_cells), read_needs(named, rat)
  local case = { id = variant.id, title = (named.title or named.id):sub(1, 200), spec = named.spec, rat = rat,
                 group = named.group and named.group:sub(1, 40), source = named.source and named.source:sub(1, 100),
                 clauses = named.clauses and read_clauses(named.clauses), attach = named.attach,
                 roams = needs.names(needed, "roaming"), first_cell = first, scope = scope, background = {} }
  scope.on_air, scope.line_ups = {}, {}
  cells.note(scope, first.name, first)
  case.limit = settings.timeout(actions.span(named.limit or 300))
  case.preamble = named.preamble and handles.build(scope, named.preamble, "preamble") or
    initial_conditions.switched_off()
  case.steps = steps.read(scope, description)
  for label, hint in pairs(named.hints or {}) do
    local step = scope.steps[tostring(label)]
    if step == nil or type(hint) ~= "string" then words.mistake('write hints = { [STEP] = "what to look at" }') end
    if step then step.hint = hint:sub(1, 300) end
  end
  case.requirements, scope.checked = requirements.read(named.requirements, scope.steps), {}
  for index, handle in ipairs(named.background or {}) do
    case.background[index] = scope.prepare(handle)
    if not case.background[index].opens then words.mistake("background needs things that the device starts") end
  end

  case.lacks = needs.lacking(needed, rat) or bench.lacks(rat, scope.line_ups)
  case.only_area, scope.line_ups, scope.on_air = select(2, bench.count(scope.line_ups)) == 1, nil, nil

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

--- Runs a file's code, and reads the cases that it returns: all, or the one with an id.
---@return Case[]
local function evaluate(source, wanted)
  local descriptions, cases, ids, has_functions = {}, {}, {}, false
  local env = environment.new(function(description)
    local token = {}
    descriptions[token] = { description, named_keys(description) }
    return token
  end)
  local returned = table.pack(words.must(load(source, tasks.CHUNK, "t", env))())
  if returned.n > MOST_CASES then words.mistake("a file has at most %d cases", MOST_CASES) end
  for index = 1, returned.n do
    if not descriptions[returned[index]] then return {} end
    local description, named = table.unpack(descriptions[returned[index]])
    for _, variant in ipairs(variants(named)) do
      if ids[variant.id] then words.mistake("two cases have the id %s", variant.id) end
      ids[variant.id] = true
      cases[#cases + 1] = (not wanted or wanted == variant.id) and read(description, named, variant) or nil
    end
  end
  for _, case in ipairs(cases) do has_functions = has_functions or case.scope.has_functions end
  if not wanted and not has_functions then handles.must_all_be_used() end -- a function may still perform an action
  return cases
end

---@param source string
---@param path string
---@param id string? only this one is read
---@return Case[]?, string? why not
function casefile.load(source, path, id)
  local cases, failure
  -- It is compiled inside the task, so that the limit on memory holds for that too.
  tasks.resume(tasks.spawn(function() cases = evaluate(source, id) end, {
    named = {},
    on_end = function(problem, line)
      failure = problem and handles.locate(path, problem, line or likely_line(source, problem))
    end,
  }))
  if failure or #cases == 0 then
    collectgarbage()
    return nil, failure or path .. ": the file must end with `return case { ... }`"
  end
  for _, case in ipairs(cases) do case.path = path end
  return cases
end

return casefile
