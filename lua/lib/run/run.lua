--- Takes one case from its preamble to its verdict. It knows only the seed, the device file and the events since it
--- began, which is what lets a replay come to the same verdict.
local Findings = require "run.findings"
local Ledger = require "run.ledger"
local StepState = require "run.step_state"
local audit = require "run.audit"
local causes = require "run.causes"
local commands = require "network.commands"
local conditions = require "network.conditions"
local context = require "run.context"
local default_handler = require "network.default_handler"
local device = require "run.device"
local expectation = require "run.expectation"
local handles = require "dsl.handles"
local inbox = require "run.inbox"
local judge = require "run.judge"
local notes = require "inspect.notes"
local late_tap = require "run.late_tap"
local preambles = require "network.preambles"
local presence = require "run.presence"
local rats = require "rats"
local recording = require "network.recording"
local requirements = require "dsl.requirements"
local servers = require "run.servers"
local settings = require "settings"
local ss = require "ss"
local station = require "run.station"
local tasks = require "run.tasks"
local verdict = require "run.verdict"
local words = require "words"

---@class Run: Circumstances
---@field case Case
---@field flow Flow
---@field step Step the one whose turn it is
---@field task Task? that step's
---@field held boolean?
---@field by_hand string? the command whose aftermath is still to be seen to
---@field mending boolean? the steps wait for that
---@field hold_next boolean?
---@field breakpoints table<string, boolean>
---@field over boolean?
---@field asking boolean? the operator is being asked for the cause of an earlier step
---@field records table<string, StepRecord> the last one of each step
---@field unproven { label: string, text: string }? why the steps, though they pass, do not show what they are for
---@field detach_was_owed Micros|false|nil since the preamble's switch-off, and has not come
---@field switch_offs integer? the account's count when the preamble ended
---@field in_preamble boolean
---@field on_over fun()
local Run = setmetatable({}, { __index = Findings })
Run.__index = Run

local PREAMBLE_EXTRA_TIME = settings.timeout(300) -- for its signalling and its waits, beside the time for a start
local RECORDED_PREAMBLE_LIMIT = settings.micros(24 * 3600) -- it ends as it was recorded
local LAST_WORD = settings.micros(1) -- what the device still sends after the last step counts too
local MOST_NOTES = 100 -- that a step shows

local function shown_notes(list)
  if #list <= MOST_NOTES then return table.concat(list, "; ") end
  return ("%s; and %d more"):format(table.concat(list, "; ", 1, MOST_NOTES), #list - MOST_NOTES)
end

---@param record StepRecord
---@param state StepState
---@param text string?
function Run:report(record, state, text)
  text = text or shown_notes(record.notes)
  record.reported, self.records[record.label] = state, record
  ss.emit { kind = "step", step = record.label, name = state, text = text,
            checks = record.checks, ref = record.ref, measured = record.measured, low = record.low, high = record.high }
end

---@param label string
---@return StepRecord
function Run:record_of(label)
  return self.records[label] or judge.record(label)
end

--- Ends the run: with a finding in `record`'s step, or with none.
---@param finding Finding?
---@param record StepRecord?
function Run:finish(finding, record)
  if self.over then return end
  self.over = true
  local current = self.task and not self.task.ended and self.task.step
  record = record or current or self:record_of(self.step.label)
  self.records[record.label] = record
  tasks.kill_all(function(task) return task.run == self end)
  servers.stop_all()
  commands.withdraw_prompts()
  context.end_run()

  local interrupted = current and current.label ~= record.label and current.reported == StepState.RUNNING and current
  self:close_optional_steps(record.label)
  finding, record = self:gravest(finding, record)
  if interrupted and interrupted ~= record then
    interrupted.cut_off = true
    self:report(interrupted, StepState.NOT_RUN, "")
  end

  local value, label, text = verdict.weigh(finding, record.label, self.ledger.decides(record.label), self)
  local hint = value == "FAIL" and self.by_label[label].hint
  if hint then text = ("%s; %s"):format(text, hint) end
  if finding then self:report(record, value == "FAIL" and StepState.FAILED or StepState.INCONCLUSIVE, finding.text) end
  if finding and finding.verdict == "FAIL" then audit.tripped(record.label, finding.check) end
  if self.held then self:hold(false) end
  ss.emit { kind = "verdict", name = self.case.id, value = value, step = label, text = text,
            ok = #self.interventions == 0, checks = requirements.weigh(self.case.requirements, self.records) }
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
  return { verdict = "INCONC", text = handles.locate(self.case.path, problem, line) }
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
  if self.task then self.task.suspended = held or self.mending end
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
    commands.withdraw_prompts()
    return self:report(self.task.step, StepState.SKIPPED, "skipped by the operator")
  end
  tasks.kill(self.task)
  commands.withdraw_prompts()
  if self.step.label == "preamble" then servers.stop_all() end
  self.flow.since, self.flow.timeout = ss.now(), settings.timeout(judge.ANSWER_SECONDS)
  self.flow.timed = nil
  self:report(self.task.step, StepState.SKIPPED, "skipped by the operator")
end

--- Serves an action beside the steps, for the step that is running. A `quiet` one does not count as that step.
---@param action Action
---@param quiet boolean?
function Run:allow(action, quiet)
  local record = judge.step()
  local optional = { label = record.label, once = true, quiet = quiet, flow = self.flow }
  optional.handlers = { [action.opens.key] = function()
    optional.taken = true
    action.run()
  end }
  function optional.on_end(problem, line, served)
    if problem then return self:trouble(problem, line, served) end
    self:conclude(served, quiet)
  end
  if not quiet then record.state = StepState.PENDING end
  table.insert(self.optional_steps, servers.add(optional))
end

---@param except string? a step that gets its state from elsewhere
function Run:close_optional_steps(except)
  for _, optional in ipairs(self.optional_steps) do
    servers.remove(optional)
    if not optional.taken and not optional.quiet and optional.label ~= except then
      self:report(judge.record(optional.label), StepState.NOT_RUN, "the device did not do this")
    end
  end
  self.optional_steps = {}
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
    if read then self:report(cause.step, StepState.OK) end
  end
  task.step = own
end

--- Waits for the step to end. Time spent waiting for the operator does not count against the case's limit.
function Run:await_step()
  local task = self.task
  local function is_excused() return self.held or self.mending or commands.waits_for_operator() end
  while not task.ended do
    local since = ss.now()
    if is_excused() then
      tasks.wait(function() return task.ended or not is_excused() end)
      self.deadline = self.deadline + ss.now() - since
    elseif not tasks.wait(function() return task.ended or is_excused() end, self.deadline) and
      ss.now() > self.deadline then
      self:abandon(("the time limit of %s has passed"):format(words.span(self.limit / 1e6)))
    end
  end
end

---@param step Step
---@param silent boolean? it is no row of the table
function Run:perform(step, silent)
  local record, flow = judge.record(step.label), self.flow
  local function body()
    if not silent then self:report(record, StepState.RUNNING) end
    if step.due and flow.marks[step.due.from] then
      expectation.await_timer(flow.marks[step.due.from], step.due.timer)
    end
    local before = flow.last
    step.run()
    flow.marks[step.label] = flow.last ~= before and flow.last or nil
  end
  local task = { flow = flow, step = record, run = self, suspended = self.held or self.mending }
  function task.on_end(problem, line)
    if problem then return self:trouble(problem, line, task.step) end
    self:conclude(record, silent)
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
    judge.inconclusive("link.type %s does not carry %s", settings.link, rats[self.case.rat].label)
  end
  local preamble = self.case.preamble
  if recording.active then
    judge.extend(RECORDED_PREAMBLE_LIMIT)
    local last = tasks.wait(function() return recording.preamble_end end)
    if last.name ~= StepState.OK then judge.inconclusive("%s", last.text or "it did not end") end
    conditions.must_be_set_up(preamble, self.case.first_cell)
    device():forget_messages()
  else
    preambles.begin(self.case)
    preamble.run()
  end
  conditions.must_be_attached(preamble, self.case.rat)
  conditions.must_be_in_mode(self.case.attach)
  local record, unconfirmed, vital = judge.step(), conditions.unconfirmed(preamble)
  record.notes, record.checks, record.ref = { preamble.text }, {}, nil
  self.flow.unconfirmed = unconfirmed
  if vital then
    judge.log(false, "in the preamble " .. vital)
    self.unproven = { label = "preamble", text = vital }
  end
end

--- The first message that a step from this one on expects.
---@return Message?
function Run:next_message()
  for position = self.step.position or 1, #self.case.steps do
    if self.case.steps[position].expects then return self.case.steps[position].expects end
  end
  return nil
end

--- Gives the flow what it needs of the run for the steps.
---@param guided boolean
function Run:begin_steps(guided)
  local flow = self.flow
  self.limit, self.deadline = self.case.limit, ss.now() + self.case.limit
  flow.guided, flow.floor, flow.last, flow.since = guided, device().seq, nil, ss.now()
  flow.timeout, flow.timed, flow.page = settings.timeout(judge.ANSWER_SECONDS), nil, nil
  function flow.ends() return self.deadline end
  function flow.on_expected() self:close_optional_steps() end
  function flow.next_message() return self:next_message() end
  function flow.on_vacuous(label, what)
    if recording.before_pixit or self.unproven then return end
    local text = ("the device was never seen to hold what must be deleted here (%s)"):format(what)
    self.unproven = { label = label, text = text }
  end
  local account = device().account
  self.detach_was_owed, self.switch_offs = account.owes_detach and account.button_pressed, account.switch_offs
  device().account.stored:forget_deletions()
  self.in_preamble = false
  default_handler.end_preamble()
  notes.preamble_ends()
end

--- Nothing may be left unjudged when the case passes.
function Run:epilogue()
  local flow = self.flow
  judge.await("a procedure beside the steps to end", servers.idle)
  inbox.settle(LAST_WORD)
  inbox.must_be_empty()
  if flow.unmet then
    tasks.current().step = judge.record(flow.unmet)
    expectation.overdue("establishment-cause", "connection")
  end
  if flow.first_silence and not device().heard then
    tasks.current().step = judge.record(flow.first_silence)
    judge.inconclusive("the device has not been heard at all, so its silence shows nothing; try `sscon check`")
  end
  local label, doubt = presence.doubt(flow.trusts)
  if label then self.unproven = self.unproven or { label = label, text = doubt } end
  if self.detach_was_owed then
    local loss = station.loss_after(self.detach_was_owed)
    local text = "no DETACH REQUEST followed the switch-off" .. (loss and "; " .. loss or "")
    self.unproven = self.unproven or { label = "preamble", text = text }
  end
  late_tap.settle(self)
  self:ask_for_causes()
end

---@param guided boolean
function Run:drive(guided)
  local case, flow = self.case, self.flow
  self.limit = case.limit + PREAMBLE_EXTRA_TIME
  self.deadline = ss.now() + self.limit
  function flow.ends()
    return math.min(flow.since + case.limit + settings.timeout(settings.pixit.boot or 0), self.deadline)
  end
  self:perform { label = "preamble", run = function() self:preamble() end }
  if self.over then return end

  self:begin_steps(guided)
  for _, action in ipairs(case.background) do
    servers.add { handlers = { [action.opens.key] = action.run }, flow = flow, on_end = function(problem, line)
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
  commands.withdraw_prompts(true)
  tasks.kill_all(function() return true end)
  ss.forget()

  local self = setmetatable({ case = case, on_over = on_over, step = { label = "preamble" }, by_label = {} }, Run)
  self.interventions, self.unseen, self.vouched, self.optional_steps, self.breakpoints = {}, {}, {}, {}, {}
  for _, step in ipairs(case.steps) do self.by_label[step.label] = step end
  context.begin(self)
  notes.case(case)
  self.records, self.in_preamble = {}, true
  self.ledger = Ledger.new(function(label) return self.by_label[label] ~= nil and self.by_label[label].decides end)
  self.flow = judge.new_flow { marks = {}, taken = {}, unseen = {}, silences = {}, trusts = {} }
  function self.flow.extend(span) self.deadline = self.deadline + span end
  function self.flow.allow(action, quiet) self:allow(action, quiet) end
  function self.flow.before_prompt()
    if not inbox.peek() then self:ask_for_causes() end
  end
  tasks.spawn(function() self:drive(guided) end, { run = self })
  return self
end

return Run
