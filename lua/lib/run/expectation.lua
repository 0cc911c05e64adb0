--- Messages that the device must send, and when.
local audit = require "run.audit"
local commands = require "network.commands"
local device = require "run.device"
local exchanges = require "network.exchanges"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local lawful = require "rules.lawful"
local nas = require "nas"
local paging = require "network.paging"
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local ss = require "ss"
local station = require "run.station"
local words = require "words"

---@class Timer
---@field name string
---@field seconds number
---@field at_least boolean? the device may be later

local TOLERANCE = 0.1

local expectation = { TOLERANCE = TOLERANCE }

audit.declare("too-early", "t3310-short")
audit.declare("ciphering", "wrong-security-header")

--- 24.301 4.4.5, and the refusal of the very command that starts ciphering.
local NEVER_CIPHERED = { ATTACH_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true, SERVICE_REQUEST = true,
                         SECURITY_MODE_REJECT = true }
local SHORTEST_RES = 4

--- Ends the case because something did not come. That is the device's fault only if the bench was seen to work.
---@param check string
---@param what string
function expectation.overdue(check, what)
  local flow, unreadable = judge.flow(), device().unreadable
  local to_the_limit = not flow.timed and flow.ends and ss.now() > flow.since + flow.timeout + 1000
  local span = to_the_limit and (ss.now() - flow.since + 500000) // 1000000 * 1000000 or flow.timeout
  local text = ("no %s within %s%s%s"):format(what, words.span(settings.device_seconds(span)),
    flow.last and " of " .. flow.last.what or "", to_the_limit and ", when the case's time was up" or "")
  local nameless, lag = device().unidentified, device().account.longest_lag
  if nameless and nameless.seq > flow.floor and nameless.name ~= "DETACH_REQUEST" then
    judge.inconclusive("%s; a phone sent %s, but did not answer IDENTITY REQUEST", text, inbox.describe(nameless))
  elseif not device().heard then
    local hint = device().foreign_imsi and ("is sim.imsi right? IMSI %s was turned away"):format(device().foreign_imsi)
    judge.inconclusive("%s, and the device has not been heard at all; %s", text, hint or "try `sscon check`")
  elseif device().late_switch_off then
    judge.inconclusive("%s, but the device was still going off when it was switched on; state pixit.switch_off", text)
  elseif to_the_limit and 2 * lag > span then
    judge.inconclusive("%s, but it has taken %s to follow its button before; state that under [pixit]", text,
      words.span(settings.device_seconds(lag)))
  elseif unreadable and unreadable.seq > flow.floor then
    judge.inconclusive("%s, but something could not be read: %s", text, unreadable.text or unreadable.name)
  elseif station.loss_after(flow.since) then
    judge.inconclusive("%s, but %s", text, station.loss_after(flow.since))
  elseif paging.missed() then
    judge.inconclusive("%s, but after each of %d pages the device sent something of its own", text, paging.ATTEMPTS)
  end
  judge.fail(check, text)
end

--- Once security is on, nothing in a message counts without it. Before that, the rule nas-integrity has the say.
local function check_integrity(uplink, message)
  local required = uplink.conn.protected and uplink.name ~= "SECURITY_MODE_REJECT"
  if not rats[uplink.conn.rat].has_emm or not (required or uplink.integrity) then return end
  local check = message.name .. ".integrity"
  if not judge.holds(check, uplink.integrity == "verified" or not required and uplink.integrity ~= "failed") then
    judge.compared("integrity", "verified", uplink.integrity or "not protected", false)
    judge.fail(check, uplink.label .. (uplink.integrity and " has a wrong MAC" or " is not integrity protected"), true)
  end
end

local function check_ciphering(uplink)
  if not uplink.conn.ciphered or NEVER_CIPHERED[uplink.name] then return end
  if not judge.holds("ciphering", uplink.ciphered) then
    judge.compared("ciphering", "ciphered", "not ciphered", false)
    judge.fail("ciphering", uplink.label .. " is not ciphered", true)
  end
end

--- Is this the right answer to the connection's challenge?
---@param uplink UplinkMessage
---@return boolean?, string expected, string observed
function expectation.response_is_right(uplink)
  local vector = uplink.conn.challenge and uplink.conn.challenge.vector
  if not vector or not string.match(uplink.name, "^AUTHENTICATION.*RESPONSE$") then return nil, "", "" end
  local observed = (uplink.fields.res or "") .. (uplink.fields.res_extension or "")
  local expected = vector.res or vector.sres
  -- A mobile from before Release 99 cannot read AUTN, and answers as to a GSM challenge.
  if rats[uplink.conn.rat].gb_mode and observed == vector.sres then return true, observed, observed end
  if vector.res and settings.res_length > 0 then
    expected = expected:sub(1, 2 * settings.res_length)
  elseif settings.algorithm == "xor" and #observed >= 2 * SHORTEST_RES then
    expected = expected:sub(1, #observed) -- 34.108 8.1.2.1: a test USIM may cut it
  end
  return observed == expected, expected, observed
end

local function check_response(uplink)
  local right, expected, observed = expectation.response_is_right(uplink)
  if right == nil then return end
  right = judge.holds(uplink.name .. ".res", right)
  observed = observed == "" and "absent" or observed
  judge.compared("res", expected, observed, right)
  if not right then
    judge.fail(uplink.name .. ".res", ("%s has RES = %s; expected %s"):format(uplink.label, observed, expected), true)
  end
end

--- A check that something is deleted means nothing unless the device had it.
local function weigh_deletion(uplink, matcher)
  local flow, step, slot = judge.flow(), judge.step(), shown.SLOTS[uplink.key][matcher.field]
  if uplink.had[slot] then return end
  step.fields[matcher.field] = "not observed"
  judge.note("%s: the device had none to delete", matcher.label)
  if not uplink.given[slot] and flow.on_vacuous then flow.on_vacuous(step.label, matcher.label) end
end

--- What a matcher looks at, and its form for people.
local function observe(uplink, matcher)
  if not matcher.observe then return uplink.fields[matcher.field], uplink.shown[matcher.field] or "absent" end
  local value = matcher.observe(uplink) or judge.inconclusive("the %s of %s was not seen", matcher.label, uplink.label)
  return value, value
end

---@param uplink UplinkMessage
---@param matchers Matcher[]
function expectation.check_fields(uplink, matchers)
  local flow, wrong, check, doubt = judge.flow(), {}, nil, nil
  for _, matcher in ipairs(matchers) do
    local name, value, observed = (uplink.name or "cell-update") .. "." .. matcher.field, observe(uplink, matcher)
    local ok = judge.holds(name, matcher.accepts(value, uplink))
    judge.compared(matcher.field, matcher.expected, observed, ok)
    judge.step().fields[matcher.field] = ok and "met" or "broken"
    if ok and matcher.deleted then weigh_deletion(uplink, matcher) end
    if not ok then
      wrong[#wrong + 1] = ("%s = %s, expected %s"):format(matcher.label, observed, matcher.expected)
      local excuse = flow.unconfirmed and flow.unconfirmed[(shown.SLOTS[uplink.key] or {})[matcher.field]]
      check, doubt = check or not excuse and name, doubt or excuse
    end
  end
  if #wrong == 0 then return end
  local text = ("%s has %s"):format(uplink.label, table.concat(wrong, "; "))
  if not check then judge.inconclusive("%s; but in the preamble %s", text, doubt) end
  -- Of another type, and long before the periodic one was due: it is not that one.
  local reason = uplink.before_its_time and judge.step().fields.update_type == "broken" and
    uplink.fields.update_type ~= "periodic" and lawful.reason(uplink)
  if reason then judge.inconclusive("%s, and came before its timer could run out; %s", text, reason) end
  judge.fail(check, text, true)
end

local function check_timing(uplink)
  local flow = judge.flow()
  if uplink.seq <= flow.floor then
    local cause = flow.last and flow.last.what or "it was due"
    inbox.object(uplink, "too-early", ("%s came before %s"):format(uplink.label, cause))
  elseif flow.silent_until and uplink.air <= flow.silent_until and not uplink.needs_no_step then
    inbox.object(uplink, "too-early", ("%s began before the silence had ended"):format(uplink.label))
  end
end

--- The next message must be this one, and in time.
---@param message Message
---@param matchers Matcher[]
---@return UplinkMessage? nil only while an audit waives its coming
function expectation.expect(message, matchers)
  local flow = judge.flow()
  local uplink = paging.await(message.label, message, exchanges.SUPERVISED[message.key])
  if uplink then uplink.before_its_time = flow.earliest ~= nil and uplink.air < flow.earliest end
  flow.earliest = nil
  local came = uplink and uplink.def == message.def and not uplink.malformed
  local optional = uplink and uplink == flow.opener -- its coming is no check
  if not (optional and came) and judge.holds(message.name, came) and not came then return nil end
  if not uplink then expectation.overdue(message.name, message.label) end
  ---@cast uplink UplinkMessage
  if uplink.integrity == "failed" and uplink.conn.owner == "device" then
    inbox.take(uplink)
    check_integrity(uplink, message)
  end
  if not came then
    inbox.object(uplink, message.name, ("expected %s, but %s came"):format(message.label, inbox.describe(uplink)))
  end
  check_timing(uplink)

  inbox.take(uplink)
  check_integrity(uplink, message)
  check_ciphering(uplink)
  expectation.check_fields(uplink, matchers)
  check_response(uplink)
  if uplink.name == "ATTACH_REQUEST" then flow.unconfirmed = nil end
  if flow.taken then flow.taken[judge.step().label] = flow.taken[judge.step().label] or uplink end
  if flow.on_expected then flow.on_expected() end
  judge.mark(uplink, uplink.label)
  judge.note("%s", inbox.describe(uplink))
  return uplink
end

--- The device must answer the last page with an uplink TBF.
function expectation.expect_data_block()
  local name = "UPLINK RLC DATA BLOCK"
  local access = paging.await_data_block(name)
  if not judge.holds("data-block", access) then expectation.overdue("data-block", name) end
  if not access then return end
  judge.look_at(access.block)
  judge.mark(access.block, name)
  judge.note("%s from TLLI %s", name, access.block.value or "?")
end

--- For the library's own procedures.
---@param name string
---@param given table?
---@return UplinkMessage?
function expectation.expect_named(name, given)
  local message = fields.message(name, "ul", commands.serving().rat)
  return expectation.expect(message, (fields.matchers(message, given)))
end

--- Has a message come, or does one come within the time? It stays in the inbox.
---@param seconds number
---@return boolean
function expectation.comes(seconds)
  return inbox.await(judge.flow().since + settings.timeout(seconds)) ~= nil
end

--- Takes the next message if it is this one; no verdict depends on it.
---@param name string
---@return UplinkMessage?
function expectation.maybe(name)
  local message, uplink = fields.message(name, "ul", commands.serving().rat), inbox.peek()
  if not uplink or uplink.def ~= message.def or uplink.malformed then return nil end
  inbox.take(uplink)
  return uplink
end

--- The ESM message inside an EMM message must be this one.
---@param uplink UplinkMessage
---@param name string
function expectation.expect_inside(uplink, name)
  local wanted, inner = fields.message(name, "ul", "eutran"), nas.decode(uplink.fields.esm or "", "ul")
  local ok = judge.holds(uplink.name .. ".esm", inner.def == wanted.def and not inner.malformed)
  local observed = inner.malformed or inner.unknown or inner.label
  judge.compared("esm", wanted.label, observed, ok)
  if not ok then
    judge.fail(uplink.name .. ".esm", ("%s carries %s; expected %s"):format(uplink.label, observed, wanted.label), true)
  end
end

--- Makes the next message due when a timer that started at `start` runs out. It is awaited well beyond that, so that
--- the verdict can say how late it was.
---@param start Mark
---@param timer Timer
function expectation.await_timer(start, timer)
  local flow = judge.flow()
  flow.last, flow.since, flow.timed = start, start.air, not timer.at_least or nil
  flow.timeout = math.max(settings.device_time(timer.seconds * 1.5), settings.micros(2))
  flow.earliest = start.air + settings.device_time(timer.seconds * (1 - TOLERANCE))
end

--- With more digits where rounding would make a wrong time look right.
local function seconds_text(seconds, low, high)
  local near_edge = math.min(math.abs(seconds - low), math.abs(seconds - high)) < 0.1
  return (near_edge and "%.3f s" or "%.1f s"):format(seconds)
end

local MOST_EXCUSED = settings.micros(2)

--- On GSM, getting a channel and leaving one take tenths of a second that are in no timer. The time between the
--- messages is what a trace shows, so the time without those is named only where it decides. A device that is slow on
--- a channel that it has asked for in time is late all the same.
---@param start Mark
---@param stop Mark
---@param timer Timer
function expectation.check_timer(start, stop, timer)
  local low, high = timer.seconds * (1 - TOLERANCE), timer.seconds * (1 + TOLERANCE)
  local function fits(seconds) return seconds >= low and (timer.at_least or seconds <= high) end
  local gross = settings.device_seconds(stop.air - start.air)
  local channels = (stop.air - stop.for_timers) - (start.air - start.for_timers)
  local net = gross - settings.device_seconds(math.max(-MOST_EXCUSED, math.min(channels, MOST_EXCUSED)))
  local seconds = fits(net) == fits(gross) and gross or net
  local step = judge.step()
  judge.look_at(stop)
  step.measured, step.low, step.high = settings.micros(seconds), settings.micros(low), settings.micros(high)
  local late_enough = judge.holds("not-early", step.measured >= step.low)
  local soon_enough = timer.at_least or judge.holds("not-late", step.measured <= step.high)
  local text = ("%s came %s after %s%s; %s allows %.1f %s"):format(stop.what, seconds_text(gross, low, high),
    start.what, seconds ~= gross and (", or %s without channel set-up and release"):format(seconds_text(net, low, high))
    or "", timer.name, low, timer.at_least and "s or more" or ("to %.1f s"):format(high))
  if timer.at_least then step.high = math.max(step.high, step.measured) end
  if not (late_enough and soon_enough) then judge.fail(late_enough and "not-late" or "not-early", text) end
  judge.note("%s", text)
end

return expectation
