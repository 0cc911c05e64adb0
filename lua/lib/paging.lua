--- What follows a page. A device that is busy with something of its own does not hear it, and is paged again.
local device = require "device"
local downlink = require "downlink"
local inbox = require "inbox"
local judge = require "judge"
local settings = require "settings"
local tasks = require "tasks"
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
  for _, access in ipairs(device.accesses) do
    if access.seq > page.aired.seq and access.air <= deadline then found[#found + 1] = access end
  end
  return found
end

--- Did the device use this channel for something other than answering a page?
---@param access Access
---@return boolean
function paging.is_own_business(access)
  for _, item in ipairs(access.items) do
    if item.answers_page then return false end
  end
  return #access.items > 0
end

local function says_that_it_answers(item)
  local cause = item.access and item.access.cause or ""
  return item.answers_page or cause == "answer-to-paging" or string.find(cause, "^terminating%-") ~= nil
end

--- The message with which the device went about its own business since the page, if it did.
---@param page Page
---@return Item?
function paging.crossed_by(page)
  local item = device.latest
  return item and item.seq > page.aired.seq and not says_that_it_answers(item) and item or nil
end

--- The page that the flow still waits for an answer to, if the device may have missed it.
---@return Page?
function paging.missed()
  local flow = judge.flow()
  local page = flow.page
  return page and flow.last and flow.last.seq == page.aired.seq and paging.crossed_by(page) and page or nil
end

---@return boolean paged
local function try_again()
  local page = paging.missed()
  if not page or page.attempts >= paging.ATTEMPTS then return false end
  local item = paging.crossed_by(page)
  judge.log(true, item.label .. " has crossed the page; paging again", item)
  downlink.page_again(page)
  return true
end

--- Waits for the next message for as long as the flow's patience lasts, and leaves it in the inbox.
---@param what string
---@param wanted Message?
---@return Item?
function paging.await(what, wanted)
  local flow = judge.flow()
  while true do
    local deadline = flow.since + flow.patience
    judge.waiting(what, deadline, flow.earliest)
    local item = inbox.await(deadline, wanted)
    local unanswered = not item or item.benign and item.name == "SERVICE_REQUEST"
    if not (unanswered and try_again()) then return item end
  end
end

local function first_block(page, deadline)
  for _, access in ipairs(paging.accesses(page, deadline)) do
    if access.block and access.conn.owner == "device" then return access end
  end
  return nil
end

--- Waits for the TBF that answers a GPRS page (24.008 4.7.9.1.1).
---@param what string
---@return Access?
function paging.await_data_block(what)
  local page, flow = paging.claim(), judge.flow()
  while true do
    local deadline = flow.since + flow.patience
    judge.waiting(what, deadline)
    tasks.wait(function() return first_block(page, deadline) or inbox.peek() end, deadline)
    local access = first_block(page, deadline)
    -- The rest of the TBF shows whether it was for something else.
    if access then inbox.settle(settings.micros(1)) end
    local item = inbox.peek()
    if item and (not access or item.access == access) then
      inbox.object(item, ("expected an answer to the page, but %s came"):format(inbox.describe(item)))
    end
    if access and not paging.is_own_business(access) then return access end
    if not access and not paging.missed() then return nil end
    if page.attempts >= paging.ATTEMPTS then
      judge.inconclusive("after each of %d pages the device sent something of its own", paging.ATTEMPTS)
    end
    downlink.page_again(page)
  end
end

return paging
