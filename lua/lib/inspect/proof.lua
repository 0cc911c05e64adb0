--- Tells a finding from a doubt. A rule that a capture seems to break is tried again on only what the capture proves,
--- and for any device that it might be of.
local Account = require "rules.account"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local proof = {}

local PHASE_1 = words.merged(settings.pics, { release = 1, gprs = false })

--- What is assumed of a device that nobody has described: all that later releases allow, and none of what may have come
--- only with the release of the texts.
proof.UNKNOWN_DEVICE = words.merged(settings.pics, { release = settings.TEXTS_RELEASE - 1 })

local function possible_rats(uplink, event)
  local possible = {}
  for _, rat in ipairs(rats) do
    if rat.name == uplink.conn.rat or event.rat_unsure and rat.has_gmm then possible[#possible + 1] = rat.name end
  end
  return possible
end

local function in_isolation(uplink, witness, rat)
  local alone = words.merged(uplink)
  alone.cell, alone.nmo = nil, nil
  if witness == "message" then
    alone.answers, alone.opens, alone.tlli = nil, nil, nil
    alone.conn = { rat = rat, domain = uplink.conn.domain, first = {}, numbered = false, enquired = true }
  end
  return alone
end

--- What is wrong for certain, if anything.
---@param rule Rule
---@param uplink UplinkMessage
---@param event table
---@return string?
function proof.of(rule, uplink, event)
  local pics, text = settings.pics, nil
  for _, possible in ipairs { pics, pics == proof.UNKNOWN_DEVICE and PHASE_1 or nil } do
    for _, rat in ipairs(possible_rats(uplink, event)) do
      settings.pics = possible
      local complaint = rule.check(in_isolation(uplink, event.witness, rat), Account.new())
      settings.pics = pics
      if not complaint then return nil end
      text = text or complaint
    end
  end
  return text
end

return proof
