--- What a run has found beside its steps' own checks: broken rules, malformed IEs, and the waivers that excused some.
local audit = require "run.audit"
local book = require "rules.book"
local inbox = require "run.inbox"
local words = require "words"

---@class Entry
---@field uplink UplinkMessage
---@field rule Rule
---@field text string
---@field label string the step that took the message, or else the one that ran when it came

---@class Ledger
---@field decides fun(label: string): boolean
---@field entries Entry[]
---@field flaw Entry? the first malformed IE in a step
---@field remark string? on one in the preamble
---@field waived table<string, true>
local Ledger = {}
Ledger.__index = Ledger

local MOST_ENTRIES = 64

---@param decides fun(label: string): boolean can this step give FAIL?
---@return Ledger
function Ledger.new(decides)
  return setmetatable({ decides = decides, entries = {}, waived = {} }, Ledger)
end

--- A message has come during a step.
---@param uplink UplinkMessage
---@param label string
function Ledger:note(uplink, label)
  if uplink.flaw_waiver then self.waived[uplink.flaw_waiver] = true end
  if uplink.flaw and label == "preamble" then
    self.remark = ("%s in the preamble was malformed: %s"):format(uplink.label, uplink.flaw)
  end
  for _, breach in ipairs(uplink.breaches or {}) do
    if breach.waiver then
      self.waived[breach.waiver] = true
    else -- the first stays, and so does the last, which may be at a step that decides
      local place = math.min(#self.entries + 1, MOST_ENTRIES)
      self.entries[place] = { uplink = uplink, rule = breach.rule, text = breach.text, label = label }
    end
  end
end

--- A step takes a message. If the step measures a timer itself, the rules about that time give way to it.
---@param uplink UplinkMessage
---@param label string
---@param timed boolean
---@return boolean flawed
function Ledger:take(uplink, label, timed)
  uplink.taken = true
  for index = #self.entries, 1, -1 do
    local entry = self.entries[index]
    if entry.uplink == uplink then entry.label = label end
    if entry.uplink == uplink and timed and entry.rule.measures_time then table.remove(self.entries, index) end
  end
  if not uplink.flaw or label == "preamble" or audit.waives_general(book.IE_LENGTH.name) then return false end
  self.flaw = self.flaw or
    { uplink = uplink, rule = book.IE_LENGTH, label = label, text = inbox.describe(uplink) .. " came" }
  return true
end

---@param entry Entry
---@return Finding
function Ledger.finding_of(entry)
  return { verdict = "FAIL", text = entry.text, check = entry.rule.name, of_content = not entry.rule.measures_time }
end

--- The first broken rule at a step that decides. While the case runs, a message that a step has yet to take is left to
--- that step, whose own checks come first.
---@param running boolean
---@return Entry?
function Ledger:decisive(running)
  for _, entry in ipairs(self.entries) do
    local settled = not running or entry.uplink.taken or entry.uplink.needs_no_step
    if settled and self.decides(entry.label) then return entry end
  end
  return nil
end

--- For the verdict line: "with waiver: RULE".
---@return string?
function Ledger:waivers()
  local names = words.keys(self.waived)
  return #names > 0 and ("with waiver%s: %s"):format(#names > 1 and "s" or "", table.concat(names, ", ")) or nil
end

return Ledger
