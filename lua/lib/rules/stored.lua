--- What the device must hold, as far as the SS can know. Each item has the set of values that it may lawfully have, or
--- none while it is unknown; a rule says nothing about what is unknown.

---@alias Slot "tmsi"|"lai"|"cksn"|"ptmsi"|"rai"|"signature"|"gprs_cksn"|"guti"|"last_tai"|"ksi"|string

---@class Belief
---@field values table<string, true>
---@field why string the event that settled it
---@field since Micros
---@field acknowledged boolean? the device has answered that event, so no later message of its own has crossed it
---@field by_network boolean? that was a message to the device, which its own may have crossed

--- What an event does to one item.
---@class Change
---@field slot Slot
---@field value string|table<string, true>|nil nil makes it unknown
---@field doubtful boolean? the device may as well keep what it has

---@class Stored
---@field beliefs table<Slot, Belief>
---@field given table<Slot, true> the device has confirmed or shown a value
---@field last table<Slot, string> the value that it last was known to hold
---@field had table<Slot, true> and has not been seen without it before it had to delete it
local Stored = { NONE = "none" }
Stored.__index = Stored

local NONE = Stored.NONE

--- A device may drop a key, and moves unseen within its TAI list: what it shows does not bind it.
local UNBINDING = { cksn = true, gprs_cksn = true, last_tai = true }

---@return Stored
function Stored.new()
  return setmetatable({ beliefs = {}, given = {}, had = {}, last = {} }, Stored)
end

---@param changes Change[]
---@param sure boolean the device is known to have made them; else it may have
---@param why string
---@param air Micros
function Stored:apply(changes, sure, why, air)
  local beliefs = self.beliefs
  for index = 1, #changes do
    local change = changes[index]
    local slot, value, settles = change.slot, change.value, sure and not change.doubtful
    if value == nil then
      beliefs[slot] = nil
    elseif settles then
      beliefs[slot] = { values = {}, why = why, since = air }
      if value ~= NONE then self.given[slot], self.had[slot] = true, true end
    end
    if value ~= NONE then self.last[slot] = settles and value or nil end
    local belief = beliefs[slot]
    if belief and type(value) == "table" then
      for each in pairs(value) do belief.values[each] = true end
    elseif belief then
      belief.values[value] = true
    end
  end
end

--- True for what is unknown, too.
---@param slot Slot
---@param value string
---@return boolean
function Stored:allows(slot, value)
  local belief = self.beliefs[slot]
  return not belief or belief.values[value] == true
end

--- The one value that it can have, if there is no doubt.
---@param slot Slot
---@return string?
function Stored:only(slot)
  local belief = self.beliefs[slot]
  local first = belief and next(belief.values)
  return first and not next(belief.values, first) and first or nil
end

--- The device has said what it holds, which settles a doubt.
---@param slot Slot
---@param value string
function Stored:shown(slot, value)
  local belief = self.beliefs[slot]
  if value ~= NONE then
    self.given[slot], self.had[slot] = true, true
  elseif self:only(slot) ~= NONE then
    self.had[slot] = nil
  end
  if belief and belief.values[value] and not UNBINDING[slot] then belief.values = { [value] = true } end
end

--- What was deleted before the case began was not deleted in it.
function Stored:forget_deletions()
  for slot in pairs(self.beliefs) do
    if self:only(slot) == NONE then self.given[slot], self.had[slot] = nil, nil end
  end
end

return Stored
