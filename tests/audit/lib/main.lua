--- main.lua ROOT WORKER WORKERS SUBJECT...: one worker's share of the audit. See ../run.
local root, worker, workers = ...
local subjects = { select(4, ...) }
package.path = root .. "/tests/audit/lib/?.lua"
io.stdout:setvbuf "line"

local CaseAudit = require "checks"
local bench = require "bench"
local quests = require "quests"
local trial = require "trial"
local witnesses = require "witnesses"

local paths, wanted = { root .. "/tests/audit/tours", root .. "/cases" }, {}
for _, subject in ipairs(subjects) do
  wanted[subject] = true
  if string.match(subject, "%.lua$") then table.insert(paths, subject) end
end
witnesses.read(root .. "/tests/audit/witnesses")

local unjudged = {}
for line in io.lines(root .. "/tests/audit/unjudged") do
  for fault in string.gmatch(string.match(line, "^[^#]*"), "%S+") do unjudged[fault] = true end
end

local dealt = 0
local function is_mine()
  dealt = dealt + 1
  return dealt % tonumber(workers) == tonumber(worker) % tonumber(workers)
end

local function is_tour(case)
  return string.match(case.id, "^tour/") ~= nil
end

--- Those that apply to the device, with the tours first: they are short, and made for the faults that cases miss.
local function cases_for(device)
  local list, tours = {}, 0
  for _, case in ipairs(trial.use_device(device, paths)) do
    tours = tours + (is_tour(case) and not case.needs and 1 or 0)
    if not case.needs then table.insert(list, is_tour(case) and tours or #list + 1, case) end
  end
  return list
end

local audits, my_quests, matched = {}, {}, { cases = true, general = true, faults = true }
for _, case in ipairs(trial.use_device(1, paths)) do
  matched[case.id], matched[case.path] = true, true
  if (wanted[case.id] or wanted[case.path] or wanted.cases and not is_tour(case)) and is_mine() then
    audits[case.id] = CaseAudit.new(case.id)
  end
end
for _, fault in ipairs(bench.faults()) do
  matched[fault.name] = true
  if (wanted.faults and not unjudged[fault.name] or wanted[fault.name]) and is_mine() then
    table.insert(my_quests, quests.any_case(fault.name))
  end
end
for fault in pairs(unjudged) do
  if not matched[fault] then print("BROKEN there is no fault " .. fault) end
end
for _, subject in ipairs(subjects) do
  if not matched[subject] then print("BROKEN there is no case " .. subject) end
end
if wanted.general then
  local general, checks = trial.clean(cases_for(1)[1].id).general, {}
  for check in pairs(general) do checks[#checks + 1] = check end
  table.sort(checks)
  if #checks == 0 then print "BROKEN there is no general check" end
  for _, check in ipairs(checks) do
    if is_mine() then table.insert(my_quests, quests.general(check, general[check])) end
  end
end

if #my_quests == 0 then -- the other devices need only the files of this worker's cases
  local files = {}
  for _, case in ipairs(trial.use_device(1, paths)) do files[case.path] = audits[case.id] or files[case.path] end
  paths = {}
  for path in pairs(files) do table.insert(paths, path) end
end

local function is_all_found()
  for _, audit in pairs(audits) do
    if #audit:open_checks() > 0 then return false end
  end
  for _, quest in ipairs(my_quests) do
    if not quest.done then return false end
  end
  return true
end

--- Short searches come before the whole one, since a check may be easy to notice with another device.
local PHASES = {
  { audit = CaseAudit.verify, quest = quests.verify, lists = true },
  { audit = CaseAudit.search, rounds = 3 },
  { audit = CaseAudit.search, rounds = 4 },
  { audit = CaseAudit.search, rounds = os.getenv "AUDIT_QUICK" and 0 or math.huge, quest = quests.search },
}

for _, phase in ipairs(PHASES) do
  for device in ipairs(trial.DEVICES) do
    if not phase.lists and is_all_found() then break end
    local cases = cases_for(device)
    for _, case in ipairs(cases) do
      if audits[case.id] then phase.audit(audits[case.id], device, phase.rounds) end
    end
    for _, quest in ipairs(phase.quest and my_quests or {}) do phase.quest(quest, cases, device) end
  end
end

for _, audit in pairs(audits) do audit:report() end
for _, quest in ipairs(my_quests) do
  if not quest.done then print(quest.missing) end
end
