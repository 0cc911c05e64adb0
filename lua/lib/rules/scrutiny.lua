--- Holds each message of the device's against the general rules and the account, before any step sees it.
local book = require "rules.book"
local device = require "run.device"
local exchanges = require "network.exchanges"
local judge = require "run.judge"
local settings = require "settings"
local shown = require "rules.shown"
local ss = require "ss"

local scrutiny = {
  --- The running case, which is told of each message and frame. With none, a broken rule is only a warning.
  ---@type { observe: fun(self: table, item: Item), expects_emergency: boolean? }?
  run = nil,
}

local SUSPENSION_SECONDS = 3 -- 44.018 3.4.25.2 sets no time, and this is many frames

local function judge_by_rules(item)
  item.in_case = scrutiny.run ~= nil and not scrutiny.run.expects_emergency
  item.breaches = book.judge(item, device.account)
  for _, breach in ipairs(item.breaches) do
    item.broke_rule = true
    judge.log(false, breach.text .. (breach.waiver and "; waived: " .. settings.waivers[breach.waiver] or ""), item)
  end
end

local function excuse_flaw(item)
  local name, waived = book.waiver_of_flaw(item)
  local sequel = waived and "; waived: " .. settings.waivers[name] or (" (rule %s)"):format(name)
  judge.log(false, ("a malformed %s (%s: %s)%s"):format(item.label, item.flaw, item.octets, sequel), item)
  if waived then item.flaw, item.flaw_waiver = nil, name end
end

local function is_in_mode_b(account)
  return settings.pics.mode_b and (account.mode == "mode_b" or not account.mode and not settings.pics.mode_a)
end

--- What later messages on the connection are judged by.
local function follow_connection(item, account)
  local conn = item.conn
  if item.protocol == "MM" and item.name ~= "MM_NULL" and conn.numbered ~= false then
    conn.numbered = tonumber(item.fields.sequence)
  elseif item.protocol ~= "RR" and item.octets:sub(2, 2) ~= "6" then
    conn.numbered = false
  end
  if item.integrity == "verified" then conn.secured = true end
  if item.name == "SECURITY_MODE_COMPLETE" then conn.new_context = nil end
  local suspends = conn.rat == "geran" and conn.domain == "cs" and conn.first == item and item.cell and
    item.cell.gprs and is_in_mode_b(account) and account.stored:only "gprs_attached" == "yes" and
    not device.is_going_off(item)
  if suspends then conn.suspension_due = item.air + settings.patience(SUSPENSION_SECONDS) end
  if item.name == "CLASSMARK_CHANGE" then conn.classmark_sent, conn.suspended_first = true, nil end
  if item.name == "GPRS_SUSPENSION_REQUEST" then
    conn.suspension_due, conn.suspended_first = nil, not conn.classmark_sent
  end
end

--- How things stood when it came, for whoever judges it later.
local function note_circumstances(item, account)
  local stored, request = account.stored, account.requests[item.protocol]
  item.attached = stored:allows(account.attachment(item.conn.rat), "yes")
  item.attaching = request ~= nil and request.item.name == "ATTACH_REQUEST"
  item.cs_attached, item.first_request = stored:only "cs_attached" == "yes", account.just_on
  item.no_restart = account:shows_no_restart(item)
  local owed = exchanges.owed(item.conn)
  item.owed = owed and (owed.fields.detach_type == "imsi" and "IMSI detach" or owed.label)
  item.provoked, item.key_is_right = item.conn.provoking, account.knows_key
  item.after_refusal, item.had, item.given = device.refused_session, {}, {}
  for _, slot in pairs(shown.SLOTS[item.key] or {}) do
    item.had[slot], item.given[slot] = stored.had[slot], stored.given[slot]
  end
end

---@param item Item
function scrutiny.message(item)
  local account = device.account
  if item.flaw then excuse_flaw(item) end
  account:count(item)
  if not item.repeated then
    note_circumstances(item, account)
    item.answers = not item.on_the_side and not item.malformed and exchanges.close(item) or nil
    account:anticipate(item)
    local spare = item.answers and item.answers.spare
    if not (item.stale or spare or item.on_the_side or item.malformed) then judge_by_rules(item) end
    account:follow_uplink(item)
    follow_connection(item, account)
  end
  item.conn.sequence = item.conn.first ~= item and item.integrity == "verified" and item.sequence or nil
end

--- A message has been through the attendant, which may have found that it needs no step.
---@param item Item
function scrutiny.report(item)
  if scrutiny.run then scrutiny.run:observe(item) end
end

---@param item Item an LLC frame with no message, or the SS's release
function scrutiny.other(item)
  if item.key == "frame" then device.account:count(item) end
  judge_by_rules(item)
  scrutiny.report(item)
end

function device.on_release(conn)
  if conn.owner ~= "device" or not conn.suspension_due then return end
  scrutiny.other { key = "release", label = "the release", fields = {}, conn = conn, air = ss.now(), began = ss.now(),
                   seq = conn.first.seq, benign = true }
end

return scrutiny
