--- Runs of one case on a new reference device, through tests/tools/trials.c.
local bench = require "bench"

---@class Occasion
---@field fault string
---@field number integer
---@field name string FAULT@N
---@field place integer how many steps had begun, the preamble included

---@class Outcome
---@field verdict string
---@field line string the verdict with its text
---@field tripped string? the check that ended the run
---@field broken string[] those that the device did not meet
---@field checks table<string, integer> all that were made, each with the last place at which it was
---@field general table<string, string> the checks that are the same at every step, each with its fault
---@field occasions Occasion[] of a run with no fault

local trial = {}

--- Between them, these devices run every case and reach every conditional and optional step.
trial.DEVICES = {
  {},
  { "pics.auto_attach=no", "pics.auto_attach_outstanding=no", "pics.auto_reattach=no" },
  { "pics.release=15", "ue.update_after_five=yes", "ue.defer_esm_information=yes", "ue.sqn_ahead=yes",
    "ue.security_octets=5", "link.ciphering=eea2" },
}

local device, cases

--- The device as options of sscon.
---@param index integer
---@return string
function trial.options(index)
  return (string.gsub(table.concat(trial.DEVICES[index], " "), "%S+", "--set %0"))
end

--- The runs from now on are with this device.
---@param index integer
---@param paths string[]
---@return { id: string, path: string, needs: string? }[]
function trial.use_device(index, paths)
  if index ~= device then device, cases = index, bench.open(trial.DEVICES[index], paths) end
  return cases
end

local READERS = {}
function READERS.step(outcome) outcome.place = outcome.place + 1 end
function READERS.check(outcome, id) outcome.checks[id] = outcome.place end
function READERS.tripped(outcome, id) outcome.tripped = id end
function READERS.general(outcome, id, fault) outcome.general[id] = fault end

function READERS.broken(outcome, id)
  outcome.checks[id] = outcome.place
  table.insert(outcome.broken, id)
end

function READERS.verdict(outcome, value, text)
  outcome.verdict, outcome.line = value, value .. " " .. text
end

function READERS.occasion(outcome, fault, number)
  local occasion = { fault = fault, number = tonumber(number), name = fault .. "@" .. number, place = outcome.place }
  table.insert(outcome.occasions, occasion)
end

--- A run that has crashed, or met a mistake in the step library, is printed as BROKEN.
local function read(what, ended, lines)
  local outcome = { place = 0, broken = {}, checks = {}, general = {}, occasions = {} }
  for kind, first, rest in string.gmatch(lines, "(%S+) ?(%S*) ?([^\n]*)\n") do
    if READERS[kind] then READERS[kind](outcome, first, rest) end
  end
  local line = ended and outcome.line
  if not line or string.find(line, "a mistake in sscon", 1, true) or string.find(line, "lua/lib/", 1, true) then
    print(("BROKEN %s %s: %s"):format(what, trial.options(device), line or string.match(lines, "([^\n]*)\n*$")))
    outcome.verdict, outcome.line, outcome.tripped = "BROKEN", "BROKEN", nil
  end
  return outcome
end

---@param id string
---@param fault string?
---@param weakened string? a check
---@return Outcome
function trial.run(id, fault, weakened)
  local what = ("%s with %s%s"):format(id, fault or "no fault", weakened and ", weakening " .. weakened or "")
  return read(what, bench.run(id, fault, weakened or "list"))
end

local function must_pass(id, outcome)
  if outcome.verdict ~= "PASS" then print(("BROKEN %s %s: %s"):format(id, trial.options(device), outcome.line)) end
  return outcome
end

--- The same for several faults, at less cost. One that has no such occasion is left out.
---@param id string
---@param faults table<string, true> each as FAULT@N
---@param last_place integer? a run that gets beyond it counts as passed
---@return { fault: string, outcome: Outcome }[]
---@return Outcome? with no `last_place`, the run with no fault, which must pass; it lacks the occasions
function trial.run_each(id, faults, last_place)
  local runs, ended, all = {}, bench.run_each(id, faults, last_place)
  local trunk = string.gsub(all, "%f[^\n\0]branch (%S+)\n(.-)\njoin (%S+)\n", function(fault, lines, ending)
    runs[#runs + 1] = { fault = fault, outcome = read(id .. " with " .. fault, ending == "ok", lines) }
    return ""
  end)
  if last_place and ended then return runs end
  return runs, must_pass(id, read(id .. " with no fault", ended, trunk))
end

local clean = {}

--- The run with no fault, which must pass.
---@param id string
---@return Outcome
function trial.clean(id)
  local key = device .. " " .. id
  clean[key] = clean[key] or must_pass(id, trial.run(id))
  return clean[key]
end

--- Does the verdict line of a run change when this check is weakened?
---@param id string
---@param fault string
---@param strict Outcome of that run
---@param check string
---@return boolean
function trial.depends_on(id, fault, strict, check)
  local weak = trial.run(id, fault, check)
  return weak.verdict ~= "BROKEN" and weak.line ~= strict.line
end

return trial
