--- Finds a case for a given fault: one that it ends in a general check, or one that it trips at all.
local trial = require "trial"
local witnesses = require "witnesses"

---@class Quest
---@field fault string
---@field is_met fun(id: string, fault: string, outcome: Outcome): boolean
---@field found fun(case: table, fault: string, options: string)
---@field missing string what to say if there is no such case
---@field done boolean?

local quests = {}

local OCCASIONS = 2 -- that are tried in a case, from the first after its preamble on

--- A general check names its fault. That must end some case in this very check, and not once it is weakened.
---@param check string
---@param fault string
---@return Quest
function quests.general(check, fault)
  return {
    fault = fault, missing = ("UNNOTICED %s, whose fault is %s"):format(check, fault),
    is_met = function(id, run, outcome)
      return outcome.tripped == check and trial.depends_on(id, run, outcome, check)
    end,
    found = function(case, run, options) print(("noticed %s %s by %s %s"):format(case.id, check, run, options)) end,
  }
end

--- These break nothing that a step or a rule may fail a device for, but leave the SS unable to go on.
local SPOILS = { ["service-request-without-key"] = true, ["updates-inside-tai-list"] = true }

--- A fault must break a check, after the preamble.
---@param fault string
---@return Quest
function quests.any_case(fault)
  return {
    fault = fault, missing = "HARMLESS " .. fault,
    is_met = function(_, _, outcome)
      if SPOILS[fault] then return outcome.verdict == "INCONC" end
      return outcome.tripped ~= nil and not string.match(outcome.line, "^INCONC preamble")
    end,
    found = function(case, run, options) print(("trips %s %s %s"):format(run, case.id, options)) end,
  }
end

--- True if the case has passed, or the quest is over.
local function try(quest, case, device, fault)
  local outcome = trial.run(case.id, fault)
  if quest.is_met(case.id, fault, outcome) then
    quest.done = true
    quest.found(case, fault, trial.options(device))
    witnesses.report(case.id, device, fault)
  end
  return quest.done or outcome.verdict == "PASS"
end

--- Tries the witnesses that have the quest's fault.
---@param quest Quest
---@param cases table[]
---@param device integer
function quests.verify(quest, cases, device)
  local start = quest.fault .. "@"
  for _, case in ipairs(cases) do
    for _, fault in ipairs(witnesses.of(case.id, device)) do
      if not quest.done and fault:sub(1, #start) == start then try(quest, case, device, fault) end
    end
  end
end

--- Tries the cases in which the fault has an occasion, also one in the preamble, whose effect may last.
---@param quest Quest
---@param cases table[]
---@param device integer
function quests.search(quest, cases, device)
  for _, case in ipairs(cases) do
    if quest.done then return end
    local left = OCCASIONS
    for _, occasion in ipairs(trial.clean(case.id).occasions) do
      local in_steps = occasion.place > 1
      if occasion.fault == quest.fault and (in_steps or occasion.number == 1 and quest.fault ~= "flood") then
        left = left - (in_steps and 1 or 0)
        if try(quest, case, device, occasion.name) or left == 0 then break end
      end
    end
  end
end

return quests
