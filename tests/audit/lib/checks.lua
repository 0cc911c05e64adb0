--- Finds a fault for each check of a case's own steps.
local bench = require "bench"
local trial = require "trial"
local witnesses = require "witnesses"

---@class CaseAudit
---@field id string
---@field known table<string, true>
---@field made table<string, integer>[] by device, the checks that it reaches, each with its last place
---@field noticed table<string, true>
---@field tried table<string, true> by device and FAULT@N
---@field passes_from table<string, integer> by device and fault, the first occasion with which the case is seen to pass
---@field trips table<string, string> each check that has ended a run, with that run
local CaseAudit = {}
CaseAudit.__index = CaseAudit

local MOST_IN_A_STEP = 6 -- occasions of one fault that are tried
local ENDLESS = { flood = true } -- too slow to be tried on every check

---@type table<string, integer> by the name of a check and a fault: how many such checks it has noticed, or is
--- taken to have, if its row aims at them
local experience = {}
for _, fault in ipairs(bench.faults()) do
  for name in pairs(fault.aims) do experience[name .. " " .. fault.name] = 3 end
end

--- Faults that are decisions say nothing of their aim. By the name of a check, or its field: those to try first.
local SUSPECTS = {
  silence = "comes-back-on comes-back-on-later status-when-barred " ..
    "restless registers-in-any-cell retries-when-barred attaches-when-told answer-any-ps-page " ..
    "answer-any-cs-page heeds-collision attaches-without-sim status-for-information",
  cell = "connects-through-other-cell updates-twice " ..
    "prefers-weaker-cell no-reselection forgets-registered-plmn no-plmn-selection ignore-equivalent-plmns " ..
    "no-cell-barring swaps-forbidden-lists keeps-equivalent-plmns attach-on-wrong-cell ignore-forbidden-la",
  frame = "wrong-cell-update-frame", ksi = "wrong-service-ksi",
  tlli = "update-on-random-tlli never-adopts-new-tlli", integrity = "wrong-mac", security = "refuse-security",
  DETACH_ACCEPT = "no-detach-accept", SERVICE_REQUEST = "ignore-ps-page ignore-data",
  AUTHENTICATION_RESPONSE = "no-authentication-response status-for-authentication",
  PAGING_RESPONSE = "ignore-cs-page", ["data-block"] = "ignore-ps-page", ["cell-update"] = "no-cell-update",
}

local function familiarity(name, fault)
  local suspects = SUSPECTS[string.match(name, "[^.]*$")]
  local suspected = suspects and string.find(" " .. suspects .. " ", " " .. fault .. " ", 1, true)
  return math.min((experience[name .. " " .. fault] or 0) + (suspected and 3 or 0), 10)
end

local function split(check)
  return string.match(check, "^([^:]*):(.*)")
end

local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

---@param id string
---@return CaseAudit
function CaseAudit.new(id)
  local audit = { id = id, known = {}, made = {}, noticed = {}, tried = {}, passes_from = {}, trips = {} }
  return setmetatable(audit, CaseAudit)
end

---@return string[]
function CaseAudit:open_checks()
  local open = {}
  for _, check in ipairs(sorted_keys(self.known)) do
    if not self.noticed[check] then open[#open + 1] = check end
  end
  return open
end

--- Credits a run with the checks that it has broken in the step at which it ended. If the check that ended it is the
--- only one, the verdict rests on that alone. Of several, each is weakened in turn.
---@param device integer
---@param fault string FAULT@N
---@param outcome Outcome
function CaseAudit:credit(device, fault, outcome)
  -- What may be lawful ends a run without tripping the check that it has broken.
  local step = outcome.tripped and split(outcome.tripped) or string.match(outcome.line, "^INCONC step ([^:]+):")
  if not step or step == "any" or step == "preamble" then return end
  if outcome.tripped then self.trips[outcome.tripped] = ("%s %s"):format(fault, trial.options(device)) end
  for _, check in ipairs(outcome.broken) do
    local label, name = split(check)
    if label == step and self.known[check] and not self.noticed[check] and
      (#outcome.broken == 1 and check == outcome.tripped or trial.depends_on(self.id, fault, outcome, check)) then
      local key = name .. " " .. string.match(fault, "[^@]*")
      self.noticed[check], experience[key] = true, (experience[key] or 0) + 1
      print(("noticed %s %s by %s %s"):format(self.id, check, fault, trial.options(device)))
      witnesses.report(self.id, device, fault)
    end
  end
end

---@param device integer
---@param faults table<string, true> each as FAULT@N
---@param runs { fault: string, outcome: Outcome }[] of those faults
function CaseAudit:weigh(device, faults, runs)
  for fault in pairs(faults) do self.tried[device .. " " .. fault] = true end
  for _, run in ipairs(runs) do
    local name, number = string.match(run.fault, "(.*)@(.*)")
    local key = device .. " " .. name
    if run.outcome.verdict == "PASS" then
      self.passes_from[key] = math.min(self.passes_from[key] or math.huge, tonumber(number))
    end
    if #run.outcome.broken == 1 then self:credit(device, run.fault, run.outcome) end
  end
  for _, run in ipairs(runs) do -- these cost further runs
    if #run.outcome.broken ~= 1 then self:credit(device, run.fault, run.outcome) end
  end
end

--- Lists the checks that the case makes with a device, and tries the witnesses.
---@param device integer
function CaseAudit:verify(device)
  local faults = {}
  for _, fault in ipairs(witnesses.of(self.id, device)) do faults[fault] = true end
  local runs, clean = trial.run_each(self.id, faults)
  for check in pairs(clean.checks) do self.known[check] = true end
  self.made[device] = clean.checks
  self:weigh(device, faults, runs)
end

--- The untried occasions that come before a check. First come those that are near it, of faults that have often noticed
--- its like. A fault shows from its occasion on, so if the case passes with that, it passes with the later ones.
---@param device integer
---@param check string
---@return Occasion[]
function CaseAudit:candidates(device, check)
  local clean, name = trial.clean(self.id), select(2, split(check))
  local place, list, cost, in_step = clean.checks[check] or -1, {}, {}, {}
  for index, occasion in ipairs(clean.occasions) do
    if occasion.place > place then break end
    local fault, key = occasion.fault, occasion.place .. occasion.fault
    in_step[key] = (in_step[key] or 0) + 1
    if in_step[key] <= MOST_IN_A_STEP and not ENDLESS[fault] and not self.tried[device .. " " .. occasion.name] and
      occasion.number < (self.passes_from[device .. " " .. fault] or math.huge) then
      list[#list + 1] = occasion
      cost[occasion] = (place - occasion.place + 1) ^ 2 / (1 + 50 * familiarity(name, fault)) - index * 1e-9
    end
  end
  table.sort(list, function(a, b) return cost[a] < cost[b] end)
  return list
end

--- Tries the occasions that may bear on the checks that are still open, more of them in each round.
---@param device integer
---@param rounds number
function CaseAudit:search(device, rounds)
  for round = 0, rounds - 1 do
    local faults, last_place = {}, 0
    for _, check in ipairs(self:open_checks()) do
      local place = self.made[device][check]
      local list = place and self:candidates(device, check) or {}
      for index = 1, math.min(#list, 2 ^ math.min(round, 5)) do faults[list[index].name] = true end
      last_place = math.max(last_place, (place or 0) + 1) -- a broken silence may show only in the next step
    end
    if not next(faults) then return end
    self:weigh(device, faults, trial.run_each(self.id, faults, last_place))
  end
end

function CaseAudit:report()
  local open, count = self:open_checks(), #sorted_keys(self.known)
  if count == 0 then print(("BROKEN %s lists no check with any device"):format(self.id)) end
  for _, check in ipairs(open) do print(("UNNOTICED %s %s"):format(self.id, check)) end
  for check, run in pairs(self.trips) do
    if not self.known[check] then print(("UNLISTED %s %s, which %s trips"):format(self.id, check, run)) end
  end
  print(("case %s: %d of %d checks noticed"):format(self.id, #sorted_keys(self.noticed), count))
end

return CaseAudit
