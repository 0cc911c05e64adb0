--- What lua/inspector.c calls. It has a Lua state of its own, in which the clock is the capture's and there is no SS.
local ss = require "ss"

local now = 0
for name in pairs(ss) do ss[name] = nil end
function ss.now() return now end
function ss.emit() end

local Observer = require "inspect.observer"
local proof = require "inspect.proof"
local settings = require "settings"

local main = {}

local described = { pics = rawget(_G, "IS_DESCRIBED") and settings.pics or proof.UNKNOWN_DEVICE,
                    time_scale = settings.time_scale, by_operator = true }

---@type table<integer, Observer>
local observers = {}
local remarks

local function report(remark)
  remarks = remarks or {}
  remarks[#remarks + 1] = remark
end

---@param slot integer the device's
---@param event table
---@return table[]? findings, doubts and procedures
function main.hear(slot, event)
  now, remarks = event.air, nil
  observers[slot] = observers[slot] or Observer.new(described, report)
  observers[slot]:hear(event)
  return remarks
end

---@param slot integer
---@return table[]? the procedures that were still open
function main.finish(slot)
  local observer = observers[slot]
  observers[slot], remarks = nil, nil
  if observer then observer:finish() end
  return remarks
end

--- After an error, so that nothing is judged by a state that is half made.
---@param slot integer
function main.drop(slot)
  observers[slot] = nil
end

return main
