--- What follows a page. A device that is busy with something of its own does not hear it, and is paged again.
local device = require "run.device"
local downlink = require "network.downlink"
local inbox = require "run.inbox"
local judge = require "run.judge"
local presence = require "run.presence"
local settings = require "settings"
local tasks = require "run.tasks"
local words = require "words"

local paging = { ATTEMPTS = 3 }

--- The last page, for a check of what follows it. A second check would only see the same again.
---@return Page
function paging.claim()
  local page = judge.flow().page
  if not page or page.claimed then words.mistake("this check needs a page before it") end
  page.claimed = true
  return page
end

--- The channel requests from the page to the deadline.
---@param page Page
---@param deadline Micros
---@return Access[]
function paging.accesses(page, deadline)
  local found = {}
  for _, access in ipairs(device().accesses) do
    if access.seq > page.aired.seq and access.air <= deadline then found[#found + 1] = access end
  end
  return found
end

--- Did the device use this channel for something other than answering a page? A data block has a text if its TBF may
--- be for the response to an LLC reset.
---@param access Access
---@return boolean
function paging.is_own_business(access)
  for _, uplink in ipairs(access.uplinks) do
    if uplink.answers_page then return false end
  end
  return #access.uplinks > 0 or access.block ~= nil and access.block.text ~= nil
end

local function says_that_it_answers(uplink)
  local cause = uplink.access and uplink.access.cause or ""
  return uplink.answers_page or cause == "answer-to-paging" or string.find(cause, "^terminating%-") ~= nil
end

--- The message with which the device went about its own business since the page, if it did.
---@param page Page
---@return UplinkMessage?
function paging.crossed_by(page)
  local uplink = device().latest
  return uplink and uplink.seq > page.aired.seq and not says_that_it_answers(uplink) and uplink or nil
end

--- The page that the flow still waits for an answer to.
---@return Page?
local function unanswered()
  local flow = judge.flow()
  return flow.page and flow.last and flow.last.seq == flow.page.aired.seq and flow.page or nil
end

--- That page, if the device may have missed it.
---@return Page?
function paging.missed()
  local page = unanswered()
  return page and paging.crossed_by(page) and page or nil
end

--- Pages again if the device may not have found its cell yet, once it has had the time.
---@param page Page
---@return boolean whether there is anything new to wait for
function paging.again_when_present(page)
  if not page.before_presence then return false end
  presence.await()
  page.before_presence = nil
  if inbox.peek() then return true end
  page.attempts = page.attempts - 1
  downlink.page_again(page)
  return true
end

---@return boolean paged
local function try_again()
  local page = paging.missed()
  if not page then return unanswered() ~= nil and paging.again_when_present(unanswered()) end
  if page.attempts >= paging.ATTEMPTS then return false end
  local uplink = paging.crossed_by(page)
  judge.log(true, uplink.label .. " has crossed the page; paging again", uplink)
  downlink.page_again(page)
  return true
end

--- Waits for the next message for as long as it can be due, and leaves it in the inbox.
---@param what string
---@param wanted Message?
---@param supervised boolean? a timer of the network runs for it
---@return UplinkMessage?
function paging.await(what, wanted, supervised)
  local flow, paged = judge.flow(), unanswered() ~= nil
  while true do
    local deadline = judge.deadline(supervised or paged) -- soon after a page, so that it can be repeated
    judge.waiting(what, deadline, flow.earliest)
    local uplink = inbox.await(deadline, wanted)
    local open = not uplink or uplink.needs_no_step and uplink.name == "SERVICE_REQUEST"
    if not (open and try_again()) then
      if uplink or paging.missed() or judge.deadline(supervised) <= deadline then return uplink end
      paged = false
    end
  end
end

local function first_block(page, deadline)
  for _, access in ipairs(paging.accesses(page, deadline)) do
    if access.block and access.conn.owner == "device" then return access end
  end
  return nil
end

--- A TBF does not say that it answers a page, so one that comes long after it shows nothing either way.
local function await_late_block(what, page)
  local deadline
  while deadline ~= judge.deadline() do
    deadline = judge.deadline()
    judge.waiting(what, deadline)
    tasks.wait(function() return first_block(page, deadline) or inbox.peek() end, deadline)
    local access = first_block(page, deadline)
    if access then inbox.settle(settings.micros(1)) end
    if inbox.peek() then return true end
    if access then
      judge.inconclusive("%s came %.1f s after the page, too late to be taken for the answer", what,
        (access.block.air - page.aired.air) / 1e6)
    end
  end
  return false
end

--- Waits for the TBF that answers a GPRS page (24.008 4.7.9.1.1).
---@param what string
---@return Access?
function paging.await_data_block(what)
  local page = paging.claim()
  while true do
    local deadline = judge.deadline(true)
    judge.waiting(what, deadline)
    tasks.wait(function() return first_block(page, deadline) or inbox.peek() end, deadline)
    local access = first_block(page, deadline)
    -- The rest of the TBF shows whether it was for something else.
    if access then inbox.settle(settings.micros(1)) end
    local uplink = inbox.peek()
    if uplink and (not access or uplink.access == access) then
      inbox.object(uplink, "data-block", ("expected an answer to the page, but %s came"):format(inbox.describe(uplink)))
      return nil
    end
    if access and not paging.is_own_business(access) then return access end
    if access or paging.missed() then
      if page.attempts >= paging.ATTEMPTS then
        judge.inconclusive("after each of %d pages the device sent something of its own", paging.ATTEMPTS)
      end
      downlink.page_again(page)
    elseif not paging.again_when_present(page) and not await_late_block(what, page) then
      return nil
    end
  end
end

return paging
