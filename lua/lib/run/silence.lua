--- Checks that the device keeps quiet. A channel request has no sender on it, so it counts against the device only
--- when what followed shows whose it was.
local device = require "run.device"
local downlink = require "network.downlink"
local inbox = require "run.inbox"
local judge = require "run.judge"
local paging = require "network.paging"
local presence = require "run.presence"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"
local words = require "words"

--- One that has passed.
---@class Silence
---@field label string
---@field from Micros
---@field to Micros
---@field during string

local silence = {}

local FOLLOW_UP = settings.micros(4) -- from a channel request to the end of the first message
local RETRANSMISSION = settings.micros(1.5) -- 44.018 3.3.1.1.2: one attempt may be several channel requests

local function object_to_message(deadline, during)
  local uplink = inbox.await(deadline)
  if uplink then
    inbox.object(uplink, "silence", ("%s came, where the device must %s"):format(inbox.describe(uplink), during))
  end
  return uplink
end

--- The silence in which the device asked for the channel for a message that came after it, and what to say of that.
---@param silences Silence[]
---@param uplink UplinkMessage
---@return Silence?, string?
function silence.broken_by(silences, uplink)
  for _, past in ipairs(silences) do
    if not uplink.needs_no_step and uplink.began > past.from and uplink.began <= past.to and uplink.air > past.to then
      return past, ("%s began %.1f s before the end of the time in which the device must %s"):format(
        inbox.describe(uplink), (past.to - uplink.began) / 1e6, past.during)
    end
  end
  return nil
end

local function end_silence(from, air, during)
  local flow = judge.flow()
  if flow.silences then
    table.insert(flow.silences, { label = judge.step().label, from = from, to = air, during = during })
  end
  judge.holds("silence", true)
  judge.mark({ air = air, seq = device().seq }, "the silence")
  flow.silent_until, flow.first_silence = air, flow.first_silence or judge.step().label
end

local function must_be_readable(after)
  local event = device().unreadable
  if event and event.seq > after then
    judge.inconclusive("something from a device could not be read: %s", event.text or event.name)
  end
end

--- The device must send no message for this long.
---@param seconds number
function silence.no_message(seconds)
  local began, seq, during = ss.now(), device().seq, "stay silent for " .. words.span(seconds)
  presence.await()
  presence.trust(settings.watch_time(seconds))
  local deadline = ss.now() + settings.watch_time(seconds)
  judge.waiting("no message for " .. words.span(seconds), deadline)
  while object_to_message(deadline, during) do end
  must_be_readable(seq)
  end_silence(began, deadline, during)
  judge.note("no message for %s", words.span(seconds))
end

local function twin_of(access)
  for _, other in ipairs(device().accesses) do
    if other.conn and other.cause == access.cause and math.abs(other.air - access.air) < RETRANSMISSION then
      return other
    end
  end
  return nil
end

---@return "answer"|"busy"|"anonymous"|nil
local function classify(access)
  local owner = access.conn and access.conn.owner
  if owner == "foreign" then return nil end
  if owner == "device" then return paging.is_own_business(access) and "busy" or "answer" end
  return not access.conn and twin_of(access) and "busy" or "anonymous"
end

local GRAVITY = { busy = 1, anonymous = 2, answer = 3 }

--- The gravest kind of channel request between the page and the deadline.
local function watch(page, deadline, during)
  while object_to_message(deadline, during) do end
  local accesses = paging.accesses(page, deadline)
  if #accesses > 0 then
    local last = accesses[#accesses].air + FOLLOW_UP
    if tasks.wait(function() return inbox.peek() end, last) then object_to_message(last, during) end
    inbox.await(last)
  end
  local worst, culprit
  for _, access in ipairs(accesses) do
    local kind = classify(access)
    if kind and GRAVITY[kind] > (GRAVITY[worst] or 0) then worst, culprit = kind, access end
  end
  -- On a channel that it had asked for before the page, the device could not hear it.
  local crossing = not worst and paging.crossed_by(page)
  if crossing then return "busy", { name = crossing.label, air = crossing.air, seq = crossing.seq } end
  return worst, culprit
end

local function describe(access, page)
  return ("%s %.1f s after the page"):format(access.name, (access.air - page.aired.air) / 1e6)
end

--- The device must not even ask for a channel. Where it is in doubt whose request came, the page is repeated.
---@param seconds number
function silence.no_response(seconds)
  local page, during, anonymous = paging.claim(), "not answer for " .. words.span(seconds), {}
  paging.again_when_present(page)
  presence.trust(settings.watch_time(seconds))
  for attempt = 1, paging.ATTEMPTS do
    local deadline = page.aired.air + settings.watch_time(seconds)
    judge.waiting("no answer for " .. words.span(seconds), deadline)
    local kind, access = watch(page, deadline, during)
    if kind == "anonymous" then anonymous[#anonymous + 1] = describe(access, page) end
    if kind == "answer" or (#anonymous == paging.ATTEMPTS and not device().foreign_imsi) then
      judge.look_at(access.block or access)
      if judge.holds("silence", false) then return end
      local sequel = access.block and ", then an UPLINK RLC DATA BLOCK" or ""
      judge.fail("silence", ("%s%s, where the device must %s"):format(describe(access, page), sequel, during))
    elseif not kind then
      if #anonymous > 0 and not device().foreign_imsi then
        judge.inconclusive("%s, from a sender that did not show itself; the next page got no answer", anonymous[1])
      end
      -- On Um whatever is unreadable follows a channel request, which has been weighed.
      if not rats[page.command.rat].gb_mode then must_be_readable(page.aired.seq) end
      end_silence(page.aired.air, deadline, during)
      return judge.note("no channel request for %s", words.span(seconds))
    elseif attempt < paging.ATTEMPTS then
      judge.log(true, ("%s may not be an answer to it; paging again"):format(describe(access, page)), access)
      downlink.page_again(page)
    end
  end
  judge.inconclusive("the channel was never quiet after %d pages", paging.ATTEMPTS)
end

return silence
