--- How a step says what it has seen, and ends a case.
local audit = require "run.audit"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"
local words = require "words"

--- What a step has seen; it becomes the step's event.
---@class StepRecord
---@field label string
---@field notes string[]
---@field checks { field: string, expected: string, observed: string, ok: boolean }[]
---@field fields table<string, "met"|"broken"|"not observed"> what came of each field that it has checked
---@field state StepState? if not OK
---@field reported StepState? the state that its last event had
---@field passed_over integer? how many of its notes say that an action was left out
---@field cut_off boolean? the case ended in another step while it ran
---@field by_rule boolean? it failed for a general rule, not for a check of its own
---@field ref integer?
---@field measured Micros?
---@field low Micros?
---@field high Micros?

---@class Mark
---@field air Micros
---@field seq integer
---@field what string
---@field for_timers Micros when a timer of the device started or ran out, if it did so then

--- One exchange with the device: the steps of a case, or a procedure served beside them.
---@class Flow
---@field floor integer an answer comes after the event with this seq
---@field last Mark? what happened last
---@field since Micros
---@field timeout Micros the next message is awaited for at least this long after `since`
---@field timed boolean? a timer or the case sets that time, so it is not awaited any longer
---@field ends (fun(): Micros)? when the case's time is up
---@field extend fun(span: Micros)? moves that
---@field conn Connection? the only connection that it reads, if it is served beside the case
---@field opener UplinkMessage? the message that it is served for, or that the device was free not to send
---@field earliest Micros? a timer makes the next message due no sooner
---@field marks table<string, Mark>? what each step has ended with
---@field taken table<string, UplinkMessage>? the first message that each step took
---@field unseen UnseenCause[]?
---@field unmet string? the step that waited for a connection in vain
---@field allow fun(action: Action, quiet: boolean?)?
---@field on_expected fun()?
---@field next_message (fun(): Message?)? the one that the steps expect next
---@field before_prompt fun()?
---@field page Page? the last one
---@field sent { conn: Connection, octets: string, label: string }? the last message
---@field silent_until Micros? the end of the last silence
---@field silences Silence[]?
---@field trusts Trust[]?
---@field first_silence string? the first step that passed because nothing came
---@field unconfirmed table<Slot, string>? why the device may not hold what the preamble was to give it
---@field on_vacuous fun(label: string, what: string)? told of a check that what the device never had is deleted
---@field repeats boolean? it repeats a message that gets no answer, as a network does
---@field on_the_side boolean? no step depends on what it does
---@field by_hand boolean?
---@field announce fun()? called before it first acts or takes a message
---@field guided boolean?

---@class Finding
---@field verdict "FAIL"|"INCONC"
---@field text string
---@field check string? the name of the one that has failed
---@field of_content boolean? about what a message said, which no delay of the SS can have caused

local judge = { ANSWER_SECONDS = 30 }
local Finding = {}
local A_MOMENT = settings.micros(1)
local LAST_MOMENT = 1000 -- before the time limit, so that the step ends the case and says why

---@param label string
---@return StepRecord
function judge.record(label)
  return { label = label, notes = {}, checks = {}, fields = {} }
end

---@param members table?
---@return Flow
function judge.new_flow(members)
  local flow = members or {}
  flow.floor = flow.floor or 0
  flow.since, flow.timeout = ss.now(), settings.timeout(judge.ANSWER_SECONDS)
  return flow
end

---@return Flow
function judge.flow()
  return tasks.current().flow
end

--- The flow, for an action that has no meaning in a procedure that is served beside the steps.
---@param action string
---@return Flow
function judge.flow_of_steps(action)
  local flow = judge.flow()
  if flow.conn then words.mistake("%s cannot be part of optional() or background", action) end
  return flow
end

--- Called before the running flow sends or takes anything. A command by hand is recorded as an intervention only then,
--- so that one which is refused leaves the run clean.
function judge.announce()
  local flow = tasks.current() and judge.flow()
  if not flow or not flow.announce then return end
  flow.announce()
  flow.announce = nil
end

--- Notes what has just happened, and how long the device may now take.
---@param event { air: Micros, seq: integer, for_timers: Micros? }
---@param what string
---@param seconds number?
function judge.mark(event, what, seconds)
  local flow = judge.flow()
  flow.last = { air = event.air, seq = event.seq, what = what, for_timers = event.for_timers or event.air }
  flow.since, flow.timeout, flow.timed = event.air, settings.timeout(seconds or judge.ANSWER_SECONDS), nil
end

--- Until when the next message is awaited. Where no specification sets a time, that is the end of the case's own.
---@param supervised boolean? a timer of the network runs for it
---@return Micros
function judge.deadline(supervised)
  local flow = judge.flow()
  local own = flow.since + flow.timeout
  if supervised or flow.timed or not flow.ends then return own end
  return math.max(own, flow.ends() - LAST_MOMENT)
end

--- Adds `span` to the case's time limit, for what no test specification counts, such as a slow start.
---@param span Micros
function judge.extend(span)
  local extend = judge.flow().extend
  if extend then extend(span) end
end

---@param problem any
---@return boolean
function judge.is_finding(problem)
  return getmetatable(problem) == Finding
end

--- The device broke the case. The audit fails unless `check` has been through judge.holds in a run that passes, or is
--- declared to it.
---@param check string
---@param text string
---@param of_content boolean?
function judge.fail(check, text, of_content)
  error(setmetatable({ verdict = "FAIL", check = check, text = text, of_content = of_content }, Finding))
end

--- The bench, the operator or chance keeps us from knowing.
---@param format string
function judge.inconclusive(format, ...)
  error(setmetatable({ verdict = "INCONC", text = format:format(...) }, Finding))
end

--- Every check of the device goes through here, under a name that is unique in its step.
---@param name string
---@param ok any
---@return boolean
function judge.holds(name, ok)
  local step = tasks.current().step
  return audit.waives(step and step.label or "preamble", name, ok) or not not ok
end

---@return StepRecord
function judge.step()
  return tasks.current().step or judge.record("")
end

---@param format string
function judge.note(format, ...)
  local notes = judge.step().notes
  notes[#notes + 1] = format:format(...)
end

--- Adds to what the step shows as expected beside observed.
---@param field string
---@param expected string
---@param observed string
---@param ok boolean
function judge.compared(field, expected, observed, ok)
  local checks = judge.step().checks
  checks[#checks + 1] = { field = field, expected = expected, observed = observed, ok = ok }
end

--- Points the step at the event that it judges from now on.
---@param event { seq: integer }
function judge.look_at(event)
  local step = judge.step()
  if step.ref ~= event.seq then step.ref, step.checks = event.seq, {} end
end

--- Says what the case waits for, until when, and perhaps from when on it is in time.
---@param text string
---@param deadline Micros? nil if the library sets none
---@param earliest Micros?
function judge.waiting(text, deadline, earliest)
  local task, now = tasks.current(), ss.now()
  if not task.step or task.flow.conn or deadline and deadline <= now then return end
  local low = earliest and math.max(earliest - now, 0)
  ss.emit { kind = "wait", step = task.step.label, text = text, high = deadline and deadline - now, low = low }
end

--- Waits for something that is mostly there at once, and says what for if it is not.
---@generic T
---@param text string
---@param ready fun(): T?
---@param deadline Micros?
---@return T?
function judge.await(text, ready, deadline)
  local soon = ss.now() + A_MOMENT
  local result = tasks.wait(ready, math.min(deadline or soon, soon))
  if result then return result end
  judge.waiting(text, deadline)
  return tasks.wait(ready, deadline)
end

---@param ok boolean false for a warning
---@param text string
---@param event { seq: integer }?
function judge.log(ok, text, event)
  ss.emit { kind = "log", ok = ok, text = text, ref = event and event.seq }
end

--- Logs what a task beside the case has raised, if anything.
---@param problem any
function judge.warn(problem)
  if problem then judge.log(false, judge.is_finding(problem) and problem.text or tostring(problem)) end
end

return judge
