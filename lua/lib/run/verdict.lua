--- Weighs what a run has found against all that happened around it.
local audit = require "run.audit"
local settings = require "settings"
local words = require "words"

--- What may keep a run from a clean verdict.
---@class Circumstances
---@field interventions { label: string, text: string }[] what the operator skipped or sent
---@field unseen string[] the steps whose establishment cause was not seen
---@field vouched string[] those whose cause the operator read
---@field ledger Ledger
---@field paused_at string? the first step at which the case stood still while the device's clock ran

local verdict = {}

local function at(label, text)
  return (label == "preamble" and "preamble: " or "step " .. label .. ": ") .. text
end

local function interventions(circumstances, from)
  local parts = {}
  for index = from, math.min(#circumstances.interventions, from + 4) do
    local each = circumstances.interventions[index]
    parts[#parts + 1] = each.text .. (each.label == "preamble" and " in the preamble" or " at step " .. each.label)
  end
  if #circumstances.interventions > from + 4 then parts[#parts + 1] = "and more" end
  return table.concat(parts, ", ")
end

local function weigh_finding(finding, label, decides, circumstances)
  local value, text = finding.verdict, at(label, finding.text)
  if #circumstances.interventions > 0 then
    return "INCONC", ("%s; not a clean run: %s"):format(text, interventions(circumstances, 1))
  elseif value == "FAIL" and not decides then
    return "INCONC", label == "preamble" and text or text .. "; the case gives no verdict at this step"
  elseif value == "FAIL" and circumstances.paused_at and not finding.of_content then
    return "INCONC", ("%s; the pause at step %s may have caused that"):format(text, circumstances.paused_at)
  end
  return value, text
end

local function weigh_success(circumstances)
  local first, unseen = circumstances.interventions[1], circumstances.unseen
  if first then
    local others = interventions(circumstances, 2)
    return "INCONC", first.label, at(first.label, first.text .. (others ~= "" and ", " .. others or "") ..
      "; the steps that ran passed, but this is not a clean run")
  elseif #unseen > 0 then
    local others = #unseen > 1 and (" (also %s)"):format(words.steps { table.unpack(unseen, 2) }) or ""
    local text = "the establishment cause cannot be seen on Iuh without the RRC tap" .. others
    return "INCONC", unseen[1], at(unseen[1], text)
  elseif audit.weakened then
    return "INCONC", nil, ("all steps passed, with the check %s weakened for an audit"):format(audit.weakened)
  end
  return "PASS"
end

---@param finding Finding? nil if every step has passed
---@param label string the step that it was found in
---@param decides boolean
---@param circumstances Circumstances
---@return string value, string? step, string? text
function verdict.weigh(finding, label, decides, circumstances)
  local value, step, text
  if finding then
    step, value, text = label, weigh_finding(finding, label, decides, circumstances)
  else
    value, step, text = weigh_success(circumstances)
  end

  local remarks, waivers = { circumstances.ledger.remark }, circumstances.ledger:waivers()
  if value == "PASS" then text = waivers else remarks[#remarks + 1] = waivers end
  if #circumstances.vouched > 0 then
    remarks[#remarks + 1] = "the operator read the establishment cause at " .. words.steps(circumstances.vouched)
  end
  if settings.time_scale ~= 1 then remarks[#remarks + 1] = ("time scale %g"):format(settings.time_scale) end
  if #remarks > 0 then text = (text and text .. " " or "") .. "(" .. table.concat(remarks, "; ") .. ")" end
  return value, step, text
end

return verdict
