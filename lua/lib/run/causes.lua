--- The establishment cause of the connection that carries the device's next message.
local StepState = require "run.step_state"
local Tap = require "run.tap"
local context = require "run.context"
local inbox = require "run.inbox"
local judge = require "run.judge"
local lawful = require "rules.lawful"
local mmi = require "network.mmi"
local paging = require "network.paging"
local rats = require "rats"
local ss = require "ss"
local tasks = require "run.tasks"

--- A cause that the SS could not see.
---@class UnseenCause
---@field step StepRecord
---@field conn Connection
---@field expected string
---@field message string the label of the message that followed
---@field trouble string? what is wrong with the tap, if it is fed

local causes = {}

local ASKINGS = 3

local function worded(cause)
  return (string.gsub(cause, "%-", " "))
end

local function compare(expected, observed, source)
  local ok = judge.holds("establishment-cause", observed == expected)
  judge.compared("establishment_cause", worded(expected), worded(observed), ok)
  if not ok then
    local text = "%s has the establishment cause '%s'; expected '%s'"
    judge.fail("establishment-cause", text:format(source, worded(observed), worded(expected)), true)
  end
end

local function judge_access(expected, access)
  judge.look_at(access)
  compare(expected, access.cause, access.name)
  judge.note("%s: %s", access.name, worded(access.cause))
end

--- The request of a connection on Iuh, if that is certain already.
local function tapped(uplink, expected)
  local access, beside = uplink.conn.access, uplink.conn.beside
  if beside and beside.first.needs_no_step then
    judge.inconclusive("%s came on an RRC connection that the device had set up for something else", uplink.label)
  end
  -- Another cause does not count yet: it may have had a request of its own, which is late.
  if beside and beside.access and beside.access.cause == expected then access = beside.access end
  return access and not access.doubtful and access or nil
end

---@param expected string
---@param if_any boolean? the device need not set up a connection, if it still has one
function causes.check(expected, if_any)
  local flow, step = judge.flow_of_steps "establishment_cause", judge.step()
  local next_message = flow.next_message and flow.next_message()
  -- What comes soon after a command by hand needs no step, but may well be the one that the steps wait for.
  local uplink = paging.await("a connection", context.run() and context.run().interventions[1] and next_message)
  if not uplink then -- the step that expects the message says so
    step.state = StepState.NOT_RUN
    flow.unmet = step.label
    return judge.note("no connection was set up")
  end

  -- A connection for something that the device may do on its own has a cause of its own.
  if next_message and next_message.def ~= uplink.def and lawful.reason(uplink) then inbox.must_be_empty() end

  local conn = uplink.conn
  if if_any and conn.first ~= uplink then return judge.note("the connection was there already") end
  local access = uplink.access or conn.access
  if rats[conn.rat].cause_from_tap then access = tapped(uplink, expected) end
  if access and access.cause then return judge_access(expected, access) end
  step.state = StepState.INCONCLUSIVE
  table.insert(flow.unseen, { step = step, expected = expected, message = uplink.label, conn = conn })
  judge.note(Tap.is_awaited(flow) and "the establishment cause is left until the RRC tap has caught up" or
    "the establishment cause was not seen")
end

--- Judges the cause of an earlier step.
---@param run Run
---@param unseen UnseenCause
---@param access Access
function causes.judge_late(run, unseen, access)
  local task = tasks.current()
  local own = task.step
  task.step, unseen.step.notes = unseen.step, {}
  judge_access(unseen.expected, access)
  run:report(unseen.step, StepState.OK)
  task.step = own
end

local function as_word(answer)
  local spaced = string.gsub(answer:sub(1, 200), "(%l)(%u)", "%1 %2") -- logs write terminatingInteractiveCall
  return string.match((string.gsub(spaced:lower(), "[^%w]+", "-")), "^%-?(.-)%-?$")
end

--- Has the operator read one cause from the device's log. A typing mistake must not fail the device, so a wrong cause
--- counts when it has been typed twice.
---@param unseen UnseenCause
---@return boolean read
function causes.ask(unseen)
  local question = ("Step %s: type the establishment cause of the RRC CONNECTION REQUEST before %s, from the " ..
    "device's log (? if you cannot see it)."):format(unseen.step.label, unseen.message)
  local before
  for _ = 1, ASKINGS do
    local answer = as_word(mmi.ask(question) or "")
    if answer == "" then break end
    if answer == unseen.expected or answer == before then
      unseen.step.notes = {}
      compare(unseen.expected, answer, "as the operator read it, RRC CONNECTION REQUEST")
      judge.note("the operator read '%s' from the device's log", worded(answer))
      return true
    end
    before = rats[unseen.conn.rat].causes[answer] and answer
    question = ("Step %s: '%s' %s. Check the log, and type the cause again."):format(unseen.step.label,
      worded(answer), before and "would fail the device" or "is no establishment cause")
  end
  ss.emit { kind = "log", text = ("step %s: the establishment cause stays unseen"):format(unseen.step.label) }
  local run = context.run()
  run.unproven = run.unproven or
    unseen.trouble and { label = unseen.step.label, text = "the establishment cause is not known: " .. unseen.trouble }
  return false
end

return causes
