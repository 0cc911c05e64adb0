--- What the SS has seen of the devices on its cells: connections, channel requests and messages not yet judged.
local Account = require "rules.account"
local Tap = require "run.tap"
local context = require "run.context"
local exchanges = require "network.exchanges"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"
local tllis = require "tllis"

---@class Connection
---@field id integer
---@field rat string
---@field domain "cs"|"ps"
---@field open boolean
---@field connectionless boolean a GPRS logical link, which has no release
---@field owner "device"|"foreign"|"unknown"|nil nil while it is being found out
---@field opened Mark
---@field active Micros when a message last passed on it
---@field access Access?
---@field beside Connection? one of the other domain that was open already
---@field latest UplinkMessage? the last message, to know a repeat
---@field request UplinkMessage? the last request, which an answer takes its defaults from
---@field last_sent { air: Micros, seq: integer, label: string }? the SS's last message on it
---@field rejected Micros? when a reject was last sent on it
---@field accept { air: Micros, octets: string }? the last accept of an attach or update, until it has been repeated
---@field exchanges Exchange[] what the device has yet to answer
---@field provoking boolean? the last message on it may draw a status message
---@field tbf_tlli integer? of an uplink TBF whose first frame is still to come
---@field last_tlli string? of the last TBF
---@field numbered integer|false|nil N(SD) of its last MM message; false if the count is lost
---@field sequence integer? LTE: that of its last message, unless that was the first
---@field awaits_release boolean? a location update on it was accepted without follow-on proceed
---@field enquired boolean? the SS has asked for the classmark
---@field suspended_first boolean? GPRS was suspended before any CLASSMARK CHANGE
---@field classmark_sent boolean?
---@field suspension_due Micros? from when the want of a GPRS SUSPENSION REQUEST counts
---@field secured boolean? the device takes only protected messages on it
---@field exchanged_securely boolean? LTE: the SS has sent a protected message on it that the device took
---@field before_command table? LTE: its security before a SECURITY MODE COMMAND that has had no answer
---@field new_context integer? LTE: how many commands have named the keys of the last challenge
---@field challenged_ksi string? LTE: the key set of the last challenge
---@field keeps_keys boolean? LTE: the last command has named another
---@field release_began Micros?
---@field session_information table<string, string>? the fields of its ESM INFORMATION RESPONSE
---@field challenge table? the authentication under way
---@field protected boolean? LTE: NAS security has been commanded on it
---@field ciphered boolean? LTE: with a cipher other than the null one
---@field has_context boolean? security has been started below the NAS
---@field taker Flow? who reads its messages, if not the case
---@field identifying boolean?
---@field asked integer? the default handler's own IDENTITY REQUESTs that have had no answer
---@field first UplinkMessage?
---@field imsi string? a foreign UE's
---@field released table? its EV_RELEASE

--- A channel request, with what came of it.
---@class Access
---@field seq integer
---@field air Micros
---@field rat string
---@field name string
---@field cause string?
---@field octets string?
---@field identity string? the one in an RRC CONNECTION REQUEST
---@field conn Connection?
---@field block table? its first RLC data block
---@field uplinks UplinkMessage[]
---@field used boolean? something has come on the channel
---@field doubtful boolean? Iuh: it may belong to another connection
---@field times integer? Iuh: how often it came
---@field timely boolean? Iuh: the tap was known to be prompt when it came
---@field may_repeat boolean? Iuh: it is like the one just before, which has its connection

--- An uplink message: what nas.decode gives, and where it came from.
---@class UplinkMessage
---@field key string "GMM.ATTACH_REQUEST", or "?"
---@field def lightuserdata?
---@field name string?
---@field last_word string? of its name
---@field label string
---@field protocol string?
---@field summary string?
---@field fields table<string, string>
---@field shown table<string, string>
---@field malformed string?
---@field unknown string?
---@field flaw string? why it is malformed, if it can be treated all the same
---@field flawed_field string? the IE, if there is only one
---@field flaw_waiver string? what has excused it
---@field seq integer
---@field air Micros
---@field began Micros when the device asked for the channel, if it did so for this message
---@field for_timers Micros? the same on GSM, where that takes long enough to count
---@field opens Access? that request
---@field cell Cell?
---@field area string? as the base station names it
---@field tlli integer? if it is the first frame of a TBF that says so
---@field octets string
---@field integrity string?
---@field header integer? LTE: its security header type, if it is protected
---@field sequence integer? and its sequence number
---@field ciphered boolean?
---@field s_tmsi string? the identity that the eNB gave with it
---@field conn Connection
---@field access Access?
---@field assigned boolean? the default handler has dealt with it
---@field answers_page boolean?
---@field answers Exchange?
---@field breaches Breach[]?
---@field taken boolean? by a step
---@field on_the_side boolean? it answers the default handler
---@field before_its_time boolean? it came sooner than the timer that its step waits for
---@field repeated boolean? it is the request before, once more
---@field going_off boolean? it is the last thing that a phone says as it is switched off
---@field crosses Exchange? the SS's message that was unanswered when it came
---@field owed string? that message's name, unless its answer has followed
---@field beside_call boolean? a circuit-switched connection was open when it came
---@field after_failed_access boolean? a channel request that led to nothing came before it
---@field nmo integer? the network operation mode of its cell, if that is known
---@field no_restart boolean? it goes on from before the last switch-off
---@field excused boolean? it followed something that the operator did in a case
---@field stale boolean? it belongs to the preamble
---@field held table<Slot, string>? what the device was known to hold when it came
---@field needs_no_step boolean? no step has to expect it

local KEPT = 256 -- of each list, so that a flood cannot use up the memory
local KEPT_PER_ACCESS = 4
local SHOWS_TLLI = 1 -- the TI bit, in the second octet of an uplink RLC data block
local RETRY_SECONDS = 9 -- T3411, the shortest wait after a failed attempt, less 10 %

---@class Device
---@field by_id table<integer, Connection>
---@field connections Connection[]
---@field accesses Access[] on Iuh, only those whose time is known
---@field tap Tap
---@field inbox UplinkMessage[]
---@field frames UplinkMessage[] the LLC frames that had no message in them
---@field holders table<string, string> whose each temporary identity is
---@field learnt integer how many of those the SS did not give out
---@field given table<string, string> what it has been given, by field, for the status line
---@field account Account
---@field heard boolean?
---@field attached boolean
---@field refused_session boolean
---@field late_switch_off UplinkMessage? the preamble's, if nothing has come since
---@field foreign_imsi string? of a foreign UE that has been seen
---@field latest UplinkMessage? the last message that is known to be the device's
---@field unidentified UplinkMessage? the last request whose sender would not say who it is
---@field unreadable table? the last lower-layer event that could not be read
---@field vector table? the last authentication vector
---@field overflowed boolean?
---@field restarted integer? the seq of the last event before it was last switched on
---@field active Micros when it last took part in anything
---@field switched_on Micros?
---@field seq integer of the last event
local Device = {}
Device.__index = Device

---@return Device
local function new()
  return setmetatable({
    by_id = {}, connections = {}, accesses = {}, inbox = {}, frames = {}, holders = {}, learnt = 0, given = {},
    account = Account.new(), tap = Tap.new(), attached = false, refused_session = false, active = ss.now(), seq = 0,
  }, Device)
end

local function keep(list, entry)
  list[#list + 1] = entry
  return #list > KEPT and table.remove(list, 1) or nil
end

--- A TMSI, a P-TMSI, a GUTI and its S-TMSI all end in the 32 bits that tell devices apart.
---@param identity string?
---@return string?
local function temporary_key(identity)
  local kind = identity and identity:sub(1, 4)
  return (kind == "tmsi" or kind == "guti") and identity:sub(-8) or nil
end

--- Remembers whose an identity is that the SS did not give out, so that it need not ask again.
---@param identity string?
---@param owner string
function Device:learn(identity, owner)
  local key = temporary_key(identity)
  if not key or self.holders[key] or self.learnt >= KEPT then return end
  self.holders[key], self.learnt = owner, self.learnt + 1
end

--- Whose an identity is, as far as it is known.
---@param identity string?
---@return "device"|"foreign"|nil
function Device:whose(identity)
  if identity and identity:sub(1, 5) == "imsi:" then return identity == settings.imsi and "device" or "foreign" end
  return self.holders[temporary_key(identity)]
end

local function access_with_id(self, id)
  for index = #self.accesses, 1, -1 do
    if self.accesses[index].id == id then return self.accesses[index] end
  end
  return nil
end

local function tie(access, conn)
  access.conn, conn.access = conn, access
end

local function tie_by_tap(self, conn, uplink)
  local access = self.tap:pair(self, conn, uplink)
  if not access then return end
  if not access.timely and not access.doubtful then keep(self.accesses, access) end
  tie(access, conn)
end

local function connection_of(self, event, uplink)
  local conn = self.by_id[event.conn]
  if conn then return conn end
  conn = { id = event.conn or 0, rat = rats.of(event).name, domain = event.domain or "ps", open = true }
  conn.opened, conn.active, conn.exchanges = event, event.air, {}
  conn.connectionless = rats[conn.rat].gb_mode and conn.domain == "ps"
  if rats[conn.rat].cause_from_tap then tie_by_tap(self, conn, uplink) end
  self.by_id[conn.id] = conn
  if #self.connections >= KEPT then -- the one that has been quiet longest goes
    local oldest = 1
    for index, other in ipairs(self.connections) do
      if other.active < self.connections[oldest].active then oldest = index end
    end
    self.by_id[table.remove(self.connections, oldest).id] = nil
  end
  self.connections[#self.connections + 1] = conn
  return conn
end
Device.connection_of = connection_of

---@param conn Connection
function Device:touch(conn)
  conn.active = ss.now()
  if conn.owner == "device" then self.active = conn.active end
end

local function on_access(self, event)
  local access = { id = event.access, seq = event.seq, air = event.air, rat = event.rat, uplinks = {} }
  access.name, access.cause, access.octets = event.name or "channel request", event.value, event.octets
  access.identity = rats.of(event).cause_from_tap and event.text or nil
  if not rats.of(event).cause_from_tap or self.tap:hear(self, access) then keep(self.accesses, access) end
end

local function on_data_block(self, event)
  local conn, access = connection_of(self, event), event.access and access_with_id(self, event.access)
  if not access then -- asked for on PACCH, which is a channel request too
    access = { seq = event.seq, air = event.air, rat = conn.rat, name = "uplink TBF", uplinks = {} }
    keep(self.accesses, access)
  end
  access.block = access.block or event
  -- A TBF asked for on PACCH need not name its TLLI. The event then has the last one heard, which counts only if new.
  local named = event.access or (tonumber((event.octets or ""):sub(3, 4), 16) or 0) & SHOWS_TLLI ~= 0
  conn.tbf_tlli = (named or event.value ~= conn.last_tlli) and tonumber(event.value or "", 16) or nil
  conn.last_tlli = event.value
  -- Other phones may have pushed its link out of the BSS, and a frame with no message says no more than its TLLI.
  if not conn.owner and conn.tbf_tlli and self:whose(tllis.ptmsi(conn.tbf_tlli)) == "device" then
    conn.owner = "device"
  end
  tie(access, conn)
  self:touch(conn)
end

--- Says where and when a message or another frame came.
local function place(self, uplink, event, conn)
  local access = event.access and access_with_id(self, event.access)
  if access then tie(access, conn) end
  uplink.seq, uplink.air, uplink.conn, uplink.access = event.seq, event.air, conn, conn.access
  uplink.opens = conn.access and not conn.access.used and conn.access or nil
  uplink.began = uplink.opens and not uplink.opens.doubtful and math.min(uplink.opens.air, event.air) or event.air
  uplink.for_timers = rats[conn.rat].gb_mode and uplink.began or nil
  uplink.cell = self.account.cells[event.cell]
  uplink.tlli, conn.tbf_tlli = conn.tbf_tlli, nil
  if conn.access then conn.access.used = true end
  return uplink
end

--- Has somebody asked for a channel in vain since the device was last heard, long enough ago to try again now?
local function follows_failed_access(self, uplink)
  local conn, since = uplink.conn, self.latest and self.latest.seq or 0
  if conn.first and not uplink.opens then return false end
  local retry_after = settings.device_time(RETRY_SECONDS)
  if rats[conn.rat].cause_from_tap and Tap.TIMEOUT > 0 and not conn.first and not self.tap:prompt_for() then
    return uplink.air - math.max(self.active, self.switched_on or 0) > retry_after -- a late tap cannot rule it out
  end
  if not uplink.opens then return false end
  for _, access in ipairs(self.accesses) do
    if not access.conn and access.seq > since and uplink.began - access.air > retry_after then return true end
  end
  return false
end

local function on_uplink(self, event)
  local uplink = event.decoded or exchanges.decode(event.octets, "ul")
  local conn = connection_of(self, event, uplink)
  place(self, uplink, event, conn)
  uplink.label, uplink.octets = uplink.label or "a message", event.octets or ""
  if uplink.treatable then uplink.flaw, uplink.malformed = uplink.malformed, nil end
  uplink.integrity, uplink.ciphered, uplink.s_tmsi = event.integrity, event.ciphered, event.s_tmsi
  uplink.after_failed_access = follows_failed_access(self, uplink)
  uplink.going_off = uplink.fields.power_off == "yes" or uplink.name == "IMSI_DETACH_INDICATION"
  uplink.header, uplink.sequence, uplink.area = event.header, event.sequence, event.text
  if uplink.name == "ESM_INFORMATION_RESPONSE" then conn.session_information = uplink.fields end
  if uplink.name == "ATTACH_REQUEST" then conn.session_information = nil end
  if uplink.access and #uplink.access.uplinks < KEPT_PER_ACCESS then table.insert(uplink.access.uplinks, uplink) end
  self:touch(conn)
  return uplink
end

local ATTACHED_AFTER = {
  ATTACH_ACCEPT = true, ROUTING_AREA_UPDATE_ACCEPT = true, TRACKING_AREA_UPDATE_ACCEPT = true,
  ATTACH_REJECT = false, ROUTING_AREA_UPDATE_REJECT = false, TRACKING_AREA_UPDATE_REJECT = false,
  DETACH_REQUEST = false,
}

--- Follows a message of the device's, or to it, for the status line.
---@param message { name: string?, fields: table<string, string> }
function Device:follow(message)
  local attached = ATTACHED_AFTER[message.name]
  if attached ~= nil and message.fields.detach_type ~= "imsi" then self.attached = attached end
end

local REPEATED_ACCEPTS = { ATTACH_ACCEPT = true, ROUTING_AREA_UPDATE_ACCEPT = true, TRACKING_AREA_UPDATE_ACCEPT = true }

local function follow_security(conn, message)
  if message.key == "EMM.AUTHENTICATION_REQUEST" then conn.new_context, conn.challenged_ksi = 0, message.fields.ksi end
  if message.name ~= "SECURITY_MODE_COMMAND" then
    conn.exchanged_securely = conn.exchanged_securely or conn.secured and not message.unprotected
    return
  end
  conn.before_command = conn.before_command or
    { protected = conn.protected, secured = conn.secured, ciphered = conn.ciphered }
  conn.keeps_keys = conn.challenged_ksi ~= nil and conn.challenged_ksi ~= message.fields.ksi
  conn.protected, conn.secured, conn.ciphered = true, true, message.fields.ciphering ~= "0"
  if conn.new_context and not conn.keeps_keys then conn.new_context = conn.new_context + 1 end
end

--- What a device heeds without protection, until the network has answered with it (24.301 4.4.4.2).
local HEEDED_PLAIN = { AUTHENTICATION_REQUEST = true, AUTHENTICATION_REJECT = true, ATTACH_REJECT = true,
                       DETACH_ACCEPT = true, TRACKING_AREA_UPDATE_REJECT = true, SERVICE_REJECT = true }

--- Has the case spoilt the protection so that the device must discard the message?
local function must_be_discarded(conn, message, protection)
  if protection == "integrity" then return conn.ciphered end -- 24.301 4.4.5
  if protection ~= "none" then return protection ~= nil end
  return conn.exchanged_securely or not (HEEDED_PLAIN[message.name] or message.fields.identity_type == "imsi")
end

local function note_given(self, field, identity)
  if not identity then return end
  local key = temporary_key(identity)
  if key then self.holders[key] = "device" end
  self.given[field] = key and identity
end

local function on_downlink(self, event, command)
  local conn = self.by_id[event.conn]
  if not conn then return end
  self:touch(conn)
  if conn.owner ~= "device" then return end
  local message, on_the_side = event.decoded or exchanges.decode(event.octets, "dl"), command and command.on_the_side
  local name = message.name or ""
  conn.last_sent = { air = event.air, seq = event.seq, label = message.label or "a message" }
  if must_be_discarded(conn, message, command and command.protection) then return end
  message.unprotected = command and command.protection == "none"
  self:follow(message)
  follow_security(conn, message)
  local exchange = exchanges.open(conn, message, command and command.spare)
  if exchange then
    exchange.under_command = conn.before_command and not message.unprotected
    exchange.flawed = message.fields.autn and conn.challenge and conn.challenge.flaw
    exchange.forged = exchange.flawed or message.fields.autn ~= (conn.challenge and conn.challenge.vector.autn)
    exchange.sres = self.vector and self.vector.rand == message.fields.rand and self.vector.sres or nil
  end
  self.account:follow_downlink(message, event, conn, exchange)
  if name == "IDENTITY_REQUEST" and not conn.identifying then conn.asked = 0 end -- the answer is the case's
  if name == "LOCATION_UPDATING_ACCEPT" then conn.awaits_release = not message.fields.follow_on end
  if name == "CLASSMARK_ENQUIRY" then conn.enquired = true end
  local is_reject, of_session = message.last_word == "REJECT", message.protocol == "SM" or message.protocol == "ESM"
  if is_reject and not of_session then conn.rejected = event.air end
  if REPEATED_ACCEPTS[name] then conn.accept = not on_the_side and { air = event.air, octets = event.octets } or nil end
  self.refused_session = self.refused_session or is_reject and of_session
  conn.provoking = on_the_side or message.malformed ~= nil or message.unknown ~= nil or
    message.last_word == "INFORMATION"
  note_given(self, "ptmsi", message.fields.ptmsi)
  note_given(self, "guti", message.fields.guti)
  note_given(self, "identity", message.fields.identity)
end

local function on_release(self, event)
  local conn = self.by_id[event.conn]
  if not conn then return end
  conn.open, conn.released = false, event
  self:touch(conn)
  self.account:follow_release(conn, event)
end

--- An LLC frame with no message in it is for the rules alone.
local function on_signal(self, event)
  local conn = self.by_id[event.conn]
  if not event.rat or event.direction ~= "ul" or conn and conn.owner == "foreign" then return nil end
  if not event.ok then
    self.unreadable = event
  elseif conn and conn.owner == "device" and rats[conn.rat].gb_mode and event.domain == "ps" then
    local frame = { key = "frame", label = event.name or "an LLC frame", fields = {}, needs_no_step = true }
    keep(self.frames, frame)
    return place(self, frame, event, conn)
  end
  return nil
end

local HANDLERS = {
  access = on_access,
  ["data-block"] = on_data_block,
  release = on_release,
  message = function(self, event, command)
    return (event.direction == "ul" and on_uplink or on_downlink)(self, event, command)
  end,
  signal = on_signal,
  vector = function(self, event) self.vector = event.vector end,
  page = function(self, event) self.account:follow_page(event) end,
  outcome = function(self, event, command)
    local conn = command and command.kind == "secure" and self.by_id[command.conn]
    if conn and event.ok then conn.secured = true end
    self.account:follow_outcome(command, event)
  end,
}

---@param event table
---@param command table? the one that it belongs to
---@return UplinkMessage? a new uplink message or frame, which is not in the inbox yet
function Device:hear(event, command)
  self.seq = event.seq
  local handler = HANDLERS[event.kind]
  return handler and handler(self, event, command)
end

--- The SS begins to do something.
---@param command table
function Device:command(command)
  local conn = self.by_id[command.conn]
  if conn and command.kind == "secure" then conn.has_context = true end
  if conn and command.kind == "release" then
    conn.release_began = conn.release_began or ss.now()
  end
  if command.action == "remove_power" then self.attached = false end
  local starts = Account.POWER_AFTER[command.action] == "on"
  if starts then self.switched_on = ss.now() end
  -- A message whose sender is still being asked for must not be judged by what the device holds after a restart.
  for _, uplink in ipairs(starts and self.account.power == "off" and self.inbox or {}) do
    uplink.stale = uplink.stale or not uplink.assigned
  end
  if starts and self.account.power == "off" then self.restarted = self.seq end
  self.account:follow_command(command, ss.now())
end

--- A message has turned out to be the device's.
---@param uplink UplinkMessage
function Device:note_own(uplink)
  self.heard, self.latest = true, uplink
  self.late_switch_off = uplink.stale and uplink.going_off and uplink or nil
  self:touch(uplink.conn)
end

---@param conn Connection whose sender would not say who it is
function Device:note_unidentified(conn)
  self.unidentified = conn.request
end

---@param imsi string
function Device:note_foreign(imsi)
  self.foreign_imsi = imsi
end

--- What has come so far is for no step. A message whose sender is still being asked for stays, so that a foreign UE is
--- still turned away.
function Device:forget_messages()
  self:discard(function(uplink) return uplink.conn.owner end)
  for _, uplink in ipairs(self.inbox) do uplink.stale = true end
  self.overflowed = false
end

--- A full inbox loses a message that needs no judging, if it has one.
---@param uplink UplinkMessage
function Device:enqueue(uplink)
  local inbox, spare = self.inbox, 1
  inbox[#inbox + 1] = uplink
  if #inbox <= KEPT then return end
  while inbox[spare] and not inbox[spare].needs_no_step do spare = spare + 1 end
  if not inbox[spare] then spare, self.overflowed = 1, true end
  table.remove(inbox, spare)
end

--- Takes out of the inbox what `unwanted` picks.
---@param unwanted fun(uplink: UplinkMessage): any
function Device:discard(unwanted)
  local kept = {}
  for _, uplink in ipairs(self.inbox) do
    if not unwanted(uplink) then kept[#kept + 1] = uplink end
  end
  self.inbox = kept
end

--- The open connection that the device has used last in a domain.
---@param domain "cs"|"ps"
---@return Connection?
function Device:connection(domain)
  local best
  for _, conn in ipairs(self.connections) do
    if conn.open and conn.owner == "device" and conn.domain == domain and conn.latest then
      if not best or conn.latest.seq > best.latest.seq then best = conn end
    end
  end
  return best
end

---@return Connection[]
function Device:releasable_connections()
  local found = {}
  for _, conn in ipairs(self.connections) do
    if conn.owner == "device" and conn.open and not conn.connectionless then found[#found + 1] = conn end
  end
  return found
end

--- The identities are in their text form.
---@return { heard: boolean, attached: boolean, connected: boolean, guti: string?, ptmsi: string?, tmsi: string? }
function Device:state()
  return { heard = self.heard == true, attached = self.attached, connected = #self:releasable_connections() > 0,
           guti = self.given.guti or nil, ptmsi = self.given.ptmsi or nil, tmsi = self.given.identity or nil }
end

---@return string
function Device:summary()
  if not self.heard then return "device not heard yet" end
  local parts = { self.attached and "attached" or "detached" }
  for _, field in ipairs { "guti", "ptmsi", "identity" } do
    if self.given[field] then parts[#parts + 1] = nas.name_of(self.given[field]) end
  end
  parts[#parts + 1] = #self:releasable_connections() > 0 and "connected" or "idle"
  return table.concat(parts, "  ")
end

--- Gives the device of the present context.
return context.part(new)
