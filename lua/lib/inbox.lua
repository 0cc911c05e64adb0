--- Hands the device's messages to the flow that they are for, and objects to those that nobody asked for.
local device = require "device"
local judge = require "judge"
local settings = require "settings"
local ss = require "ss"
local tasks = require "tasks"

local inbox = {
  --- Told of each malformed message that is treated all the same.
  ---@type fun(item: Item)?
  on_flaw = nil,
}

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
  if item.flaw and inbox.on_flaw then inbox.on_flaw(item) end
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

local CALL_OR_SMS = { ["MM.CM_SERVICE_REQUEST"] = true, ["EMM.EXTENDED_SERVICE_REQUEST"] = true }
local MOBILITY_PROTOCOLS = { ["5"] = true, ["7"] = true, ["8"] = true } -- 24.007 11.2.3.1.1

--- Ends the case over a message that it has no step for.
---@param item Item
---@param text string
function inbox.object(item, text)
  inbox.take(item)
  if item.key == "?" and item.unknown and not MOBILITY_PROTOCOLS[item.octets:sub(2, 2)] or CALL_OR_SMS[item.key] then
    judge.inconclusive("%s; a call or a short message is outside this case", text)
  elseif item.key == "EMM.SERVICE_REQUEST" and item.access and item.access.cause == "mo-data" then
    judge.inconclusive("%s; the device has data of its own to send: turn its mobile data off", text)
  elseif item.fields.cause == "mac-failure" then
    judge.inconclusive("%s; are sim.algorithm, sim.k and sim.opc those of its SIM?", text)
  elseif item.fields.power_off == "yes" and settings.by_operator then
    judge.inconclusive("%s; was it switched off too soon?", text)
  end
  judge.fail(text, item.malformed ~= nil)
end

--- Before the SS acts: the device must have said nothing that is still unanswered for.
function inbox.must_be_empty()
  if judge.flow().by_hand then return end
  local now = ss.now()
  tasks.wait(function() return inbox.peek() or is_sorted(now) end)
  local item = inbox.peek()
  if item then inbox.object(item, ("%s came, and no message was due"):format(inbox.describe(item))) end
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
