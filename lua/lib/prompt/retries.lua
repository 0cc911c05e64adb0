--- Between cases: how long the device took to ask again after a reject or after no answer, and which timer that fits.
local context = require "run.context"
local effects = require "rules.effects"
local exchanges = require "network.exchanges"
local judge = require "run.judge"
local settings = require "settings"
local words = require "words"

local retries = {}

local TOLERANCE, AT_ONCE = 0.1, 2
local T3240_SECONDS = 10
local NB_IOT_MORE = 240 -- 24.301 4.7
local CONGESTION, BACK_OFF = 22, { T3246 = true, T3346 = true }

---@class Wait
---@field name string
---@field seconds number?
---@field up_to number? if the device draws it from a range
---@field field string? that can give it another value
---@field only_after integer? the one cause that starts it
---@field unreleased boolean? it applies while no release has been seen

--- What may run after a reject (24.008 tables 11.1 to 11.3a, 24.301 tables 10.2.1 and 10.3.1).
---@type table<string, Wait[]>
local AFTER_REJECT = {
  MM = { { name = "T3211", seconds = 15 }, { name = "T3240 + T3211", seconds = 25, unreleased = true },
         { name = "T3246", field = "t3246" },
         { name = "T3246", seconds = 900, up_to = 1800, only_after = CONGESTION },
         { name = "T3247", seconds = 1800, up_to = 3600 } },
  GMM = { { name = "T3311", seconds = 15 }, { name = "T3346", field = "t3346" },
          { name = "T3302", seconds = 720, field = "t3302" },
          { name = "T3346", seconds = 900, up_to = 1800, only_after = CONGESTION },
          { name = "T3247", seconds = 1800, up_to = 3600 } },
  EMM = { { name = "T3411", seconds = 10 }, { name = "T3346", field = "t3346" },
          { name = "T3402", seconds = 720, field = "t3402" },
          { name = "T3346", seconds = 900, up_to = 1800, only_after = CONGESTION },
          { name = "T3247", seconds = 1800, up_to = 3600 } },
  SM = { { name = "T3396", field = "back_off" } },
  ESM = { { name = "T3396", field = "back_off" } },
}

--- The timer of each request. `repeats` if the request is sent again when that runs out, and `then_waits` if the
--- device may go on to wait as after a reject. `ce` is its length in CE mode (24.301 table 10.2.1).
---@type table<string, { name: string, seconds: number, repeats: boolean?, then_waits: boolean?, ce: number? }>
local GUARDS = {
  ["MM.LOCATION_UPDATING_REQUEST"] = { name = "T3210", seconds = 20, then_waits = true },
  ["GMM.ATTACH_REQUEST"] = { name = "T3310", seconds = 15, repeats = true, then_waits = true },
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = { name = "T3330", seconds = 15, repeats = true, then_waits = true },
  ["GMM.DETACH_REQUEST"] = { name = "T3321", seconds = 15, repeats = true },
  ["GMM.SERVICE_REQUEST"] = { name = "T3317", seconds = 15, repeats = true },
  ["EMM.ATTACH_REQUEST"] = { name = "T3410", seconds = 15, then_waits = true, ce = 85 },
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = { name = "T3430", seconds = 15, then_waits = true, ce = 77 },
  ["EMM.DETACH_REQUEST"] = { name = "T3421", seconds = 15, repeats = true, ce = 45 },
  ["EMM.SERVICE_REQUEST"] = { name = "T3417", seconds = 5, repeats = true, ce = 51 },
  ["SM.ACTIVATE_PDP_CONTEXT_REQUEST"] = { name = "T3380", seconds = 30, repeats = true },
  ["ESM.PDN_CONNECTIVITY_REQUEST"] = { name = "T3482", seconds = 8, repeats = true },
}

--- By protocol, the reject or the unanswered request that came last; and the timer values that the device was given.
---@type fun(): { last: table<string, table>, given: table<string, string> }
local state = context.part(function() return { last = {}, given = {} } end)

--- Somebody has worked the device or a cell, so its next request need not wait for anything.
function retries.forget()
  state().last = {}
end

---@param event table a message to the device
function retries.sent(event)
  local message = event.decoded or exchanges.decode(event.octets, "dl")
  local ending = message.last_word
  if ending ~= "REJECT" and ending ~= "ACCEPT" then return end
  for _, wait in ipairs(AFTER_REJECT[message.protocol] or {}) do
    local lasts = wait.seconds and ending == "REJECT" -- a reject leaves the value of an accept in force
    if wait.field then
      state().given[wait.field] = message.fields[wait.field] or lasts and state().given[wait.field] or nil
    end
  end
  local back_off = message.cause == CONGESTION and tonumber(message.fields.t3346 or message.fields.t3246 or "") or 0
  state().last[message.protocol] = ending == "REJECT" and {
    air = event.air, what = message.label, cause = message.cause, bars = effects.bars(message),
    backs_off = back_off > 0,
  } or nil
end

--- The connection of a request has ended before its timer ran out, and the wait starts as after a reject.
---@param protocol string
---@param air Micros
function retries.released(protocol, air)
  state().last[protocol] = { air = air, what = "the release" }
end

--- After a reject MM waits for the release, or for T3240, and starts its timers then (24.008 4.4.4.7 to 4.4.4.9).
---@param domain "cs"|"ps"|nil
---@param air Micros
function retries.connection_ended(domain, air)
  local last = domain == "cs" and state().last.MM
  if not last or not last.cause or last.released or air - last.air > settings.device_time(T3240_SECONDS) then return end
  last.air, last.what, last.released = air, "the release", true
end

local function applies(wait, last)
  if last.bars then return wait.name == "T3247" end
  if last.backs_off then return BACK_OFF[wait.name] end
  if wait.unreleased then return last.cause and not last.released end
  return (not wait.only_after or wait.only_after == last.cause) and not (last.guard and wait.up_to)
end

local function waits_after(last, protocol, guard)
  local list = {}
  list[1] = guard and guard.repeats and guard or nil
  for _, wait in ipairs((not guard or guard.then_waits) and AFTER_REJECT[protocol] or {}) do
    local seconds = tonumber(state().given[wait.field] or "") or wait.seconds
    if seconds and applies(wait, last) then
      list[#list + 1] = { name = guard and guard.name .. " + " .. wait.name or wait.name, up_to = wait.up_to,
                          seconds = seconds + (guard and guard.seconds or 0) }
    end
  end
  return list
end

local function worded(wait)
  local range = wait.up_to and " to " .. words.span(wait.up_to) or ""
  return ("%s (%s%s)"):format(wait.name, words.span(wait.seconds), range)
end

local function fit(waits, seconds)
  local nearest
  for _, wait in ipairs(waits) do
    if seconds >= wait.seconds * (1 - TOLERANCE) and seconds <= (wait.up_to or wait.seconds) * (1 + TOLERANCE) then
      return "that fits " .. worded(wait), wait, true
    end
    nearest = nearest and math.abs(nearest.seconds - seconds) <= math.abs(wait.seconds - seconds) and nearest or wait
  end
  if seconds < AT_ONCE then return "that is at once" end
  return "no timer fits" .. (nearest and "; the nearest is " .. worded(nearest) or ""), nearest
end

--- The longer timers of a device with deep coverage are named only if they fit.
local function fit_in_any_mode(last, protocol, seconds)
  local guard = last.guard
  local text, wait, fits = fit(waits_after(last, protocol, guard), seconds)
  if fits or not guard or not guard.ce then return text, wait, fits end
  for _, mode in ipairs { { " in CE mode", guard.ce }, { " of NB-IoT", guard.seconds + NB_IOT_MORE } } do
    local longer = words.merged(guard, { name = guard.name .. mode[1], seconds = mode[2] })
    local other_text, other, other_fits = fit(waits_after(last, protocol, longer), seconds)
    if other_fits then return other_text, other, true end
  end
  return text, wait
end

--- A service request is accepted by the start of security.
local function is_served(request)
  return request.name == "SERVICE_REQUEST" and request.conn.has_context
end

---@class Retried
---@field seconds number
---@field after string
---@field fit string in words
---@field wait Wait? the one that fits, or else the nearest
---@field fits boolean?

---@param uplink UplinkMessage
---@return Retried? nil if it is no retry
function retries.measure(uplink)
  local guard, last = GUARDS[uplink.key], state().last[uplink.protocol]
  if not guard then return end
  state().last[uplink.protocol] = { air = uplink.air, what = "the unanswered one", guard = guard, uplink = uplink }
  if not last or last.guard and (last.guard ~= guard or is_served(last.uplink)) then return end
  local retry = { seconds = settings.device_seconds(uplink.air - last.air), after = last.what }
  retry.fit, retry.wait, retry.fits = fit_in_any_mode(last, uplink.protocol, retry.seconds)
  if last.bars and not retry.fits then
    retry.fit, retry.wait = ("#%d starts no timer for a retry"):format(last.cause), nil
  end
  return retry
end

---@param uplink UplinkMessage
function retries.heard(uplink)
  local retry = retries.measure(uplink)
  if not retry then return end
  judge.log(true, ("%s came %.1f s after %s: %s"):format(uplink.label, retry.seconds, retry.after, retry.fit), uplink)
end

return retries
