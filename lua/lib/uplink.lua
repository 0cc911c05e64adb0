--- Messages that the device must send, and when.
local bench = require "bench"
local device = require "device"
local fields = require "fields"
local inbox = require "inbox"
local judge = require "judge"
local nas = require "nas"
local paging = require "paging"
local settings = require "settings"
local words = require "words"

---@class Timer
---@field name string
---@field seconds number

local uplink = {}

local TOLERANCE = 0.1

--- What the preamble sets up, and so what may differ through no fault of the device if it did not get through.
local INITIAL_CONDITIONS = { identity = true, rai = true, lai = true, signature = true, tmsi_status = true }
--- 24.301 4.4.4.3 lets few messages come unprotected; a device that has keys protects these.
local NEEDS_KEYS = { SERVICE_REQUEST = true, DETACH_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true }
--- 24.301 4.4.5, and the refusal of the very command that starts ciphering.
local NEVER_CIPHERED = { ATTACH_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true, SERVICE_REQUEST = true,
                         SECURITY_MODE_REJECT = true }
local SHORTEST_RES = 4

--- Ends the case because something did not come. That is the device's fault only if the bench was seen to work.
---@param what string
function uplink.overdue(what)
  local flow, unreadable = judge.flow(), device.unreadable
  local text = ("no %s within %s%s"):format(what, words.span(settings.device_seconds(flow.patience)),
    flow.last and " of " .. flow.last.what or "")
  local nameless = device.unidentified
  if nameless and nameless.seq > flow.floor and nameless.name ~= "DETACH_REQUEST" then
    judge.inconclusive("%s; a phone sent %s, but did not answer IDENTITY REQUEST", text, inbox.describe(nameless))
  elseif not device.heard then
    local hint = device.stranger and ("is sim.imsi right? IMSI %s was turned away"):format(device.stranger)
    judge.inconclusive("%s, and the device has not been heard at all; %s", text, hint or "try `sscon check`")
  elseif unreadable and unreadable.seq > flow.floor then
    judge.inconclusive("%s, but something could not be read: %s", text, unreadable.text or unreadable.name)
  elseif paging.missed() then
    judge.inconclusive("%s, but after each of %d pages the device sent something of its own", text, paging.ATTEMPTS)
  end
  judge.fail(text)
end

local function check_integrity(item)
  local conn = item.conn
  local required = conn.protected and item.name ~= "SECURITY_MODE_REJECT" or
    device.has_eps_context and NEEDS_KEYS[item.name]
  if conn.rat ~= "eutran" or not (required or item.integrity == "failed") then return end
  if not judge.holds((item.name or "message") .. ".integrity", item.integrity == "verified") then
    judge.compared("integrity", "verified", item.integrity or "not protected", false)
    judge.fail(item.integrity and item.label .. " has a wrong MAC" or item.label .. " is not integrity protected", true)
  end
end

local function check_ciphering(item)
  if not item.conn.ciphered or NEVER_CIPHERED[item.name] then return end
  if not judge.holds(item.name .. ".ciphering", item.ciphered) then
    judge.compared("ciphering", "ciphered", "not ciphered", false)
    judge.fail(item.label .. " is not ciphered", true)
  end
end

--- Is this the right answer to the connection's challenge?
---@param item Item
---@return boolean?, string expected, string observed
function uplink.response_is_right(item)
  local vector = item.conn.challenge and item.conn.challenge.vector
  if not vector or not string.match(item.name, "^AUTHENTICATION.*RESPONSE$") then return nil, "", "" end
  local observed = (item.fields.res or "") .. (item.fields.res_extension or "")
  local expected = vector.res or vector.sres
  -- A mobile from before Release 99 cannot read AUTN, and answers as to a GSM challenge.
  if item.conn.rat == "geran" and observed == vector.sres then return true, observed, observed end
  if vector.res and settings.res_length > 0 then
    expected = expected:sub(1, 2 * settings.res_length)
  elseif settings.algorithm == "xor" and #observed >= 2 * SHORTEST_RES then
    expected = expected:sub(1, #observed) -- 34.108 8.1.2.1: a test USIM may cut it
  end
  return observed == expected, expected, observed
end

local function check_response(item)
  local right, expected, observed = uplink.response_is_right(item)
  if right == nil then return end
  right = judge.holds(item.name .. ".res", right)
  observed = observed == "" and "absent" or observed
  judge.compared("res", expected, observed, right)
  if not right then judge.fail(("%s has RES = %s; expected %s"):format(item.label, observed, expected), true) end
end

local function check_fields(item, matchers)
  local flow, wrong, only_initial = judge.flow(), {}, true
  for _, matcher in ipairs(matchers) do
    local observed = item.shown[matcher.field] or "absent"
    local ok = judge.holds(item.name .. "." .. matcher.field, matcher.accepts(item.fields[matcher.field]))
    judge.compared(matcher.field, matcher.expected, observed, ok)
    if not ok then
      wrong[#wrong + 1] = ("%s = %s, expected %s"):format(matcher.label, observed, matcher.expected)
      only_initial = only_initial and INITIAL_CONDITIONS[matcher.field]
    end
  end
  if #wrong == 0 then return end
  local text = ("%s has %s"):format(item.label, table.concat(wrong, "; "))
  if flow.unconfirmed and only_initial then judge.inconclusive("%s; but in the preamble %s", text, flow.unconfirmed) end
  judge.fail(text, true)
end

--- The next message must be this one, and in time.
---@param message Message
---@param matchers Matcher[]
---@return Item? nil only while an audit waives its coming
function uplink.expect(message, matchers)
  local flow = judge.flow()
  local item = paging.await(message.label, message)
  flow.earliest = nil
  local came = item and item.def == message.def
  local optional = item and item == flow.opener -- its coming is no check
  if not optional and judge.holds(message.name, came) and not came then return nil end
  if not item then uplink.overdue(message.label) end
  ---@cast item Item
  if item.integrity == "failed" and item.conn.owner == "device" then
    judge.look_at(item)
    check_integrity(item)
  end
  if not came or item.malformed then
    inbox.object(item, ("expected %s, but %s came"):format(message.label, inbox.describe(item)))
  elseif item.seq < flow.floor then
    inbox.object(item, ("%s came before %s"):format(item.label, flow.last and flow.last.what or "it was due"))
  elseif flow.silent_until and item.air <= flow.silent_until and not item.benign then
    inbox.object(item, ("%s began before the silence had ended"):format(item.label))
  end

  inbox.take(item)
  check_integrity(item)
  check_ciphering(item)
  check_fields(item, matchers)
  check_response(item)
  if item.name == "ATTACH_REQUEST" then flow.unconfirmed = nil end
  if flow.on_expected then flow.on_expected() end
  judge.mark(item, item.label)
  judge.note("%s", inbox.describe(item))
  return item
end

--- The device must answer the last page with an uplink TBF.
function uplink.expect_data_block()
  local name = "UPLINK RLC DATA BLOCK"
  local access = paging.await_data_block(name)
  if not judge.holds("data-block", access) then uplink.overdue(name) end
  if not access then return end
  judge.look_at(access.block)
  judge.mark(access.block, name)
  judge.note("%s from TLLI %s", name, access.block.value or "?")
end

--- For the library's own procedures.
---@param name string
---@param given table?
---@return Item?
function uplink.expect_named(name, given)
  local message = fields.message(name, "ul", bench.serving().rat)
  return uplink.expect(message, (fields.matchers(message, given)))
end

--- Takes the next message if it is this one and comes soon; no verdict depends on it.
---@param name string
---@param seconds number
---@return Item?
function uplink.maybe(name, seconds)
  local message = fields.message(name, "ul", bench.serving().rat)
  local item = inbox.await(judge.flow().since + settings.patience(seconds), message)
  if not item or item.def ~= message.def or item.malformed then return nil end
  inbox.take(item)
  return item
end

--- The ESM message inside an EMM message must be this one.
---@param item Item
---@param name string
function uplink.expect_inside(item, name)
  local wanted, inner = fields.message(name, "ul", "eutran"), nas.decode(item.fields.esm or "", "ul")
  local ok = judge.holds(item.name .. ".esm", inner.def == wanted.def and not inner.malformed)
  local observed = inner.malformed or inner.unknown or inner.label
  judge.compared("esm", wanted.label, observed, ok)
  if not ok then judge.fail(("%s carries %s; expected %s"):format(item.label, observed, wanted.label), true) end
end

--- Makes the next message due when a timer that started at `start` runs out. It is awaited well beyond that, so that
--- the verdict can say how late it was.
---@param start Mark
---@param timer Timer
function uplink.await_timer(start, timer)
  local flow = judge.flow()
  flow.last, flow.since = start, start.air
  flow.patience = math.max(settings.device_time(timer.seconds * 1.5), settings.micros(2))
  flow.earliest = start.air + settings.device_time(timer.seconds * (1 - TOLERANCE))
end

---@param start Mark
---@param stop Mark
---@param timer Timer
function uplink.check_timer(start, stop, timer)
  local seconds = settings.device_seconds(stop.air - start.air)
  local low, high = timer.seconds * (1 - TOLERANCE), timer.seconds * (1 + TOLERANCE)
  local step = judge.step()
  judge.look_at(stop)
  step.measured, step.low, step.high = settings.micros(seconds), settings.micros(low), settings.micros(high)
  local late_enough = judge.holds("not-early", step.measured >= step.low)
  local soon_enough = judge.holds("not-late", step.measured <= step.high)
  -- More digits where rounding would make a wrong time look right.
  local near_edge = math.min(math.abs(seconds - low), math.abs(seconds - high)) < 0.1
  local text = ("%s came %s s after %s; %s allows %.1f to %.1f s"):format(stop.what,
    (near_edge and "%.3f" or "%.1f"):format(seconds), start.what, timer.name, low, high)
  if not (late_enough and soon_enough) then judge.fail(text) end
  judge.note("%s", text)
end

return uplink
