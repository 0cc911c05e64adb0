--- Checks that are about channel requests rather than messages: silence, and the answer to a GPRS page. A channel
--- request has no sender on it, so it counts against the device only when what followed shows whose it was.
local device = require "device"
local downlink = require "downlink"
local inbox = require "inbox"
local judge = require "judge"
local settings = require "settings"
local ss = require "ss"
local tasks = require "tasks"
local uplink = require "uplink"
local words = require "words"

local silence = {}

local PAGE_ATTEMPTS = 3
local FOLLOW_UP = settings.micros(4) -- from a channel request to the end of the first message
local RETRANSMISSION = settings.micros(1.5) -- 44.018 3.3.1.1.2: one attempt may be several channel requests

local function object_to_message(deadline, during)
  local item = inbox.await(deadline)
  if item and not judge.holds("silence", false) then
    inbox.object(item, ("%s came, where the device must %s"):format(inbox.describe(item), during))
  elseif item then
    inbox.take(item)
  end
  return item
end

local function end_silence(what, air)
  judge.holds("silence", true)
  judge.mark({ air = air, seq = device.seq }, what)
end

local function must_be_readable(after)
  local event = device.unreadable
  if event and event.seq > after then
    judge.inconclusive("something from a device could not be read: %s", event.text or event.name)
  end
end

--- The device must send no message for this long.
---@param seconds number
function silence.no_message(seconds)
  local deadline, from = ss.now() + settings.watch_time(seconds), device.seq
  judge.waiting("no message for " .. words.span(seconds), deadline)
  while object_to_message(deadline, "stay silent for " .. words.span(seconds)) do end
  must_be_readable(from)
  end_silence("the silence", deadline)
  judge.note("no message for %s", words.span(seconds))
end

--- Did the device use this channel for something other than answering a page?
local function is_own_business(access)
  for _, item in ipairs(access.items) do
    if item.answers_page then return false end
  end
  return #access.items > 0
end

local function twin_of(access)
  for _, other in ipairs(device.accesses) do
    if other.conn and other.cause == access.cause and math.abs(other.air - access.air) < RETRANSMISSION then
      return other
    end
  end
  return nil
end

---@return "answer"|"busy"|"anonymous"|nil
local function classify(access)
  local owner = access.conn and access.conn.owner
  if owner == "stranger" then return nil end
  if owner == "device" then return is_own_business(access) and "busy" or "answer" end
  return not access.conn and twin_of(access) and "busy" or "anonymous"
end

local function accesses_between(page, deadline)
  local found = {}
  for _, access in ipairs(device.accesses) do
    if access.seq > page.seq and access.air <= deadline then found[#found + 1] = access end
  end
  return found
end

local GRAVITY = { busy = 1, anonymous = 2, answer = 3 }

--- The gravest kind of channel request between the page and the deadline.
local function watch(page, deadline, during)
  while object_to_message(deadline, during) do end
  local accesses = accesses_between(page, deadline)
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
  return worst, culprit
end

local function last_page()
  return judge.flow().page or words.mistake("this check needs a page before it")
end

local function describe(access, page)
  return ("%s %.1f s after the page"):format(access.name, (access.air - page.air) / 1e6)
end

--- The device must not even ask for a channel. Where it is in doubt whose request came, the page is repeated.
---@param seconds number
function silence.no_response(seconds)
  local during, anonymous = "not answer for " .. words.span(seconds), {}
  for attempt = 1, PAGE_ATTEMPTS do
    local page = last_page().aired
    local deadline = page.air + settings.watch_time(seconds)
    judge.waiting("no answer for " .. words.span(seconds), deadline)
    local kind, access = watch(page, deadline, during)
    if kind == "anonymous" then anonymous[#anonymous + 1] = describe(access, page) end
    if kind == "answer" or (#anonymous == PAGE_ATTEMPTS and not device.stranger) then
      judge.look_at(access.block or access)
      if judge.holds("silence", false) then return end
      local sequel = access.block and ", then an UPLINK RLC DATA BLOCK" or ""
      judge.fail(("%s%s, where the device must %s"):format(describe(access, page), sequel, during))
    elseif not kind then
      if #anonymous > 0 and not device.stranger then
        judge.inconclusive("%s, from a sender that did not show itself; the next page got no answer", anonymous[1])
      end
      end_silence("the silence", deadline)
      return judge.note("no channel request for %s", words.span(seconds))
    elseif attempt < PAGE_ATTEMPTS then
      judge.log(true, ("%s may not be an answer to it; paging again"):format(describe(access, page)), access)
      downlink.page_again(last_page().command)
    end
  end
  judge.inconclusive("the channel was never quiet after %d pages", PAGE_ATTEMPTS)
end

local function first_block_after(page, deadline)
  for _, access in ipairs(accesses_between(page, deadline)) do
    if access.block and access.conn.owner == "device" then return access end
  end
  return nil
end

--- The device must answer the page with a TBF (24.008 4.7.9.1.1).
function silence.expect_data_block()
  local name, flow = "UPLINK RLC DATA BLOCK", judge.flow()
  for attempt = 1, PAGE_ATTEMPTS do
    local page, deadline = last_page().aired, flow.since + flow.patience
    judge.waiting(name, deadline)
    tasks.wait(function() return first_block_after(page, deadline) or inbox.peek() end, deadline)
    local access = first_block_after(page, deadline)
    -- The rest of the TBF shows whether it was for something else.
    if access then inbox.settle(settings.micros(1)) end
    local item = inbox.peek()
    if item and (not access or item.access == access) then
      inbox.object(item, ("expected an answer to the page, but %s came"):format(inbox.describe(item)))
    end
    if not judge.holds("data-block", access) then uplink.overdue(name) end
    if not access then return end
    if not is_own_business(access) then
      judge.look_at(access.block)
      judge.mark(access.block, name)
      return judge.note("%s from TLLI %s", name, access.block.value or "?")
    end
    if attempt < PAGE_ATTEMPTS then downlink.page_again(last_page().command) end
  end
  judge.inconclusive("after each of %d pages the device sent something of its own", PAGE_ATTEMPTS)
end

return silence
