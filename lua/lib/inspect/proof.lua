--- Tells a finding from a doubt. A rule that a capture seems to break is tried again on only what the capture proves,
--- and for any device that it might be of.
local Account = require "rules.account"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local proof = {}

--- What is assumed of a device that nobody has described: all that later releases allow, and none of what may have come
--- only with the release of the texts.
proof.UNKNOWN_DEVICE = words.merged(settings.pics, { release = settings.TEXTS_RELEASE - 1 })

local PHASE_1 = words.merged(settings.pics, { release = 1, gprs = false })

--- The rule's complaint while `holder[key]` is `value`.
local function check_with(holder, key, value, rule, uplink, account)
  local own = holder[key]
  holder[key] = value
  local complaint = rule.check(uplink, account)
  holder[key] = own
  return complaint
end

local function may_be_old(uplink, event)
  return settings.pics == proof.UNKNOWN_DEVICE and (rats[uplink.conn.rat].gb_mode or event.rat_unsure)
end

local function possible_devices(uplink, event)
  local pics = settings.pics
  local possible = { pics, may_be_old(uplink, event) and PHASE_1 or nil }
  if pics == proof.UNKNOWN_DEVICE or pics.release > settings.TEXTS_RELEASE then
    table.insert(possible, words.merged(pics, { after_the_texts = true }))
  end
  return possible
end

local function possible_rats(uplink, event)
  local possible = {}
  for _, rat in ipairs(rats) do
    if rat.name == uplink.conn.rat or event.rat_unsure and rat.has_gmm then possible[#possible + 1] = rat.name end
  end
  return possible
end

--- Is it right for an old device, or on another radio access, where nothing says that it is not that?
---@param rule Rule
---@param uplink UplinkMessage
---@param event table
---@param account Account
---@return boolean
function proof.has_lawful_reading(rule, uplink, event, account)
  if may_be_old(uplink, event) and not check_with(settings, "pics", PHASE_1, rule, uplink, account) then return true end
  for _, rat in ipairs(possible_rats(uplink, event)) do
    if rat ~= uplink.conn.rat and not check_with(uplink.conn, "rat", rat, rule, uplink, account) then return true end
  end
  return false
end

local function has_rival(exchange, conn)
  for _, other in ipairs(conn.exchanges) do
    if other.answer == exchange.answer then return true end
  end
  return false
end

--- Behind the base station a connection is whole, but the radio may have lost a message either way.
local function in_isolation(uplink, witness, rat)
  local alone, conn = words.merged(uplink), uplink.conn
  alone.cell, alone.nmo = nil, nil
  if witness == "message" then
    alone.answers, alone.opens, alone.tlli = nil, nil, nil
    alone.conn = { rat = rat, domain = conn.domain, first = {}, numbered = false, enquired = true }
  else
    alone.conn = words.merged(conn, { first = conn.first == uplink and alone or nil })
    alone.conn.sequence, alone.conn.numbered = nil, conn.numbered and false
    if uplink.answers and has_rival(uplink.answers, conn) then alone.answers = nil end
  end
  return alone
end

--- What is wrong for certain, if anything.
---@param rule Rule
---@param uplink UplinkMessage
---@param event table
---@return string?
function proof.of(rule, uplink, event)
  local text
  for _, pics in ipairs(possible_devices(uplink, event)) do
    for _, rat in ipairs(possible_rats(uplink, event)) do
      local alone = in_isolation(uplink, event.witness, rat)
      local complaint = check_with(settings, "pics", pics, rule, alone, Account.new())
      if not complaint then return nil end
      text = text or complaint
    end
  end
  return text
end

return proof
