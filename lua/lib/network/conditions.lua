--- Whether a preamble has reached the initial conditions that it is for. That is read from the account, so it holds
--- for a recorded preamble as well, whichever release made it.
local Stored = require "rules.stored"
local commands = require "network.commands"
local device = require "run.device"
local judge = require "run.judge"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

--- What a preamble is for.
---@class Preamble
---@field text string
---@field run fun()
---@field holds table<Slot, string> what the device has afterwards
---@field leaves_on boolean?
---@field calls_only boolean? it does not attach the device for packet service

local conditions = {}

local NAMES = { ptmsi = "P-TMSI", tmsi = "TMSI", signature = "P-TMSI signature", guti = "GUTI" }
--- A case cannot pass unless the device took these. If it did not take another item, a step that misses it is INCONC.
local VITAL = { ptmsi = true, guti = true }

local function describe_cell(cell)
  local area = rats[cell.rat].has_emm and string.match(cell.area, "^%d+%-%d+") or cell.area
  local flags = rats[cell.rat].has_gmm and
    (" gprs=%s nmo=%d att=%s t3212=%d"):format(cell.gprs, cell.nmo, cell.att, cell.t3212) or ""
  return ("%s on %s in %s%s"):format(cell.name, cell.rat, area, flags)
end

--- A recording that began otherwise says nothing about this case.
---@param preamble Preamble
---@param first Cell
function conditions.must_be_set_up(preamble, first)
  local wanted, found = describe_cell(first), describe_cell(commands.serving())
  if wanted ~= found then judge.inconclusive("the case begins with cell %s; the recording has %s", wanted, found) end
  if (device().account.power == "on") ~= (preamble.leaves_on or false) then
    judge.inconclusive("the case begins with the device %s, and the recording does not",
      preamble.leaves_on and "on" or "off")
  end
end

--- A device may lawfully detach again before the steps begin.
---@param preamble Preamble
---@param rat string
function conditions.must_be_attached(preamble, rat)
  local slot = preamble.calls_only and "cs_attached" or device().account.attachment(rat)
  if preamble.leaves_on and device().account.stored:only(slot) == "no" then
    judge.inconclusive("the device is not attached after %s", device().account.stored.beliefs[slot].why)
  end
end

--- On LTE a case may need one mode, and the device file may have the device wrong.
---@param wanted "eps"|"combined"|nil
function conditions.must_be_in_mode(wanted)
  local attach = device().account.last_attach
  if wanted and attach and attach.fields.attach_type ~= wanted then
    judge.inconclusive("the device's attach had the type '%s', and the case needs '%s': are pics.eps_attach and " ..
      "pics.combined_attach right?", attach.shown.attach_type, wanted)
  end
end

--- By item, why the device may not hold what it should; and the reason, if any, why the case then cannot pass.
---@param preamble Preamble
---@return table<Slot, string>, string?
function conditions.unconfirmed(preamble)
  local stored, doubts, vital = device().account.stored, {}, nil
  for _, slot in ipairs(words.keys(preamble.holds)) do
    local value = preamble.holds[slot]
    value = value == settings.imsi and Stored.NONE or value
    -- A signature is in doubt after any switch-off, but one that was seen to be used up is gone.
    local held = slot == "signature" and stored.given[slot] and stored:allows(slot, value) and
      not device().account.used_signature or stored:only(slot) == value
    if not held and (value == Stored.NONE or stored.beliefs[slot] or not stored.given[slot]) then
      doubts[slot] = value == Stored.NONE and ("the device was not seen to delete its %s"):format(NAMES[slot]) or
        ("the device was not seen to take %s and keep it"):format(nas.name_of(value))
      vital = vital or VITAL[slot] and doubts[slot] or nil
    end
  end
  doubts.rai, doubts.last_tai = doubts.ptmsi, doubts.guti
  doubts.lai = doubts.tmsi
  return doubts, vital
end

return conditions
