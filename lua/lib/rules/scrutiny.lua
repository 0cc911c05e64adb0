--- Holds each message of the device's against the general rules and the account, before any step sees it. Outside
--- a case, a broken rule is only a warning.
local book = require "rules.book"
local context = require "run.context"
local device = require "run.device"
local discriminators = require "discriminators"
local exchanges = require "network.exchanges"
local judge = require "run.judge"
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local ss = require "ss"
local words = require "words"

local scrutiny = {}

local SUSPENSION_SECONDS = 3 -- 44.018 3.4.25.2 sets no time, and this is many frames

--- Where there are no steps, as in a capture. It is told of each breach, in place of the log.
---@alias BreachListener fun(breach: Breach, uplink: UplinkMessage)

---@type BreachListener
local function log_breach(breach, uplink)
  judge.log(false, breach.text .. (breach.waiver and "; waived: " .. settings.waivers[breach.waiver] or ""), uplink)
end

local function judge_by_rules(uplink, listener)
  uplink.in_case = context.run() ~= nil and not context.run().case.scope.expects_emergency
  uplink.breaches = book.judge(uplink, device().account)
  for _, breach in ipairs(uplink.breaches) do
    uplink.broke_rule = true
    local tell = listener or log_breach
    tell(breach, uplink)
  end
end

local function excuse_flaw(uplink)
  local name, waived = book.waiver_of_flaw(uplink)
  local sequel = waived and "; waived: " .. settings.waivers[name] or (" (rule %s)"):format(name)
  judge.log(false, ("a malformed %s (%s: %s)%s"):format(uplink.label, uplink.flaw, uplink.octets, sequel), uplink)
  if waived then uplink.flaw, uplink.flaw_waiver = nil, name end
end

local function is_in_mode_b(account)
  return settings.pics.mode_b and (account.mode == "mode_b" or not account.mode and not settings.pics.mode_a)
end

local function follow_security(uplink, conn)
  if uplink.integrity == "verified" then conn.secured = true end
  if uplink.name == "SECURITY_MODE_COMPLETE" then
    conn.new_context, conn.exchanged_securely = conn.keeps_keys and conn.new_context or nil, true
  end
  if uplink.name == "SECURITY_MODE_COMPLETE" and uplink.answers and not conn.protected then -- it has refused another
    conn.protected, conn.secured, conn.ciphered = true, true, uplink.answers.message.fields.ciphering ~= "0"
  elseif uplink.name == "SECURITY_MODE_REJECT" and conn.before_command then -- 24.301 5.4.3.5
    for _, key in ipairs { "protected", "secured", "ciphered" } do conn[key] = conn.before_command[key] end
  end
  if uplink.name == "SECURITY_MODE_REJECT" or exchanges.follows_command(uplink) then conn.before_command = nil end
end

--- What later messages on the connection are judged by.
local function follow_connection(uplink, account)
  local conn = uplink.conn
  if uplink.protocol == "MM" and uplink.name ~= "MM_NULL" and conn.numbered ~= false then
    conn.numbered = tonumber(uplink.fields.sequence)
  elseif (uplink.protocol or discriminators.protocol(uplink.octets)) ~= "RR" then
    conn.numbered = false
  end
  follow_security(uplink, conn)
  local suspends = rats[conn.rat].gb_mode and conn.domain == "cs" and conn.first == uplink and uplink.cell and
    uplink.cell.gprs and is_in_mode_b(account) and account.stored:only "gprs_attached" == "yes" and
    not uplink.going_off
  if suspends then conn.suspension_due = uplink.air + settings.timeout(SUSPENSION_SECONDS) end
  if uplink.name == "CLASSMARK_CHANGE" then conn.classmark_sent, conn.suspended_first = true, nil end
  if uplink.name == "GPRS_SUSPENSION_REQUEST" then
    conn.suspension_due, conn.suspended_first = nil, not conn.classmark_sent
  end
end

--- How things stood when it came, for a step that judges it later.
local function note_circumstances(uplink, account)
  local stored, request = account.stored, account.requests[uplink.protocol]
  uplink.attached = stored:allows(account.attachment(uplink.conn.rat), "yes")
  uplink.attaching = request ~= nil and request.uplink.name == "ATTACH_REQUEST"
  uplink.cs_attached, uplink.first_request = stored:only "cs_attached" == "yes", account.just_on
  uplink.no_restart = account:shows_no_restart(uplink)
  local owed = exchanges.owed(uplink.conn)
  uplink.owed = owed and (owed.message.fields.detach_type == "imsi" and "IMSI detach" or owed.message.label)
  uplink.crosses = owed
  uplink.provoked, uplink.key_is_right = uplink.conn.provoking, account.knows_key
  uplink.after_refusal, uplink.had, uplink.given, uplink.held = device().refused_session, {}, {}, {}
  for _, slot in pairs(shown.SLOTS[uplink.key] or words.EMPTY) do
    uplink.had[slot], uplink.given[slot], uplink.held[slot] = stored.had[slot], stored.given[slot], stored:only(slot)
  end
end

---@param uplink UplinkMessage
---@param listener BreachListener?
function scrutiny.message(uplink, listener)
  local account = device().account
  if uplink.flaw then excuse_flaw(uplink) end
  account:count(uplink)
  if not uplink.repeated then
    uplink.nmo = account:operation_mode(uplink)
    uplink.beside_call = uplink.nmo and device():connection "cs" ~= nil
    if not listener then note_circumstances(uplink, account) end
    uplink.answers = not uplink.on_the_side and not uplink.malformed and exchanges.close(uplink) or nil
    account:anticipate(uplink)
    local spare = uplink.answers and uplink.answers.spare
    if not (uplink.stale or spare or uplink.on_the_side or uplink.malformed) then judge_by_rules(uplink, listener) end
    account:follow_uplink(uplink)
    follow_connection(uplink, account)
  end
  uplink.conn.sequence = uplink.conn.first ~= uplink and uplink.integrity == "verified" and uplink.sequence or nil
end

--- A message has been through the default handler, which may have found that it needs no step.
---@param uplink UplinkMessage
function scrutiny.report(uplink)
  if context.run() then context.run():observe(uplink) end
end

---@param uplink UplinkMessage an LLC frame with no message, or the SS's release
---@param listener BreachListener?
function scrutiny.other(uplink, listener)
  if uplink.key == "frame" then device().account:count(uplink) end
  judge_by_rules(uplink, listener)
  scrutiny.report(uplink)
end

--- The SS begins to release a connection.
---@param conn Connection
---@param listener BreachListener?
function scrutiny.release(conn, listener)
  if conn.owner ~= "device" or not conn.suspension_due then return end
  scrutiny.other({ key = "release", label = "the release", fields = {}, conn = conn, air = ss.now(), began = ss.now(),
                   seq = conn.first.seq, needs_no_step = true }, listener)
end

return scrutiny
