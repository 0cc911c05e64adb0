--- The steps of a case: each with its label, and lists of them that are repeated or depend on a condition.
local control = require "dsl.control"
local handles = require "dsl.handles"
local words = require "words"

---@class Step: Action
---@field label string
---@field position integer
---@field line integer?
---@field fields table<string, boolean> those that it checks
---@field decides boolean a deviation here is a FAIL
---@field hint string? for whoever reads a FAIL here
---@field due { from: string, timer: Timer }? the timer that its message waits for

local steps = {}

local MOST, DEEPEST = 2000, 8

local function label_of(label)
  if math.type(label) ~= "integer" and not (type(label) == "string" and string.match(label, "^%w[%w.-]*$")) then
    words.mistake('a step starts with its label, such as 3 or "14a"')
  end
  return tostring(label)
end

---@param scope Scope
---@return Step
function steps.step(scope, label, ...)
  label, scope.checked = (scope.prefix or "") .. label_of(label), {}
  local step = control.prepare_all(scope, ...)
  for index = #scope.conditions, 1, -1 do step = control.conditional(scope, scope.conditions[index], step) end
  step.label, step.fields, step.seconds = label:sub(1, 16), scope.checked, step.seconds or 0
  return step
end

local function at_step(step, format, ...)
  words.mistake("case:%d: step %s: %s", step.line or 1, step.label, format:format(...))
end

--- A timer is measured between earlier steps, and tells the step at its end how long to wait.
local function connect_timer(step, earlier)
  local window = step.window
  for _, label in ipairs { window.from, window.to } do
    if not earlier[label] then at_step(step, "there is no step %s before it", label) end
  end
  local last = window.to and earlier[window.to] or step
  if last.position <= earlier[window.from].position then at_step(step, "`to` must be a later step than `from`") end
  last.due = window
end

local function add_step(scope, step)
  local list = scope.in_order
  if scope.steps[step.label] or step.label == "preamble" then at_step(step, "this label is in use already") end
  if step.omitted then
    scope.steps[step.label] = false
    return
  end
  if #list >= MOST then words.mistake("a case has at most %d steps", MOST) end
  step.position = #list + 1
  if step.window then connect_timer(step, scope.steps) end
  list[#list + 1], scope.steps[step.label] = step, step
end

--- Each item is a step, or a list of items, or stands for such a list.
local function add_all(scope, items, count, depth)
  if depth > DEEPEST or count > MOST then words.mistake("a case has at most %d steps", MOST) end
  for index = 1, count do
    local item = items[index]
    if handles.kind(item) == "steps" then
      handles.build(scope, item, "steps")
    elseif type(item) == "table" and not handles.kind(item) and item[1] ~= nil then
      add_all(scope, item, steps.count(item), depth + 1)
    else
      add_step(scope, handles.build(scope, item, "step"))
    end
  end
end

--- The highest index: a hole must not end the list.
---@param list table
---@return integer
function steps.count(list)
  local count = 0
  for key in pairs(list) do count = math.type(key) == "integer" and math.max(count, key) or count end
  return count
end

---@param scope Scope
---@return table
function steps.only_if(scope, condition, ...)
  table.insert(scope.conditions, condition == nil and "" or condition)
  add_all(scope, { ... }, math.max(select("#", ...), 1), #scope.conditions)
  table.remove(scope.conditions)
  return {}
end

--- The same steps once more, as LABEL.1, LABEL.2 and so on.
---@param scope Scope
---@return table
function steps.again(scope, label, ...)
  local outer = scope.prefix
  scope.prefix = (outer or "") .. label_of(label) .. "."
  add_all(scope, { ... }, math.max(select("#", ...), 1), #scope.prefix // 2)
  scope.prefix = outer
  return {}
end

---@param scope Scope
---@param description table
---@return Step[]
function steps.read(scope, description)
  local list, deciding = {}, description.verdict_at
  scope.in_order = list
  add_all(scope, description, steps.count(description), 1)
  if #list == 0 then words.mistake("a case needs at least one step") end
  for _, step in ipairs(list) do step.decides = not deciding end
  if deciding and #deciding == 0 then words.mistake("verdict_at names no step") end
  for _, label in ipairs(deciding or {}) do
    local step = scope.steps[tostring(label)]
    if step == nil then words.mistake("verdict_at: there is no step %s", tostring(label)) end
    if step then step.decides = true end
  end
  return list
end

return steps
