--- Hands the device's messages to the flow that they are for, and objects to those that nobody asked for.
local audit = require "run.audit"
local context = require "run.context"
local device = require "run.device"
local judge = require "run.judge"
local lawful = require "rules.lawful"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"

local inbox = {}

local MAY_CROSS = { ROUTING_AREA_UPDATE_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true, DETACH_REQUEST = true }
local SENDER = "a phone to say who it is"
local CROSSED_ANSWER_SECONDS = 6 -- T3322, T3422

audit.declare("no-message", "stray-status")

---@param uplink UplinkMessage
---@param flow Flow
local function is_for(uplink, flow)
  return uplink.conn.taker == (flow.conn and flow or nil)
end

--- The next message that the running flow must judge. A message that needs no step counts only if it is `wanted`.
---@param wanted Message?
---@return UplinkMessage?
function inbox.peek(wanted)
  local flow = judge.flow()
  for _, uplink in ipairs(device().inbox) do
    if uplink.conn.owner and is_for(uplink, flow) then
      if not uplink.needs_no_step or (wanted and uplink.def == wanted.def and uplink.seq > flow.floor) then
        return uplink
      end
    end
  end
  return nil
end

--- Has all that came up to `time` been traced to the device or to a foreign UE?
local function is_sorted(time)
  for _, uplink in ipairs(device().inbox) do
    if not uplink.conn.owner and uplink.air <= time then return false end
  end
  return true
end

local function must_have_lost_nothing()
  if device().overflowed then judge.inconclusive("the device sent more messages than the SS could keep") end
end

--- Waits for the next message that is on the air by the deadline, and leaves it in the inbox.
---@param deadline Micros
---@param wanted Message?
---@return UplinkMessage?
function inbox.await(deadline, wanted)
  local function next_uplink() return inbox.peek(wanted) end
  local uplink = tasks.wait(next_uplink, deadline)
  if not uplink then
    judge.await(SENDER, function() return is_sorted(deadline) end)
    uplink = next_uplink()
  end
  must_have_lost_nothing()
  return uplink and uplink.air <= deadline and uplink or nil
end

--- Takes a message out of the inbox, for the running flow to judge.
---@param uplink UplinkMessage
function inbox.take(uplink)
  judge.announce()
  device():discard(function(other)
    return other == uplink or (other.needs_no_step and other.conn == uplink.conn and other.seq < uplink.seq)
  end)
  judge.look_at(uplink)
  if uplink.conn.owner ~= "device" then
    judge.inconclusive("%s came from a phone that could not be identified", uplink.label)
  end
  if context.run() then context.run():on_take(uplink) end
end

---@param uplink UplinkMessage
---@return string
function inbox.describe(uplink)
  if uplink.integrity == "failed" then return ("%s with a wrong MAC"):format(uplink.label) end
  local fault = uplink.malformed or uplink.flaw or uplink.unknown
  if fault then
    local kind = uplink.unknown and "an unknown message" or "a malformed " ..
      (uplink.name and uplink.label or "message")
    return ("%s (%s: %s)"):format(kind, fault, uplink.octets)
  end
  return uplink.summary ~= "" and ("%s (%s)"):format(uplink.label, uplink.summary) or uplink.label
end

--- An update or a detach may have crossed the SS's message, whose answer then still follows (24.008 4.7.4.1.4 c,
--- 4.7.5.1.5 g).
local function await_crossed_answer(uplink)
  if not uplink.owed or not MAY_CROSS[uplink.name] or lawful.reason(uplink) then return end
  local function is_answered() return uplink.crosses.answered end
  local deadline = uplink.air + settings.timeout(CROSSED_ANSWER_SECONDS)
  if judge.await("the answer to " .. uplink.owed, is_answered, deadline) then uplink.owed = nil end
end

--- Ends the case over a message that it has no step for. It returns only while an audit weakens `check`.
---@param uplink UplinkMessage
---@param check string
---@param text string
function inbox.object(uplink, check, text)
  inbox.take(uplink)
  if judge.holds(check, false) then return end
  await_crossed_answer(uplink)
  local reason = lawful.reason(uplink)
  if reason then judge.inconclusive("%s; %s", text, reason) end
  judge.fail(check, text .. lawful.hint(uplink), uplink.malformed ~= nil)
end

--- Before the SS acts, no message may be waiting that no step has taken.
function inbox.must_be_empty()
  if judge.flow().by_hand then return end
  local now = ss.now()
  judge.await(SENDER, function() return inbox.peek() or is_sorted(now) end)
  for uplink in function() return inbox.peek() end do
    inbox.object(uplink, "no-message", ("%s came, and no message was due"):format(inbox.describe(uplink)))
  end
  must_have_lost_nothing()
end

--- Waits until the device has been quiet for `span`, but not for ever, and not past a message that must be judged.
---@param span Micros
---@param also (fun(): boolean)? that it has no connection
function inbox.settle(span, also)
  local limit = ss.now() + span + settings.timeout(15)
  repeat
    local active = device().active
    if judge.await("the device to be quiet", inbox.peek, math.min(active + span, limit)) then return end
    if also then judge.await("the device's connection to end", function() return inbox.peek() or also() end, limit) end
  until device().active == active or ss.now() > limit
end

return inbox
