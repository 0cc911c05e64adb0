--- Hands the device's messages to the flow that they are for, and objects to those that nobody asked for.
local audit = require "run.audit"
local device = require "run.device"
local exchanges = require "network.exchanges"
local judge = require "run.judge"
local lawful = require "rules.lawful"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"

local inbox = {
  --- Told of each message of the device's that a flow takes.
  ---@type fun(item: Item)?
  on_take = nil,
}

local UPDATES = { ROUTING_AREA_UPDATE_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true }
local CROSSED_ANSWER_SECONDS = 6 -- T3322, T3422

audit.declare("no-message", "stray-status")

---@param item Item
---@param flow Flow
local function is_for(item, flow)
  return item.conn.taker == (flow.conn and flow or nil)
end

--- The next message that the running flow must judge. A benign one counts only if it is `wanted`.
---@param wanted Message?
---@return Item?
function inbox.peek(wanted)
  local flow = judge.flow()
  for _, item in ipairs(device.inbox) do
    if item.conn.owner and is_for(item, flow) then
      if not item.benign or (wanted and item.def == wanted.def and item.seq > flow.floor) then return item end
    end
  end
  return nil
end

--- Has all that came up to `time` been traced to the device or to a stranger?
local function is_sorted(time)
  for _, item in ipairs(device.inbox) do
    if not item.conn.owner and item.air <= time then return false end
  end
  return true
end

local function must_have_lost_nothing()
  if device.overflowed then judge.inconclusive("the device sent more messages than the SS could keep") end
end

--- Waits for the next message that is on the air by the deadline, and leaves it in the inbox.
---@param deadline Micros
---@param wanted Message?
---@return Item?
function inbox.await(deadline, wanted)
  local function next_item() return inbox.peek(wanted) end
  local item = tasks.wait(next_item, deadline)
  if not item then
    tasks.wait(function() return is_sorted(deadline) end)
    item = next_item()
  end
  must_have_lost_nothing()
  return item and item.air <= deadline and item or nil
end

--- Takes a message out of the inbox, for the running flow to judge.
---@param item Item
function inbox.take(item)
  judge.announce()
  device.discard(function(other)
    return other == item or (other.benign and other.conn == item.conn and other.seq < item.seq)
  end)
  judge.look_at(item)
  if item.conn.owner ~= "device" then
    judge.inconclusive("%s came from a phone that could not be identified", item.label)
  end
  if inbox.on_take then inbox.on_take(item) end
end

---@param item Item
---@return string
function inbox.describe(item)
  if item.integrity == "failed" then return ("%s with a wrong MAC"):format(item.label) end
  local fault = item.malformed or item.flaw or item.unknown
  if fault then
    local kind = item.unknown and "an unknown message" or "a malformed " .. (item.name and item.label or "message")
    return ("%s (%s: %s)"):format(kind, fault, item.octets)
  end
  return item.summary ~= "" and ("%s (%s)"):format(item.label, item.summary) or item.label
end

--- An update may have crossed the SS's message, whose answer then still follows (24.008 4.7.5.1.5 g).
local function await_crossed_answer(item)
  if not item.owed or not UPDATES[item.name] or lawful.reason(item) then return end
  local function is_answered() return not exchanges.owed(item.conn) end
  if tasks.wait(is_answered, item.air + settings.patience(CROSSED_ANSWER_SECONDS)) then item.owed = nil end
end

--- Ends the case over a message that it has no step for. It returns only while an audit weakens `check`.
---@param item Item
---@param check string
---@param text string
function inbox.object(item, check, text)
  inbox.take(item)
  if judge.holds(check, false) then return end
  await_crossed_answer(item)
  local reason = lawful.reason(item)
  if reason then judge.inconclusive("%s; %s", text, reason) end
  judge.fail(check, text .. lawful.hint(item), item.malformed ~= nil)
end

--- Before the SS acts: the device must have said nothing that is still unanswered for.
function inbox.must_be_empty()
  if judge.flow().by_hand then return end
  local now = ss.now()
  tasks.wait(function() return inbox.peek() or is_sorted(now) end)
  for item in function() return inbox.peek() end do
    inbox.object(item, "no-message", ("%s came, and no message was due"):format(inbox.describe(item)))
  end
  must_have_lost_nothing()
end

--- Waits until the device has been quiet for `span`, but not for ever, and not past a message that must be judged.
---@param span Micros
---@param also (fun(): boolean)? a further condition
function inbox.settle(span, also)
  local limit = ss.now() + span + settings.patience(15)
  repeat
    local active = device.active
    if tasks.wait(inbox.peek, math.min(active + span, limit)) then return end
    if also then tasks.wait(function() return inbox.peek() or also() end, limit) end
  until device.active == active or ss.now() > limit
end

return inbox
