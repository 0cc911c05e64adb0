--- What the SS does on the radio: send, page, start security, release.
local audit = require "run.audit"
local commands = require "network.commands"
local context = require "run.context"
local defaults = require "network.defaults"
local device = require "run.device"
local discriminators = require "discriminators"
local exchanges = require "network.exchanges"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local nas = require "nas"
local presence = require "run.presence"
local rats = require "rats"
local recorder = require "prompt.recorder"
local recording = require "network.recording"
local settings = require "settings"
local ss = require "ss"
local words = require "words"

--- A page, which may go out several times.
---@class Page
---@field command table
---@field attempts integer
---@field aired table the last attempt's EV_PAGE
---@field before_presence boolean? the device may not have found its cell by then
---@field claimed boolean? a check has looked at what followed it

local downlink = {}

---@type fun(): { draws: integer }
local state = context.part(function() return { draws = 0 } end)

audit.declare("security-with-message", "refuse-security")

local CS_PROTOCOLS = { MM = true, RR = true }
local NO_KEY = "7" -- 24.008 10.5.1.2
local PAGE_ANSWER_SECONDS = 10
local PAGING_CAUSES = { cs = "terminating-conversational-call", ps = "terminating-interactive-call" }

local function prepare(rat, purpose, also)
  if judge.flow().by_hand then return end
  local quiet = rats[rat].quiet_before[purpose]
  if quiet then inbox.settle(quiet, also) end
  inbox.must_be_empty()
end

---@param domain "cs"|"ps"
---@param what string
---@return Connection
local function connection_for(domain, what)
  local own = judge.flow().conn
  local conn = own and own.open and own.domain == domain and own or device():connection(domain)
  if conn then return conn end
  local rat = commands.serving().rat
  if rats[rat].gb_mode and domain == "ps" then
    judge.inconclusive("%s cannot be sent: the device has not been heard on GPRS", what)
  end
  local last = device().latest and device().latest.conn
  local ended = last and last.domain == domain and last.released
  return judge.inconclusive("%s cannot be sent: the device has no %s connection; %s", what,
    rats[rat].has_emm and "S1" or domain:upper(),
    ended and ended.direction == "ul" and ended.text and "it ended with " .. ended.text or "page it first")
end

--- Sends octets with no regard to any flow. An LTE ATTACH ACCEPT goes with the default bearer (23.401 5.3.2.1).
---@param conn Connection
---@param octets string
---@param options { with_context: boolean?, spare: boolean?, protection: string? }? no step awaits a spare one's answer
---@return Pending
function downlink.transmit(conn, octets, options)
  options = options or {}
  return commands.perform { kind = options.with_context and "secure" or "send", rat = conn.rat, domain = conn.domain,
                         conn = conn.id, message = octets, spare = options.spare, protection = options.protection }
end

--- In a replay the fields that are not named are the recording's, so only a named one can depart from it.
local function encode(recorded, message, whole, values)
  if not recorded then return words.must(nas.encode(message.def, whole)) end
  local decoded, departs = nas.decode(recorded, "dl"), false
  if values.tai then
    local wanted = nas.decode(words.must(nas.encode(message.def, whole)), "dl").tai_list
    departs = table.concat(words.keys(wanted), " ") ~= table.concat(words.keys(decoded.tai_list or {}), " ")
  end
  whole = decoded.fields
  for name, value in pairs(values) do
    local text = value and words.must(nas.value(message.def, name, value)) or nil
    departs, whole[name] = departs or whole[name] ~= text, text
  end
  whole.tai = values.tai or whole.tai
  return departs and words.must(nas.encode(message.def, whole)) or recorded
end

--- Completes, encodes and transmits a message.
---@param conn Connection
---@param message Message
---@param values table<string, string|false>
---@return Pending
function downlink.transmit_message(conn, message, values)
  local own = {}
  for name, value in pairs(values) do own[name] = value end
  own.protection, own.flaw = nil, nil
  local whole = defaults.complete(message, conn, own, values.flaw)
  local recorded = recording.sending_of(conn, message.key)
  local octets = encode(recorded and recorded.octets, message, whole, own)
  if whole.rand and conn.challenge then
    local sent = nas.decode(octets, "dl").fields
    conn.challenge.message, conn.challenge.values, conn.challenge.key = message, values, sent.ksi or sent.cksn
  end
  local with_context = message.key == "EMM.ATTACH_ACCEPT" and conn.secured and not conn.has_context and
    not values.protection and not (recorded and recorded.name == "send")
  return downlink.transmit(conn, octets, { with_context = with_context, protection = values.protection })
end

local function conclude(conn, pending, label)
  local outcome, aired, flow = pending.outcome, pending.aired, judge.flow()
  if outcome.value == "rejected" and not judge.holds("security-with-message", false) then
    judge.fail("security-with-message", ("the device refused security with %s: %s"):format(label, outcome.text))
  end
  local answered = aired and conn.latest and conn.latest.seq > aired.seq and not conn.latest.needs_no_step
  if not aired or not (outcome.ok or answered) then
    judge.inconclusive("%s could not be delivered: %s", label, outcome.text or "it never was on the air")
  end
  flow.floor, flow.sent = aired.seq, { conn = conn, octets = pending.command.message, label = label }
  judge.look_at(aired)
  judge.mark({ air = outcome.air, seq = aired.seq }, label)
  local summary = exchanges.decode(aired.octets, "dl").summary
  judge.note("%s", summary and summary ~= "" and label .. " (" .. summary .. ")" or label)
  if flow.by_hand and not context.run() then -- in a case, what came before is for the steps
    device():discard(function(uplink) return uplink.conn == conn and uplink.seq < aired.seq end)
  end
end

---@param message Message
---@param values table<string, string|false|string[]>
function downlink.send(message, values)
  local domain = CS_PROTOCOLS[message.protocol] and "cs" or "ps"
  prepare(commands.serving().rat, message.name:sub(-7) == "_REJECT" and "reject" or "send")
  local conn, chosen = connection_for(domain, message.label), {}
  for _, name in ipairs(words.keys(values)) do
    local value = values[name]
    if type(value) == "table" then
      state().draws = state().draws + 1
      value = value[ss.draw(context.name() .. " " .. state().draws, #value)]
    end
    chosen[name] = value
  end
  recorder.sent(message, chosen)
  conclude(conn, downlink.transmit_message(conn, message, chosen), message.label)
end

--- Sends the flow's last message once more, as a network does when its timer runs out.
function downlink.send_again()
  local sent = judge.flow().sent
  conclude(sent.conn, downlink.transmit(sent.conn, sent.octets, { spare = true }), sent.label)
end

--- The same where the first has been answered, so that a second answer is due.
function downlink.repeat_answered()
  local sent = judge.flow().sent or judge.inconclusive("no message has been sent that could be repeated")
  if not sent.conn.open then judge.inconclusive("%s cannot be repeated: its connection has ended", sent.label) end
  -- The USIM has taken this challenge, so a synchronisation failure is not the SS's to mend.
  local challenge = sent.conn.challenge
  if challenge then challenge.message = nil end
  -- If it had to be resynchronised first, what it has answered is not the step's own message.
  local renewal = challenge and exchanges.decode(sent.octets, "dl").fields.rand and challenge.renewal
  prepare(sent.conn.rat, "send")
  conclude(sent.conn, downlink.transmit(sent.conn, renewal or sent.octets), sent.label)
end

--- For the library's own procedures.
---@param name string
---@param given table?
function downlink.send_named(name, given)
  local message = fields.message(name, "dl", commands.serving().rat)
  downlink.send(message, (fields.values(message, given)))
end

---@param octets string
function downlink.send_hex(octets)
  local protocol = discriminators.protocol(octets)
  local rat = commands.serving().rat
  local domain = (rats[rat].has_emm or protocol == "GMM" or protocol == "SM") and "ps" or "cs"
  local label = nas.decode(octets, "dl").label or "the message"
  prepare(rat, "send")
  local conn = connection_for(domain, label)
  recorder.add(("send.hex %q"):format(octets))
  conclude(conn, downlink.transmit(conn, octets), label)
end

local function is_idle()
  return #device():releasable_connections() == 0
end

---@param page Page
function downlink.page_again(page)
  prepare(page.command.rat, "page", is_idle)
  page.attempts = page.attempts + 1
  local pending = commands.perform(page.command)
  if not pending.outcome.ok or not pending.aired then
    judge.inconclusive("the page could not be sent: %s", pending.outcome.text or "it never was on the air")
  end
  local flow, aired = judge.flow(), pending.aired
  page.aired, page.before_presence, flow.floor, flow.page = aired, presence.expected() ~= nil, aired.seq, page
  judge.mark(aired, "the page", PAGE_ANSWER_SECONDS)
end

---@param domain "cs"|"ps"
---@param identity string its text form
---@param cause string?
function downlink.page(domain, identity, cause)
  local rat = commands.serving().rat
  if rats[rat].has_emm and identity:sub(1, 5) == "imsi:" and not settings.imsi_paging then
    judge.inconclusive("the eNB cannot page with the IMSI (link.imsi_paging)")
  end
  cause = rats[rat].iu_mode and (cause or PAGING_CAUSES[domain]) or nil
  recorder.paged(domain, identity)
  local command = { kind = "page", rat = rat, domain = domain, identity = identity, cause = cause }
  downlink.page_again { command = command, attempts = 0 }
  judge.look_at(judge.flow().page.aired)
  judge.note("paged %s", nas.name_of(identity))
end

--- Security below the NAS: on Iuh the security mode procedure, on S1AP the UE context.
function downlink.secure()
  local rat = commands.serving().rat
  if not rats[rat].has_radio_security then judge.inconclusive("there is no ciphering on Um") end
  prepare(rat, "secure")
  local cs, ps = device():connection "cs", device():connection "ps"
  local conn = connection_for(cs and (not ps or cs.latest.seq > ps.latest.seq) and "cs" or "ps", "security mode")
  conn = judge.flow().conn or conn
  recorder.add("start_security()")
  if conn.request and conn.request.fields.cksn == NO_KEY and not conn.challenge and not judge.flow().by_hand then
    judge.inconclusive("%s says that the device has no key, and the case does not authenticate it", conn.request.label)
  end
  local outcome = commands.perform({ kind = "secure", rat = rat, domain = conn.domain, conn = conn.id }).outcome
  if outcome.value ~= "rejected" and not outcome.ok then
    judge.inconclusive("security could not be started: %s", outcome.text)
  end
  if not judge.holds("security", outcome.ok) then
    judge.fail("security", "the device refused security: " .. outcome.text)
  end
  judge.mark(outcome, "the start of security")
  judge.note("security started")
end

---@param conn Connection
---@param resume_gprs boolean?
---@return table outcome
function downlink.release_connection(conn, resume_gprs)
  return commands.perform({ kind = "release", rat = conn.rat, conn = conn.id, resume_gprs = resume_gprs }).outcome
end

--- Releases the flow's connection, or else all of the device's.
---@param resume_gprs boolean?
function downlink.release(resume_gprs)
  local flow = judge.flow()
  if flow.by_hand and is_idle() then judge.inconclusive("the device has no connection to release") end
  local calls = device():connection "cs"
  if calls and calls.suspension_due and not flow.by_hand then
    local function is_settled() return not (calls.open and calls.suspension_due) or inbox.peek() end
    judge.await("GPRS SUSPENSION REQUEST", is_settled, calls.suspension_due)
  end
  prepare(commands.serving().rat, "release")
  local started, released, newest = { air = ss.now(), seq = device().seq }, false, 0
  for _, conn in ipairs(flow.conn and { flow.conn } or device():releasable_connections()) do
    -- One that is being served beside the steps is released when that is done.
    if conn.open and not conn.connectionless and (flow.conn or flow.by_hand or not conn.taker) then
      if not released then recorder.add(resume_gprs and "release { resume_gprs = true }" or "release()") end
      -- The device's timers run from the release of the connection that it is on, not of one that it has left.
      local is_newest = conn.latest and conn.latest.seq > newest
      if is_newest then started, newest = { air = ss.now(), seq = device().seq }, conn.latest.seq end
      local outcome = downlink.release_connection(conn, resume_gprs)
      if not outcome.ok and conn.open then judge.inconclusive("the release failed: %s", outcome.text) end
      if conn.released then judge.look_at(conn.released) end
      if is_newest and conn.released and rats[conn.rat].gb_mode and outcome.value ~= "unconfirmed" then
        started.for_timers = conn.released.air
      end
      conn.open, released = false, true
      judge.note(outcome.value == "unconfirmed" and "released, with no confirmation" or "released")
    end
  end
  if not released then judge.note("the connection had ended already") end
  judge.mark(started, "the release")
end

return downlink
