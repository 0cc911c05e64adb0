--- The conformance requirements of a case, each tied to the steps that check it, and what a run has shown of them.
local StepState = require "run.step_state"
local words = require "words"

---@class Requirement
---@field label string
---@field text string ends with its steps
---@field ties { step: string, field: string? }[]

local requirements = {}

local MOST = 60

---@param tie any 20, "14a", or "20:rai" for one field of a step's message
---@param by_label table<string, Step|false>
---@return table? nil for a step of another radio access
local function read_tie(tie, by_label)
  local label, field = string.match(tostring(tie), "^([^:]*):?(.*)$")
  local step = by_label[label]
  if step == false then return nil end
  if not step then words.mistake("requirements: there is no step '%s'", label:sub(1, 40)) end
  if field ~= "" and not step.fields[field] then
    words.mistake("requirements: step %s does not check the field '%s'", label, field:sub(1, 40))
  end
  return { step = label, field = field ~= "" and field or nil }
end

---@param rows table? as the case has them
---@param by_label table<string, Step|false>
---@return Requirement[]
function requirements.read(rows, by_label)
  local list, labels = {}, {}
  for key in pairs(rows or {}) do
    if math.type(key) ~= "integer" or key < 1 or key > math.min(#rows, MOST) then
      words.mistake("requirements is a list of at most %d", MOST)
    end
  end
  for _, row in ipairs(rows or {}) do
    if type(row) ~= "table" or row[1] == nil or type(row[2]) ~= "string" or type(row.steps) ~= "table" or
      #row.steps == 0 then
      words.mistake('write a requirement as { "1", "what the device must do", steps = { 5, "9:rai" } }')
    end
    local label, ties, steps = tostring(row[1]):sub(1, 16), {}, {}
    if labels[label] then words.mistake("requirements: the label '%s' is in use already", label) end
    for _, written in ipairs(row.steps) do
      local tie = read_tie(written, by_label)
      ties[#ties + 1] = tie
      if tie and steps[#steps] ~= tie.step then steps[#steps + 1] = tie.step end
    end
    labels[label] = true
    list[#list + 1] = #ties > 0 and
      { label = label, text = ("%s (%s)"):format(row[2]:sub(1, 400), words.steps(steps)), ties = ties } or nil
  end
  return list
end

--- Has a step failed only over fields that requirements of their own answer for?
local function is_explained(record, list)
  local claimed, any = {}, false
  for _, requirement in ipairs(list) do
    for _, tie in ipairs(requirement.ties) do
      if tie.step == record.label and tie.field then claimed[tie.field] = true end
    end
  end
  for field, state in pairs(record.fields) do
    if state == "broken" and not claimed[field] then return false end
    any = any or state == "broken"
  end
  return any
end

---@return "met"|"broken"|"not observed"|nil nil for a step that this device rightly leaves out
local function state_of(tie, record, list)
  if record and record.reported == StepState.NOT_RUN and not record.cut_off then return nil end
  local failed = record and record.reported == StepState.FAILED
  local state = record and tie.field and record.fields[tie.field]
  if tie.field then return (state == "met" or state == "broken" and failed) and state or "not observed" end
  if failed and not record.by_rule and not is_explained(record, list) then return "broken" end
  return record and record.reported == StepState.OK and "met" or "not observed"
end

local GRAVITY = { met = 1, ["not observed"] = 2, broken = 3 }

--- As the checks of a verdict event.
---@param list Requirement[]
---@param records table<string, StepRecord>
---@return table[]
function requirements.weigh(list, records)
  local checks = {}
  for index, requirement in ipairs(list) do
    local worst
    for _, tie in ipairs(requirement.ties) do
      local state = state_of(tie, records[tie.step], list)
      if state and GRAVITY[state] > (GRAVITY[worst] or 0) then worst = state end
    end
    checks[index] = { field = requirement.label, expected = requirement.text, observed = worst or "not observed",
                      ok = worst == "met" }
  end
  return checks
end

return requirements
