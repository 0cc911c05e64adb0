--- The attach attempt counter, and what a failed attach or update costs the device. The SS does not see every
--- failure, so it keeps the least and the most that the counter can be. Clauses are given as 24.008 | 24.301.
local areas = require "areas"
local effects = require "rules.effects"
local rats = require "rats"
local settings = require "settings"

--- A request of the device's that has had no answer.
---@class Request
---@field uplink UplinkMessage
---@field combined boolean
---@field transmissions integer

--- The wait that a failed attach has started.
---@class Retry
---@field timer string
---@field seconds number
---@field since Micros
---@field after string

local attempts = {}

local LIMIT = 5
local GMM_TRANSMISSIONS = 5 -- 4.7.3.1.5 c
local GUARD_SECONDS = 15 -- T3310, T3410
local RETRY = { GMM = { timer = "T3311", seconds = 15 }, EMM = { timer = "T3411", seconds = 10 } }
--- These should, or may, count as the fifth (4.7.3.1.5 d | 5.5.1.2.6 d).
local MAY_BE_THE_LAST = { [19] = true, [95] = true, [96] = true, [97] = true, [99] = true, [111] = true }

---@param account Account
function attempts.reset(account)
  account.least_attempts, account.most_attempts, account.retry = 0, 0, nil
end

---@param account Account
function attempts.forget(account)
  account.least_attempts, account.most_attempts, account.retry = 0, LIMIT, nil
end

--- 4.7.3.1.5, 4.7.3.2.5, 4.7.5.1.5, 4.7.5.2.5 | 5.5.1.2.6, 5.5.1.3.6, 5.5.3.2.6
---@param account Account
---@param request Request
---@param how { sure: boolean, air: Micros, cause: integer?, after: string? }
function attempts.fail(account, request, how)
  local uplink, effect, stored = request.uplink, {}, account.stored
  local protocol, fifth = uplink.protocol, false
  if uplink.name == "ATTACH_REQUEST" then
    account.least_attempts = account.least_attempts + (how.sure and 1 or 0)
    account.most_attempts = MAY_BE_THE_LAST[how.cause] and LIMIT or account.most_attempts + 1
    fifth = account.least_attempts >= LIMIT
    if account.most_attempts >= LIMIT then effects.erase(effect, protocol, not fifth) end
  elseif protocol ~= "MM" then
    effects.add(effect, effects.REGISTRATION[protocol].updated, "no", true)
  end

  local stays_updated = uplink.name == "ATTACH_REQUEST" and account.most_attempts < LIMIT and uplink.cell and
    stored:only "cs_updated" == "yes" and stored:only "lai" == areas.location(uplink.cell.area)
  if protocol == "MM" or request.combined and not (stays_updated and protocol == "GMM") then
    effects.erase(effect, "MM", not (fifth and protocol == "GMM"))
  end
  stored:apply(effect, true, fifth and "the fifth failed attach" or "a failed attempt", how.air)

  if fifth then
    attempts.reset(account)
  elseif how.sure and how.after and uplink.name == "ATTACH_REQUEST" and not MAY_BE_THE_LAST[how.cause] and
    account.most_attempts < LIMIT then
    local retry = RETRY[protocol]
    account.retry = { timer = retry.timer, seconds = retry.seconds, since = how.air, after = how.after }
  elseif account.most_attempts >= LIMIT then
    account.least_attempts = 0 -- the long timer may have reset it
  end
end

--- The device asks anew while a request is unanswered: that was a retransmission, or else a failed attempt.
---@param account Account
---@param request Request
---@param uplink UplinkMessage
---@return integer transmissions so far in the attempt that `uplink` belongs to
function attempts.supersede(account, request, uplink)
  local timed_out = uplink.air - request.uplink.air >= settings.device_time(GUARD_SECONDS * 0.9)
  local retransmits = uplink.protocol == "GMM" and uplink.name == request.uplink.name and
    request.transmissions < GMM_TRANSMISSIONS and (rats[uplink.conn.rat].gb_mode or uplink.conn == request.uplink.conn)
  attempts.fail(account, request, { sure = timed_out and not retransmits, air = uplink.air })
  return retransmits and request.transmissions or 0
end

return attempts
