--- The part of a run that sets what the general rules find beside what its steps find, and picks the one that counts.
local Ledger = require "run.ledger"
local StepState = require "run.step_state"
local audit = require "run.audit"
local conditions = require "network.conditions"
local device = require "run.device"
local lawful = require "rules.lawful"
local presence = require "run.presence"
local settings = require "settings"
local silence = require "run.silence"
local tasks = require "run.tasks"

--- Methods of Run.
---@type Run
local Findings = {}

--- A message or a frame of the device's has come, and the general rules have had their say.
---@param uplink UplinkMessage
function Findings:observe(uplink)
  self.ledger:note(uplink, self.step.label)
  if uplink.stale and uplink.going_off then -- it may have used the signature up
    self.detach_was_owed = false
    self.flow.unconfirmed = self.flow.unconfirmed and conditions.unconfirmed(self.case.preamble)
  end
  if uplink.no_restart and self.switch_offs == device().account.switch_offs and not settings.pixit.switch_off then
    return self:abandon(("%s came as if the preamble's switch-off had not taken effect yet; state pixit.switch_off")
      :format(uplink.label))
  end
  local past, text = silence.broken_by(self.flow.silences, uplink)
  if not past or audit.waives(past.label, "silence") then return end
  local record, reason = self:record_of(past.label), lawful.reason(uplink)
  record.ref = uplink.seq
  text = reason and ("%s; %s"):format(text, reason) or text
  self:finish({ verdict = reason and "INCONC" or "FAIL", check = "silence", text = text }, record)
end

--- A message that is malformed but can be treated (24.008 8.5) fails its step, and the case goes on, so that one such
--- defect does not hide how the device does in the rest.
---@param uplink UplinkMessage
function Findings:on_take(uplink)
  local record = tasks.current().step or self:record_of(self.step.label)
  local step = self.by_label[record.label]
  if self.ledger:take(uplink, record.label, step ~= nil and step.due ~= nil) then
    record.state, record.ref, record.by_rule = StepState.FAILED, uplink.seq, true
  end
end

--- A step has done its part. A rule that was broken meanwhile ends the case now.
---@param record StepRecord
---@param silent boolean?
function Findings:conclude(record, silent)
  local entry = self.ledger:decisive(true)
  if not silent and record.state ~= StepState.PENDING and not (entry and entry.label == record.label) then
    self:report(record, record.state or StepState.OK)
  end
  if entry then self:finish() end
end

--- What the run ends with, given what its steps found. A step's own FAIL comes first, then a rule that was broken at a
--- step that decides. One that was broken elsewhere keeps the case from passing.
---@param finding Finding?
---@param record StepRecord
---@return Finding?, StepRecord
function Findings:gravest(finding, record)
  local ledger, doubt = self.ledger, select(2, presence.doubt(self.flow.trusts))
  if doubt and finding and finding.verdict == "FAIL" and not finding.of_content and finding.check ~= "silence" then
    finding = { verdict = "INCONC", text = ("%s; %s"):format(finding.text, doubt) }
  end
  local fails = finding and finding.verdict == "FAIL" and ledger.decides(record.label)
  local entry = not fails and ledger:decisive(false) or not finding and ledger.entries[1]
  if entry then
    if finding and entry.label ~= record.label then self:report(record, StepState.INCONCLUSIVE, finding.text) end
    finding, record = Ledger.finding_of(entry), self:record_of(entry.label)
    record.ref, record.by_rule = entry.uplink.seq, true
  elseif not finding and self.unproven and not ledger.flaw then
    finding, record = { verdict = "INCONC", text = self.unproven.text }, self:record_of(self.unproven.label)
  end
  local flaw = ledger.flaw
  fails = finding and finding.verdict == "FAIL" and ledger.decides(record.label)
  if not flaw or fails and not ledger.decides(flaw.label) then return finding, record end
  local sequel = "the SS went on, and nothing else was wrong"
  if finding then
    if record.label ~= flaw.label then self:report(record, StepState.INCONCLUSIVE, finding.text) end
    sequel = ("the SS went on, and at step %s: %s"):format(record.label, finding.text)
  end
  finding = Ledger.finding_of(flaw)
  finding.text = finding.text .. "; " .. sequel
  return finding, self:record_of(flaw.label)
end

return Findings
