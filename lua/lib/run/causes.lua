--- The establishment cause of the connection that carries the device's next message.
local StepState = require "run.step_state"
local device = require "run.device"
local inbox = require "run.inbox"
local judge = require "run.judge"
local lawful = require "rules.lawful"
local mmi = require "network.mmi"
local paging = require "network.paging"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"

--- A cause that the SS could not see.
---@class UnseenCause
---@field step StepRecord
---@field rat string
---@field expected string
---@field message string the label of the message that followed

local causes = {}

local TAP_LAG = 2 -- seconds that a phone's diagnostic port may be behind the radio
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

local function late_tap(conn)
  for _, access in ipairs(device().accesses) do
    if not access.conn and access.seq > conn.opened.seq and device():whose(access.identity) ~= "foreign" then
      access.conn, access.used, conn.access = conn, true, access
      return access
    end
  end
  return nil
end

---@param expected string
---@param if_any boolean? the device need not set up a connection, if it still has one
function causes.check(expected, if_any)
  local flow, step = judge.flow_of_steps "establishment_cause", judge.step()
  local uplink = paging.await "a connection"
  if not uplink then -- the step that expects the message says so
    step.state = StepState.NOT_RUN
    flow.unmet = step.label
    return judge.note("no connection was set up")
  end

  -- A connection for something that the device may do on its own has a cause of its own.
  local next_message = flow.next_message and flow.next_message()
  if next_message and next_message.def ~= uplink.def and lawful.reason(uplink) then inbox.must_be_empty() end

  local conn = uplink.conn
  if if_any and conn.first ~= uplink then return judge.note("the connection was there already") end
  local access = uplink.access or conn.access
  if not access and rats[conn.rat].cause_from_tap then
    access = tasks.wait(function() return late_tap(conn) end, uplink.air + settings.watch_time(TAP_LAG) // 2)
    if not access and conn.beside and conn.beside.first.needs_no_step then
      judge.inconclusive("%s came on an RRC connection that the device had set up for something else", uplink.label)
    end
    access = access or conn.beside and conn.beside.access
  end
  if not access or not access.cause then
    step.state = StepState.INCONCLUSIVE
    table.insert(flow.unseen, { step = step, expected = expected, message = uplink.label, rat = conn.rat })
    return judge.note("the establishment cause was not seen")
  end

  judge.look_at(access)
  compare(expected, access.cause, access.name)
  -- The pairing goes by order, so a request that led to nothing may have been the real one.
  for _, other in ipairs(rats[conn.rat].cause_from_tap and device().accesses or {}) do
    local sender = device():whose(other.identity) or not device().foreign_imsi and "device"
    if sender == "device" and not other.conn and other.seq > access.seq and other.seq < uplink.seq then
      judge.look_at(other)
      compare(expected, other.cause or "unreadable", other.name)
    end
  end
  judge.note("%s: %s", access.name, worded(access.cause))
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
    before = rats[unseen.rat].causes[answer] and answer
    question = ("Step %s: '%s' %s. Check the log, and type the cause again."):format(unseen.step.label,
      worded(answer), before and "would fail the device" or "is no establishment cause")
  end
  ss.emit { kind = "log", text = ("step %s: the establishment cause stays unseen"):format(unseen.step.label) }
  return false
end

return causes
