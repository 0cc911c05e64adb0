--- Cell updates on GPRS (24.008 4.7.2.1.1). Any LLC frame is one, so they are looked for among those with no message.
local device = require "run.device"
local expectation = require "run.expectation"
local inbox = require "run.inbox"
local judge = require "run.judge"
local settings = require "settings"
local silence = require "run.silence"
local ss = require "ss"
local tasks = require "run.tasks"
local words = require "words"

local cell_updates = {}

--- The frames that serve no other purpose.
local EMPTY = { ["LLC NULL"] = true, ["LLC UI"] = true }

local function first_frame(after)
  for _, frame in ipairs(device().frames) do
    if frame.seq > after then return frame end
  end
  return nil
end

local function must_be_empty(frame)
  if not EMPTY[frame.label] then judge.inconclusive("%s came, for a purpose of its own", frame.label) end
end

--- A frame must come before any message does.
---@param matchers Matcher[]
function cell_updates.expect(matchers)
  local flow = judge.flow()
  local after, deadline = flow.last and flow.last.seq or flow.floor, judge.deadline(true)
  judge.waiting("a cell update", deadline)
  tasks.wait(function() return first_frame(after) or inbox.peek() end, deadline)
  local frame = first_frame(after)
  if not frame then inbox.must_be_empty() end
  if not judge.holds("cell-update", frame) then expectation.overdue("cell-update", "cell update") end
  if not frame then return end
  must_be_empty(frame)
  judge.look_at(frame)
  expectation.check_fields(frame, matchers)
  judge.mark(frame, "the cell update")
  judge.note("%s in cell %s", frame.label, frame.cell and frame.cell.name or "?")
end

---@param seconds number
function cell_updates.expect_none(seconds)
  local after, began = device().seq, ss.now()
  silence.no_message(seconds)
  local frame = first_frame(after)
  if frame then must_be_empty(frame) end
  if judge.holds("no-cell-update", not frame) then return end
  judge.look_at(frame)
  judge.fail("no-cell-update", ("%s came after %s, where the device must make no cell update"):format(frame.label,
    words.span(settings.device_seconds(frame.air - began))))
end

return cell_updates
