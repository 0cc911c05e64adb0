--- Takes one device of a capture through the account and the general rules, as network/default_handler.lua takes the
--- device of a run. It stands in for what the SS would know by its own doing, and forgets at every gap.
local Account = require "rules.account"
local Procedures = require "inspect.procedures"
local areas = require "areas"
local attempts = require "rules.attempts"
local book = require "rules.book"
local context = require "run.context"
local device = require "run.device"
local exchanges = require "network.exchanges"
local nas = require "nas"
local notes = require "inspect.notes"
local proof = require "inspect.proof"
local rats = require "rats"
local retries = require "prompt.retries"
local scrutiny = require "rules.scrutiny"
local settings = require "settings"
local words = require "words"

---@class Observer
---@field context Context
---@field described { pics: table, time_scale: number, by_operator: boolean }
---@field imsi string
---@field report fun(remark: table)
---@field procedures Procedures
---@field rat string? of its last message
---@field unnamed table<string, Cell> by domain, a cell that is known by its area alone
---@field in_transit { ticket: integer, type: string }[]
---@field protection string? of the SS's next message
local Observer = {}
Observer.__index = Observer

local MOST_CONNECTIONS, MOST_ACCESSES, MOST_IN_TRANSIT, MOST_OPENINGS = 4, 16, 8, 16
local PAGE_MEMORY, TOGETHER = settings.micros(600), settings.micros(1)
local SECURITY_MODE_COMPLETE = "075e"
local NOT_SEEN = { label = "a message that was not seen", fields = {}, seq = 0 }
local ANY_COUNT = 256 -- for a security mode whose keys may be new or old
local LATER_CAUSES = { unknown = true, spare = true } -- of a release after the texts
local NOT_FOR_THIS_CSG, DEALS_WITH_CSG = 25, { MM = true, GMM = true, EMM = true }
local UNKNOWN_IMSI = "imsi:"
--- In a run it is the step that fails such a message.
local WELL_FORMED = { name = "well-formed", clause = "24.008 9, 10; 24.301 8, 9" }

--- Only our own trace has requests that must be tied to Iuh by their time.
local NO_TAP = { pair = function() end, hear = function() return true end, prompt_for = function() return 1 end }

local function trim(list, most)
  return #list > most and table.remove(list, 1) or nil
end

--- Few messages are ever complained of, so the forms for people are made when they are asked for.
local in_hand
local SHOWN = setmetatable({}, { __index = function(_, field)
  return nas.decode(in_hand.octets, in_hand.direction).shown[field]
end })

local function decode(event)
  in_hand = event
  event.decoded = exchanges.decode(event.octets, event.direction, true)
  event.decoded.shown = SHOWN
  return event.decoded
end

local function begin(self)
  self.context, self.unnamed, self.in_transit, self.rat, self.protection = { name = "" }, {}, {}, nil, nil
  context.switch(self.context)
end

---@param described table
---@param report fun(remark: table)
---@return Observer
function Observer.new(described, report)
  local self = setmetatable({ described = described, imsi = UNKNOWN_IMSI, report = report }, Observer)
  self.procedures = Procedures.new(report)
  begin(self)
  device().tap = NO_TAP
  return self
end

local FORGOTTEN = { "request", "sequence", "protected", "secured", "before_command", "access", "tbf_tlli",
                    "suspension_due", "suspended_first", "awaits_release", "exchanged_securely", "keeps_keys" }

local function forget_connection(conn)
  conn.exchanges, conn.first, conn.latest, conn.numbered, conn.classmark_sent = {}, NOT_SEEN, NOT_SEEN, false, true
  for index = 1, #FORGOTTEN do conn[FORGOTTEN[index]] = nil end
  conn.enquired, conn.new_context = true, ANY_COUNT
end

local function forget(self)
  local seen = device()
  seen.account, seen.accesses, seen.tap, self.in_transit, self.protection = Account.new(), {}, NO_TAP, {}, nil
  for _, conn in ipairs(seen.connections) do forget_connection(conn) end
  self.procedures:gap()
end

--- A device has one connection in a domain, so a new one tells that the last has ended.
local function connection(event, uplink)
  local seen = device()
  local conn = seen.by_id[event.conn]
  if conn then return conn end
  conn = seen:connection_of(event, uplink)
  conn.owner, conn.enquired = "device", event.witness ~= "all" -- what another cell allows is not known
  if event.joined_late then forget_connection(conn) end
  for _, other in ipairs(seen.connections) do
    if other ~= conn and other.domain == conn.domain and not other.connectionless then other.open = false end
  end
  if #seen.connections > MOST_CONNECTIONS then
    local oldest = 1
    for index, other in ipairs(seen.connections) do
      if other ~= conn and other.active < seen.connections[oldest].active then oldest = index end
    end
    seen.by_id[table.remove(seen.connections, oldest).id] = nil
  end
  conn.beside = nil
  if seen.tap ~= NO_TAP then trim(seen.tap.openings, MOST_OPENINGS) end
  return conn
end

--- The one cell of the SS's that has the area; one that is on goes before those that are off.
local function cell_with(cells, rat, area)
  local found, count = nil, 0
  for _, cell in pairs(cells) do
    if cell.rat == rat and (cell.area == area or areas.location(cell.area) == area) then
      if not found or cell.on and not found.on then found, count = cell, 0 end
      if found.on == cell.on then count = count + 1 end
    end
  end
  return count == 1 and found or nil
end

local function place(self, uplink, event)
  local account, area = device().account, event.area
  uplink.cell = uplink.cell or area and cell_with(account.cells, event.rat, area) or nil
  if not uplink.cell and area then
    local last = self.unnamed[event.domain]
    uplink.cell = last and last.area == area and last or { name = "?", rat = event.rat, area = area, on = true }
    self.unnamed[event.domain] = uplink.cell
  end
  if not uplink.cell then account.cell = nil end
end

local function remark(self, kind, rule, text, event, waiver)
  self.report { kind = waiver and "waived" or kind, rule = rule.name, clause = rule.clause, packet = event.seq,
                air = event.air, text = text, waiver = waiver and settings.waivers[waiver] }
end

--- What contradicts the account and is not proved may as well show a gap, so the account begins afresh.
local function judge_for(self, event)
  return function(breach, uplink)
    local rule, account = breach.rule, device().account
    if event.witness ~= "all" and proof.has_lawful_reading(rule, uplink, event, account) then return end
    local proved = event.witness == "all" and breach.complaint or proof.of(rule, uplink, event)
    remark(self, proved and "finding" or "doubt", rule, proved or breach.complaint, event, breach.waiver)
    if proved then return end
    account:forget()
    account.last_attach, account.revision_level, account.has_legacy_access = nil, nil, nil
  end
end

local function judge_flaw(self, uplink, event)
  local name, waived = book.waiver_of_flaw(uplink)
  remark(self, "finding", book.IE_LENGTH, ("a malformed %s: %s"):format(uplink.label, uplink.flaw), event,
    waived and name or nil)
end

--- A log may have cut a message short, or its owner may have changed the digits that name the phone.
local function judge_form(self, uplink, event)
  remark(self, event.witness == "message" and "doubt" or "finding", WELL_FORMED,
    ("a malformed %s: %s"):format(uplink.def and uplink.label or "message", uplink.malformed), event)
end

--- A message that cannot be read may have changed anything, but its header counts.
local function hide(self, event, conn)
  event.octets = ""
  event.decoded = { key = "?", label = "a ciphered message", fields = {}, shown = {} }
  conn.exchanges, conn.new_context = {}, ANY_COUNT
  device().account:forget()
  self.procedures:ciphered()
end

local function completes_security(event, conn)
  local exchange = event.header == exchanges.NEW_CONTEXT and conn and conn.exchanges[#conn.exchanges]
  if not exchange or exchange.answer ~= "EMM.SECURITY_MODE_COMPLETE" then return false end
  exchange.message.fields.imeisv_request, event.octets = nil, SECURITY_MODE_COMPLETE
  return true
end

local function learn_imsi(self, message, event)
  local identity = message.fields.identity
  if identity and event.witness ~= "all" and identity:sub(1, #UNKNOWN_IMSI) == UNKNOWN_IMSI then
    self.imsi, settings.imsi = identity, identity
  end
end

--- What a case hears before it has switched the device on is left over from the case before, as is a late switch-off
--- from the preamble.
local function is_left_over(uplink, seen)
  local run, account = context.run(), seen.account
  if not run then return false end
  local is_preambles = (run.switch_offs or account.switch_offs) == account.switch_offs
  return not seen.switched_on or uplink.going_off and account.power == "on" and account.just_on and is_preambles
end

local function on_uplink(self, event)
  local seen = device()
  local hidden = event.unreadable and not completes_security(event, seen.by_id[event.conn])
  local conn = connection(event, not hidden and decode(event) or nil)
  if hidden then hide(self, event, conn) end
  local uplink = seen:hear(event)
  learn_imsi(self, uplink, event)
  if event.stripped and uplink.key == "EMM.SERVICE_REQUEST" then uplink.fields.ksi = nil end -- it is in the header
  if uplink.opens then uplink.opens.uplinks = {} end
  place(self, uplink, event)
  uplink.repeated, uplink.stale = exchanges.is_repeat(uplink), is_left_over(uplink, seen) or nil
  if not uplink.repeated and exchanges.is_request(uplink) then conn.request = uplink end
  conn.first, conn.latest = conn.first or uplink, uplink
  seen:note_own(uplink)
  if uplink.flaw and not uplink.repeated and not uplink.stale then judge_flaw(self, uplink, event) end
  if uplink.malformed and not uplink.repeated and not uplink.stale then judge_form(self, uplink, event) end
  scrutiny.message(uplink, judge_for(self, event))
  if not uplink.repeated then self.procedures:uplink(uplink, event) end
  if uplink.going_off and event.witness ~= "all" then -- the sign of a switch-off, which lifts the bars
    seen.account.bars = {}
    attempts.forget(seen.account)
  end
  uplink.answers = nil -- or each request would keep the one before in memory
end

--- What a device must not act on (24.008 4.1.1.1.1, 8.5; 24.301 4.4.4.2, 7.5) ends no procedure.
local function is_discarded(message, event, conn)
  if message.malformed and not message.treatable then return true end
  local needs_protection = message.cause == NOT_FOR_THIS_CSG and DEALS_WITH_CSG[message.protocol]
  if rats[conn.rat].has_emm then return not event.integrity and (needs_protection or conn.exchanged_securely) end
  return needs_protection and not conn.secured and conn.first ~= NOT_SEEN
end

local function on_downlink(self, event)
  local seen, conn, protection = device(), connection(event), self.protection
  self.protection = nil
  if event.unreadable then return hide(self, event, conn) end
  local message = decode(event)
  learn_imsi(self, message, event)
  if message.name == "CHANNEL_RELEASE" and conn.suspension_due then scrutiny.release(conn, judge_for(self, event)) end
  if event.witness ~= "all" then conn.new_context = conn.new_context or ANY_COUNT end
  event.ticket = event.seq
  seen:hear(event, { protection = protection or rats[conn.rat].has_emm and not event.integrity and "none" or nil })
  if event.witness ~= "all" then
    seen.account:follow_outcome(nil, { ticket = event.ticket, ok = true, air = event.air })
  elseif seen.account.in_transit[event.ticket] then
    table.insert(self.in_transit, { ticket = event.ticket, type = event.octets:sub(1, 4) })
    local dropped = trim(self.in_transit, MOST_IN_TRANSIT)
    if dropped then seen.account.in_transit[dropped.ticket] = nil end
  end
  if next(seen.holders) then seen.holders = {} end
  if not is_discarded(message, event, conn) then self.procedures:downlink(message, event) end
end

local function on_message(self, event)
  if self.rat and self.rat ~= event.rat or event.for_5g then -- identities and keys may be mapped
    device().account:forget()
    retries.forget()
  end
  if event.for_5g then return end
  self.rat = event.rat
  return (event.direction == "ul" and on_uplink or on_downlink)(self, event)
end

local function is_cell(values)
  return type(values.name) == "string" and #values.name == 1 and rats[values.rat] and type(values.area) == "string" and
    areas.location(values.area) and values.nmo and values.t3212
end

local function on_arrival(self, values, outcome)
  for index, sent in ipairs(self.in_transit) do
    if sent.type == values.type then
      outcome.ticket = table.remove(self.in_transit, index).ticket
      return device().account:follow_outcome(nil, outcome)
    end
  end
end

local function on_cell_switched(_, values, outcome)
  local cell = is_cell(values) and device().account.cells[values.name]
  if not cell then return end
  cell.on, cell.area = values.on, values.area
  device().account:follow_outcome({ kind = "cell", cell = cell }, outcome)
end

local function on_mmi_done(_, values, outcome)
  device().account:follow_outcome({ kind = "mmi", action = values.action }, outcome)
end

---@type table<string, fun(self: Observer, values: table, outcome: { air: Micros, ok: boolean })>
local NOTES = {
  trace = function(self, values)
    self.procedures:give_up()
    begin(self)
    self.imsi = UNKNOWN_IMSI .. tostring(values.imsi)
    self.described = { pics = words.merged(self.described.pics, values), by_operator = values.by_operator,
                       time_scale = (values.time_scale or 0) > 0 and math.min(values.time_scale, 1000) or 1 }
  end,
  case = function(self, values)
    self.context.run = { case = { scope = { expects_emergency = values.emergency } }, in_preamble = true, step = {},
                         observe = function() end }
  end,
  steps = function(self)
    if self.context.run then self.context.run.switch_offs = device().account.switch_offs end
  end,
  cell = function(_, values)
    if is_cell(values) then device():command { kind = "cell", cell = values } end
    retries.forget()
  end,
  mmi = function(self, values)
    device():command { kind = "mmi", action = tostring(values.action) }
    if Account.POWER_AFTER[values.action] == "off" then self.procedures:give_up() end
    retries.forget()
  end,
  send = function(self, values) self.protection = values.protection end,
  ["cell-done"] = on_cell_switched, ["cell-failed"] = on_cell_switched, ["mmi-done"] = on_mmi_done,
  ["send-done"] = on_arrival, ["send-failed"] = on_arrival,
  ["mmi-failed"] = forget, -- what state the device is in is anybody's guess
}

--- The tap has the requests of all phones, but the connections of the others are not this observer's. So of two that
--- come together and name different identities, it cannot be said which is the device's.
local function blur_rivals(requests)
  local earlier, later = requests[#requests - 1], requests[#requests]
  if not earlier or later.air - earlier.air > TOGETHER or earlier.identity == later.identity then return end
  earlier.identity, earlier.cause, later.identity, later.cause = nil, nil, nil, nil
end

---@type table<string, fun(self: Observer, event: table)>
local HANDLERS = {
  message = on_message,
  access = function(_, event)
    local seen = device()
    if event.witness ~= "all" and LATER_CAUSES[event.value] then event.value = nil end
    seen:hear(event)
    trim(seen.accesses, MOST_ACCESSES)
    if seen.tap == NO_TAP then return end
    trim(seen.tap.requests, MOST_OPENINGS)
    blur_rivals(seen.tap.requests)
  end,
  ["data-block"] = function(_, event)
    connection(event)
    device():hear(event)
    trim(device().accesses, MOST_ACCESSES)
  end,
  frame = function(self, event)
    connection(event)
    event.kind = "signal"
    local frame = device():hear(event)
    device().frames = {}
    place(self, frame, event)
    if not is_left_over(frame, device()) then scrutiny.other(frame, judge_for(self, event)) end
  end,
  signal = function(_, event)
    local conn = device().by_id[event.conn]
    if conn then conn.tbf_tlli = nil end
  end,
  undelivered = function(_, event)
    connection(event).exchanges = {}
    device().account:forget()
  end,
  secured = function(_, event)
    local conn = connection(event)
    conn.secured, conn.has_context = true, true
  end,
  page = function(_, event)
    local paged = device().account.paged
    for identity, air in pairs(paged) do
      if math.abs(event.air - air) > PAGE_MEMORY then paged[identity] = nil end
    end
    device():hear(event)
  end,
  release = function(self, event)
    local seen = device()
    local conn = seen.by_id[event.conn]
    self.procedures:release(event)
    seen:hear(event)
    if not conn or event.witness == "all" then return end
    forget_connection(conn) -- of a thousand devices, each keeps as little as it can
    seen.accesses, seen.latest, conn.opened, conn.released = {}, nil, nil, nil
  end,
  note = function(self, event)
    local word, values = notes.read(event.text)
    if NOTES[word] then NOTES[word](self, values, { air = event.air, ok = word:sub(-5) == "-done" }) end
  end,
}

--- Makes it the device that the rules are about.
function Observer:resume()
  local described = self.described
  context.switch(self.context)
  settings.imsi, settings.pics = self.imsi, described.pics
  settings.time_scale, settings.by_operator = described.time_scale, described.by_operator
end

---@param event table as of a run, with what lua/inspector.c adds
function Observer:hear(event)
  if event.imsi and self.imsi == UNKNOWN_IMSI then self.imsi = UNKNOWN_IMSI .. event.imsi end
  self:resume()
  if event.after_gap then forget(self) end
  HANDLERS[event.kind](self, event)
end

function Observer:finish()
  self:resume()
  self.procedures:give_up()
end

return Observer
