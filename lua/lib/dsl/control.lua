--- Actions made of other actions: in turn, on a condition, on one radio access, or if the device chooses.
local StepState = require "run.step_state"
local actions = require "dsl.actions"
local fields = require "dsl.fields"
local handles = require "dsl.handles"
local inbox = require "run.inbox"
local judge = require "run.judge"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"
local words = require "words"

--- What the device has done in an earlier step.
---@class Condition
---@field text string
---@field holds fun(): boolean

local control = {}

local MOST_ROUNDS = 1000

---@type Action
control.OMITTED = { name = "", omitted = true, run = function() end }

--- One action made of several, in turn.
---@param all Action[]
---@return Action
function control.sequence(all)
  local list, whole, names, texts = {}, { seconds = 0 }, {}, {}
  for _, action in ipairs(all) do list[#list + 1] = not action.omitted and action or nil end
  for index, action in ipairs(list) do
    if action.name ~= "" then names[#names + 1] = action.name end
    texts[index] = action.text or action.name
    whole.direction, whole.window = whole.direction or action.direction, whole.window or action.window
    whole.expects, whole.may_take = whole.expects or action.expects, whole.may_take or action.may_take
    whole.seconds = whole.seconds + (action.seconds or 0)
  end
  whole.name, whole.text = table.concat(names, ", "), table.concat(texts, "; ")
  whole.opens, whole.omitted = list[1] and list[1].opens, #list == 0
  function whole.run()
    for _, action in ipairs(list) do action.run() end
    local step = judge.step()
    if step.state == StepState.NOT_RUN and #step.notes > (step.passed_over or #step.notes) then step.state = nil end
  end
  return whole
end

--- The action that a list of handles and functions stands for.
---@param scope Scope
---@return Action
function control.prepare_all(scope, ...)
  local list = {}
  for index = 1, math.max(select("#", ...), 1) do list[index] = scope.prepare((select(index, ...))) end
  return control.sequence(list)
end

local function pass_over(why)
  local step = judge.step()
  step.state = #step.notes == (step.passed_over or 0) and StepState.NOT_RUN or nil
  step.passed_over = (step.passed_over or 0) + 1
  judge.note(why)
end

---@param scope Scope
---@param condition any true, false, or the handle of a Condition
---@param action Action
---@return Action
function control.conditional(scope, condition, action)
  if type(condition) ~= "boolean" and handles.kind(condition) ~= "condition" then
    words.mistake("a condition must be true or false, or saw(STEP) or missed(STEP)")
  end
  if condition == true or action.omitted then return action end
  if condition == false then
    return { name = action.name, text = action.text .. " (not for this PICS)", direction = action.direction,
             may_take = action.expects or action.may_take, run = function() pass_over "not for this PICS" end }
  end
  local built = handles.build(scope, condition, "condition")
  local function run()
    if built.holds() then action.run() else pass_over "not after what the device did" end
  end
  return { name = action.name, text = ("If %s: %s"):format(built.text, action.text), direction = action.direction,
           seconds = action.seconds, may_take = action.expects or action.may_take, run = run }
end

---@type Builder
function control.when(scope, condition, ...)
  return control.conditional(scope, condition, control.prepare_all(scope, ...))
end

---@type Builder
function control.rounds(scope, count, ...)
  if math.type(count) ~= "integer" or count < 1 or count > MOST_ROUNDS then
    words.mistake("rounds() starts with a number from 1 to %d", MOST_ROUNDS)
  end
  local action = control.prepare_all(scope, ...)
  local function run()
    local notes = judge.step().notes
    local before = #notes
    for _ = 1, count do
      for index = #notes, before + 1, -1 do notes[index] = nil end
      action.run()
    end
    judge.note("%d times", count)
  end
  return action.omitted and action or { name = ("%d times: %s"):format(count, action.name), run = run,
    text = ("%d times: %s"):format(count, action.text), seconds = count * action.seconds, expects = action.expects }
end

--- A field that an LTE ATTACH REQUEST lacks is looked for in the PDN CONNECTIVITY REQUEST inside it.
local function split_off_session(message, given)
  local outer, inner = {}, {}
  for name, value in pairs(given or {}) do
    local is_inner = message.key == "EMM.ATTACH_REQUEST" and not nas.field(message.def, name);
    (is_inner and inner or outer)[name] = value
  end
  return outer, next(inner) and inner
end

local function all_accept(matchers, values)
  for _, matcher in ipairs(matchers) do
    if not matcher.accepts(values[matcher.field]) then return false end
  end
  return true
end

--- That a step has taken a message, with these fields; or, if `wanted` is false, that it has not.
---@param scope Scope
---@param wanted boolean
---@return Condition
function control.saw(scope, wanted, label, given)
  label = actions.earlier(scope, label)
  local message = scope.steps[label] and (scope.steps[label].expects or scope.steps[label].may_take)
  if not message then words.mistake("there is no step %s before this one that takes a message", label:sub(1, 16)) end
  if given ~= nil and type(given) ~= "table" then words.mistake("the fields of %s go in { ... }", message.name) end
  local outer, inner = split_off_session(message, given)
  local matchers, details = fields.matchers(message, outer)
  local inside = {}
  if inner then
    inside, details = fields.matchers(fields.message("PDN_CONNECTIVITY_REQUEST", "ul", scope.rat), inner)
  end
  local function holds()
    local uplink = judge.flow_of_steps("saw").taken[label]
    local values = uplink and uplink.fields
    return wanted == (values ~= nil and all_accept(matchers, values) and
      all_accept(inside, nas.decode(values.esm or "", "ul").fields))
  end
  return { holds = holds, text = ("step %s had %s%s%s"):format(label, wanted and "" or "no ", message.label,
    details ~= "" and " with " .. details or "") }
end

--- Only where the radio access has this fact.
---@type Builder
function control.only_with(scope, fact, ...)
  return rats[scope.rat][fact] and control.prepare_all(scope, ...) or control.OMITTED
end

local function opened_by_device(word, scope, ...)
  local action = control.prepare_all(scope, ...)
  if not action.opens then words.mistake("%s() needs something that starts with a message from the device", word) end
  return action
end

--- The device may do this at any time until its next message that the case expects.
---@type Builder
function control.optional(scope, ...)
  local action = opened_by_device("optional", scope, ...)
  local function run()
    local allow = judge.flow().allow or words.mistake("optional() is only for the steps of a case")
    allow(action)
  end
  return { name = action.name .. " (optional)", text = "Optional: " .. action.text, direction = action.direction,
           run = run }
end

--- The device may do this next, within the time. The steps wait for it.
---@type Builder
function control.may(scope, seconds, ...)
  local span, action = words.span(actions.span(seconds)), opened_by_device("may", scope, ...)
  local function run()
    local flow, deadline = judge.flow_of_steps "may", ss.now() + settings.watch_time(seconds)
    judge.waiting(action.opens.label .. ", if any", deadline)
    local uplink = inbox.await(deadline, action.opens)
    if not uplink or uplink.def ~= action.opens.def then return pass_over "the device did not do this" end
    flow.opener = uplink
    action.run()
  end
  return { name = action.name .. " (optional)", text = ("Optional, within %s: %s"):format(span, action.text),
           direction = action.direction, seconds = action.seconds, may_take = action.opens, run = run }
end

return control
