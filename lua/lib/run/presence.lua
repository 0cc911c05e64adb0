--- A silence counts only where the device can be there. After a switch-on, or the loss of its cell, it is given the
--- time that the device file states to find one; if it is later seen to need longer, the silence is void.
local device = require "run.device"
local inbox = require "run.inbox"
local judge = require "run.judge"
local recording = require "network.recording"
local settings = require "settings"
local ss = require "ss"
local words = require "words"

--- A silence that began before the device had shown itself.
---@class Trust
---@field label string
---@field key string
---@field covers Micros the longest search that leaves half of the silence

local presence = { SEARCH_SECONDS = 120 } -- unless stated: a phone may scan every band before it finds the cell

local DOING = { boot = "start", reselection = "find a cell" }

--- When the device can be taken to have found its cell; nil if that time has come, or it has been heard.
---@return Micros?
function presence.expected()
  local absence = device().account.absence
  if not absence then return nil end
  local seconds = settings.pixit[absence.key] or recording.before_pixit and 0 or presence.SEARCH_SECONDS
  local time = absence.since + settings.watch_time(seconds)
  return time > ss.now() and time or nil
end

--- Waits for that time, or for a message. The case's time limit stands still meanwhile.
---@return boolean waited
function presence.await()
  local deadline = presence.expected()
  if not deadline then return false end
  local from, key = ss.now(), device().account.absence.key
  judge.extend(deadline - from)
  judge.waiting("the device to " .. DOING[key], deadline)
  inbox.await(deadline)
  local given = words.span(settings.device_seconds(ss.now() - from))
  judge.note("gave the device %s to %s (pixit.%s)", given, DOING[key], key)
  return true
end

--- The same for a device that is to leave a cell which is still on.
---@return boolean waited
function presence.await_move()
  local account = device().account
  account.absence = account.absence or { key = "reselection", since = ss.now(), unhurried = true }
  return presence.await()
end

--- A check that nothing comes begins now.
---@param span Micros
function presence.trust(span)
  local absence, flow = device().account.absence, judge.flow()
  if not absence or absence.trusted or not flow.trusts then return end
  absence.trusted, absence.unhurried = true, true
  local covers = ss.now() - absence.since + span // 2
  table.insert(flow.trusts, { label = judge.step().label, key = absence.key, covers = covers })
end

--- The first silence that the device has since shown itself too slow for.
---@param trusts Trust[]
---@return string? label, string? why
function presence.doubt(trusts)
  for _, trust in ipairs(trusts) do
    local needed = device().account.slowest[trust.key] or 0
    if needed > trust.covers then
      return trust.label, ("the device took %s to %s elsewhere in this run, so it may not have been there for the " ..
        "silence of step %s; state pixit.%s"):format(words.span(settings.device_seconds(needed)), DOING[trust.key],
        trust.label, trust.key)
    end
  end
  return nil
end

return presence
