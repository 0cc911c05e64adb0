--- Takes one case from its preamble to its verdict. It knows only the seed, the device file and the events since it
--- began, which is what lets a replay come to the same verdict.
local api = require "api"
local attendant = require "attendant"
local bench = require "bench"
local causes = require "causes"
local device = require "device"
local downlink = require "downlink"
local inbox = require "inbox"
local judge = require "judge"
local preambles = require "preambles"
local servers = require "servers"
local settings = require "settings"
local ss = require "ss"
local tasks = require "tasks"
local uplink = require "uplink"
local verdict = require "verdict"
local words = require "words"

---@class Run: Circumstances
---@field case Case
---@field flow Flow
---@field step Step the one whose turn it is
---@field task Task? that step's
---@field held boolean?
---@field hold_next boolean?
---@field breakpoints table<string, boolean>
---@field over boolean?
---@field asking boolean? the operator is being asked for the cause of an earlier step
---@field flawed { record: StepRecord, text: string }? the first step that had a malformed message, and went on
---@field on_over fun()
local Run = {}
Run.__index = Run

local PREAMBLE_LIMIT = settings.patience(600)
local LAST_WORD = settings.micros(1) -- what the device still sends after the last step counts too
local MOST_NOTES = 100 -- that a step shows
local RADIO_NAMES = { geran = "GSM", utran = "UMTS", eutran = "LTE" }

---@param record StepRecord
---@param state string
---@param text string?
local function report(record, state, text)
  text = text or table.concat(record.notes, "; ", 1, math.min(#record.notes, MOST_NOTES))
  ss.emit { kind = "step", step = record.label, name = state, text = text,
            checks = record.checks, ref = record.ref, measured = record.measured, low = record.low, high = record.high }
end

--- A message that is malformed but can be treated (24.008 8.5) fails its step, and the case goes on, so that one such
--- defect does not hide how the device does in the rest. The preamble judges nothing: there it is only remarked on.
---@param item Item
function Run:note_flaw(item)
  local record = tasks.current().step or judge.record(self.step.label)
  if record.label == "preamble" then
    self.remark = ("%s in the preamble was malformed: %s"):format(item.label, item.flaw)
    return
  end
  record.state, record.ref = "failed", item.seq
  self.flawed = self.flawed or { record = record, text = inbox.describe(item) .. " came" }
end

---@param later Finding?
---@param record StepRecord
---@return Finding, StepRecord
function Run:put_flaw_first(later, record)
  local sequel = "the SS went on, and nothing else was wrong"
  if later then
    if record ~= self.flawed.record then report(record, "inconclusive", later.text) end
    sequel = ("the SS went on, and at step %s: %s"):format(record.label, later.text)
  end
  return { verdict = "FAIL", text = self.flawed.text .. "; " .. sequel, of_content = true }, self.flawed.record
end

--- Ends the run: with a finding in `record`'s step, or with none.
---@param finding Finding?
---@param record StepRecord?
function Run:finish(finding, record)
  if self.over then return end
  self.over = true
  local current = self.task and not self.task.ended and self.task.step
  record = record or current or judge.record(self.step.label)
  tasks.kill_all(function(task) return task.run == self end)
  servers.reset()
  bench.withdraw_prompts()

  inbox.on_flaw = nil
  if current and current.label ~= record.label then report(current, "not-run", "") end
  self:close_allowances(record.label)
  if self.flawed then finding, record = self:put_flaw_first(finding, record) end

  local step = self.by_label[record.label]
  local value, label, text = verdict.weigh(finding, record.label, step and step.decides, self)
  if finding then report(record, value == "FAIL" and "failed" or "inconclusive", finding.text) end
  if self.held then self:hold(false) end
  ss.emit { kind = "verdict", name = self.case.id, value = value, step = label, text = text,
            ok = #self.interventions == 0 }
  self.on_over()
end

--- Ends the run as inconclusive, at the step whose turn it is.
---@param text string
function Run:abandon(text)
  self:finish { verdict = "INCONC", text = text }
end

--- What a task has raised, as a finding: anything else is a mistake in the script.
---@param problem any
---@param line integer?
---@return Finding
function Run:finding_of(problem, line)
  if judge.is_finding(problem) then return problem end
  collectgarbage()
  return { verdict = "INCONC", text = api.locate(self.case.path, problem, line) }
end

--- Ends the run over what a task has raised.
---@param problem any
---@param line integer?
---@param record StepRecord
function Run:trouble(problem, line, record)
  local step = self.by_label[record.label]
  self:finish(self:finding_of(problem, line or step and step.line), record)
end

---@param held boolean
function Run:hold(held)
  if held == (self.held or false) then return end
  if held then
    self.held_since = ss.now()
  elseif ss.now() > self.held_since then
    self.paused_at = self.paused_at or self.step.label
  end
  self.held = held
  if self.task then self.task.suspended = held end
  ss.emit { kind = "hold", ok = not held, step = self.step.label }
end

---@param text string
function Run:intervene(text)
  table.insert(self.interventions, { label = self.step.label, text = text })
end

function Run:skip()
  if not self.task or self.task.ended then return end
  self:intervene("skipped by the operator")
  if self.asking then -- the question goes, not the step that it holds up
    bench.withdraw_prompts()
    return report(self.task.step, "skipped", "skipped by the operator")
  end
  tasks.kill(self.task)
  bench.withdraw_prompts()
  if self.step.label == "preamble" then servers.reset() end
  self.flow.since, self.flow.patience = ss.now(), settings.patience(judge.ANSWER_SECONDS)
  report(self.task.step, "skipped", "skipped by the operator")
end

--- Serves an action beside the steps, for the step that is running. A `quiet` one does not count as that step.
---@param action Action
---@param quiet boolean?
function Run:allow(action, quiet)
  local record = judge.step()
  local allowance = { label = record.label, once = true, quiet = quiet }
  allowance.handlers = { [action.opens.key] = function()
    allowance.taken = true
    action.run()
  end }
  function allowance.on_end(problem, line, served)
    if problem then return self:trouble(problem, line, served) end
    if not quiet then report(served, "ok") end
  end
  if not quiet then record.state = "pending" end
  table.insert(self.allowances, servers.add(allowance))
end

---@param except string? a step that gets its state from elsewhere
function Run:close_allowances(except)
  for _, allowance in ipairs(self.allowances) do
    servers.remove(allowance)
    if not allowance.taken and not allowance.quiet and allowance.label ~= except then
      report(judge.record(allowance.label), "not-run", "the device did not do this")
    end
  end
  self.allowances = {}
end

--- Asks for the causes that the SS could not see. That waits for a moment at which the device has no timer running.
function Run:ask_for_causes()
  local task, unseen = tasks.current(), self.flow.unseen
  local own = task.step
  self.flow.unseen = {}
  for _, cause in ipairs(unseen) do
    task.step, self.asking = cause.step, true
    local read = causes.ask(cause)
    self.asking = false
    table.insert(read and self.vouched or self.unseen, cause.step.label)
    if read then report(cause.step, "ok") end
  end
  task.step = own
end

--- The clock against the time limit stops while the case waits for the operator.
function Run:await_step()
  local task = self.task
  local function is_excused() return self.held or bench.waits_for_operator() end
  while not task.ended do
    local since = ss.now()
    if is_excused() then
      tasks.wait(function() return task.ended or not is_excused() end)
      self.deadline = self.deadline + ss.now() - since
    elseif not tasks.wait(function() return task.ended or is_excused() end, self.deadline) then
      self:abandon(("the time limit of %s has passed"):format(words.span(self.limit / 1e6)))
    end
  end
end

---@param step Step
---@param silent boolean? it is no row of the table
function Run:perform(step, silent)
  local record, flow = judge.record(step.label), self.flow
  local function body()
    if not silent then report(record, "running") end
    if step.due and flow.marks[step.due.from] then uplink.await_timer(flow.marks[step.due.from], step.due.timer) end
    local before = flow.last
    step.run()
    flow.marks[step.label] = flow.last ~= before and flow.last or nil
  end
  local task = { flow = flow, step = record, run = self, suspended = self.held }
  function task.on_end(problem, line)
    if problem then return self:trouble(problem, line, task.step) end
    if not silent and record.state ~= "pending" then report(record, record.state or "ok") end
  end
  self.step, self.task = step, tasks.spawn(body, task)
  if not silent and (self.hold_next or self.breakpoints[step.label] or self.held) then
    self.hold_next = false
    if self.held then ss.emit { kind = "hold", step = step.label } else self:hold(true) end
  end
  self:await_step()
end

function Run:preamble()
  if not ss.has_rat(self.case.rat) then
    judge.inconclusive("link.type %s does not carry %s", settings.link, RADIO_NAMES[self.case.rat])
  end
  preambles.begin(self.case.scope.cells)
  self.case.preamble.run()
  local record = judge.step()
  record.notes, record.checks, record.ref = { self.case.preamble.text }, {}, nil
  if self.flow.unconfirmed then judge.log(false, "in the preamble " .. self.flow.unconfirmed) end
end

--- Nothing may be left unjudged when the case passes.
function Run:epilogue()
  local flow = self.flow
  tasks.wait(servers.idle)
  inbox.settle(LAST_WORD)
  inbox.must_be_empty()
  if flow.unmet then
    tasks.current().step = judge.record(flow.unmet)
    uplink.overdue("connection")
  end
  if flow.first_silence and not device.heard then
    tasks.current().step = judge.record(flow.first_silence)
    judge.inconclusive("the device has not been heard at all, so its silence shows nothing; try `sscon check`")
  end
  self:ask_for_causes()
end

---@param guided boolean
function Run:drive(guided)
  local case, flow = self.case, self.flow
  self.limit, self.deadline = PREAMBLE_LIMIT, ss.now() + PREAMBLE_LIMIT
  self:perform { label = "preamble", run = function() self:preamble() end }

  self.limit, self.deadline = case.limit, ss.now() + case.limit
  flow.guided, flow.floor, flow.last, flow.since = guided, device.seq, nil, ss.now()
  flow.patience = settings.patience(judge.ANSWER_SECONDS)
  function flow.on_expected() self:close_allowances() end
  for _, action in ipairs(case.background) do
    servers.add { handlers = { [action.opens.key] = action.run }, on_end = function(problem, line)
      if problem then self:abandon(action.name .. " beside the case: " .. self:finding_of(problem, line).text) end
    end }
  end

  for _, step in ipairs(case.steps) do
    if not self.over then self:perform(step) end
  end
  if not self.over then self:perform({ label = self.step.label, run = function() self:epilogue() end }, true) end
  self:finish()
end

local function announce(case)
  ss.emit { kind = "case", name = case.id, text = case.title, rat = case.rat, high = case.limit }
  ss.emit { kind = "plan", step = "preamble", name = "Initial conditions", text = case.preamble.text }
  for _, step in ipairs(case.steps) do
    ss.emit { kind = "plan", step = step.label, direction = step.direction, name = step.name, text = step.text }
  end
end

local function start_afresh(case)
  bench.withdraw_prompts(true)
  tasks.kill_all(function() return true end)
  ss.forget()
  bench.reset()
  device.reset()
  servers.reset()
  attendant.reset()
  attendant.trusting, attendant.expected = false, case.scope.expected
  downlink.stream, downlink.draws = case.id, 0
end

--- Nil for a case that does not apply, which has its verdict at once.
---@param case Case
---@param guided boolean
---@param on_over fun()
---@return Run?
function Run.start(case, guided, on_over)
  announce(case)
  if case.lacks then
    ss.emit { kind = "verdict", name = case.id, value = "N/A", text = case.lacks, ok = true }
    return nil
  end
  start_afresh(case)

  local self = setmetatable({ case = case, on_over = on_over, step = { label = "preamble" }, by_label = {} }, Run)
  self.interventions, self.unseen, self.vouched, self.allowances, self.breakpoints = {}, {}, {}, {}, {}
  for _, step in ipairs(case.steps) do self.by_label[step.label] = step end
  self.flow = judge.new_flow { marks = {}, unseen = {} }
  function inbox.on_flaw(item) self:note_flaw(item) end
  function self.flow.allow(action, quiet) self:allow(action, quiet) end
  function self.flow.before_prompt()
    if not inbox.peek() then self:ask_for_causes() end
  end
  tasks.spawn(function() self:drive(guided) end, { run = self })
  return self
end

return Run
