--- Follows all that passes between the SS and the device, and knows from it what the device must hold. It takes no
--- part in the exchange and knows no case, so it is the same in a case, by hand and in a replay.
local Stored = require "rules.stored"
local attempts = require "rules.attempts"
local discriminators = require "discriminators"
local effects = require "rules.effects"
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local words = require "words"

--- The device is looking for a cell, and has not been heard since.
---@class Absence
---@field key "boot"|"reselection" the PIXIT that says how long that may take
---@field since Micros
---@field unhurried boolean? it has had reason to keep quiet, so its next message does not tell how fast it is

---@class Account
---@field stored Stored
---@field requests table<string, Request> by protocol
---@field bars Bar[]
---@field least_attempts integer
---@field most_attempts integer
---@field retry Retry?
---@field cells table<string, Cell>
---@field cell Cell? where it was last heard
---@field power "on"|"off"|nil as it was last set
---@field switch_offs integer how often it has been turned off
---@field button_pressed Micros? and no detach has come since
---@field owes_detach boolean? it was attached then, and had its cell
---@field unseen_off { tlli: integer? }? nothing has shown that the button worked; with the TLLI of an attach under way
---@field just_on boolean? it has sent nothing since it was switched on
---@field mode string? the last MMI action that set one
---@field absence Absence?
---@field slowest table<string, Micros> by PIXIT key, the longest absence that was seen
---@field switched Micros? when it was last switched on or off, if nothing has come since
---@field longest_lag Micros from that to its next message
---@field paged table<string, Micros> when each identity was last paged for a call
---@field used_signature boolean? in a detach at switch-off
---@field has_legacy_access boolean? it has said on LTE that it has GSM or UMTS too
---@field knows_sres boolean? it has answered a GSM challenge as the device file says
---@field knows_key boolean? it has accepted an AUTN, so the device file has the right K
---@field channel_request string? the octet of its last one
---@field same_requests integer how many in a row were that
---@field combined_in Cell? where it last made a combined request
---@field last_attach UplinkMessage?
---@field revision_level integer? of its classmark
---@field completed boolean? it has answered since the last accept
---@field in_transit table<integer, fun(air: Micros)> by ticket, what follows when the message has arrived
local Account = {}
Account.__index = Account

--- By MMI action. A device forgets without its SIM what it forgets without power (24.008 4.4.1, 24.301 5.3.2).
Account.POWER_AFTER = { switch_on = "on", insert_sim = "on", switch_off = "off", remove_power = "off",
                        remove_sim = "off" }

local NONE = Stored.NONE
local REQUEST_SECONDS = 15 -- after which a device no longer waits for its answer
local REQUESTS = { ATTACH_REQUEST = true, ROUTING_AREA_UPDATE_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true,
                   LOCATION_UPDATING_REQUEST = true, SERVICE_REQUEST = true, DETACH_REQUEST = true }
local COUNTED = { ATTACH_REQUEST = true, ROUTING_AREA_UPDATE_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true,
                  LOCATION_UPDATING_REQUEST = true }
local MOST_BARS = 10 -- what a device must have room for (24.008 4.4.1)

---@return Account
function Account.new()
  local self = setmetatable({ cells = {}, slowest = {}, switch_offs = 0, longest_lag = 0, same_requests = 0 }, Account)
  self:forget()
  return self
end

--- Something has happened that the SS cannot follow.
function Account:forget()
  self.stored, self.requests, self.bars, self.paged, self.in_transit = Stored.new(), {}, {}, {}, {}
  attempts.forget(self)
end

--- The item that says whether the device is attached for packet service on a radio access.
---@param rat string
---@return Slot
function Account.attachment(rat)
  return effects.REGISTRATION[rats[rat].packet_protocol].attached
end

--- The network operation mode of a message's cell, if it is known. The SS sets that of its own GSM cells. Of another
--- it knows only what the device has shown by a combined request.
---@param uplink UplinkMessage
---@return integer?
function Account:operation_mode(uplink)
  local cell, rat = uplink.cell, rats[uplink.conn.rat]
  return cell and (rat.gb_mode and cell.nmo or rat.iu_mode and cell == self.combined_in and 1) or nil
end

--- Does it ask for circuit-switched service too?
---@param uplink UplinkMessage
---@return boolean
function Account.is_combined(uplink)
  local kind = uplink.fields.attach_type or uplink.fields.update_type
  return kind ~= nil and (kind:sub(1, 8) == "combined" or kind == "while-imsi-attached")
end

---@param slot Slot
---@param value string?
---@param why string
---@param air Micros
---@param doubtful any
function Account:set(slot, value, why, air, doubtful)
  self.stored:apply({ { slot = slot, value = value, doubtful = doubtful } }, true, why, air)
end

--- Counts CHANNEL REQUESTs that are the same, even for a message that is not judged.
---@param uplink UplinkMessage
function Account:count(uplink)
  local octet = rats[uplink.conn.rat].gb_mode and uplink.opens and uplink.opens.cause == "one-phase-packet-access" and
    uplink.opens.octets
  if not octet then return end
  self.channel_request, self.same_requests = octet, octet == self.channel_request and self.same_requests + 1 or 1
end

--- Comes before the rules: what the device must have done before it sent this.
---@param uplink UplinkMessage
function Account:anticipate(uplink)
  local before, cell = self.cell, uplink.cell
  if before and cell and before.rat ~= cell.rat then self:forget() end -- identities and keys may be mapped
  local request = self.requests[uplink.protocol]
  if request and COUNTED[request.uplink.name] and COUNTED[uplink.name] then
    self.requests[uplink.protocol] = nil
    uplink.transmissions = attempts.supersede(self, request, uplink)
  elseif uplink.after_failed_access and COUNTED[uplink.name] then -- 24.008 4.7.3.1.5 b: that may have been an attempt
    local lost = { uplink = uplink, combined = Account.is_combined(uplink) }
    attempts.fail(self, lost, { sure = false, air = uplink.began })
  end
end

---@param uplink UplinkMessage
function Account:follow_detach(uplink)
  local fields, going_off, why = uplink.fields, uplink.fields.power_off == "yes", "its own " .. uplink.label
  if uplink.protocol == "MM" or fields.detach_type == "imsi" or fields.detach_type == "combined" then
    self:set("cs_attached", "no", why, uplink.air)
  end
  if uplink.protocol ~= "MM" then
    local attached = Account.attachment(uplink.conn.rat)
    if fields.detach_type ~= "imsi" then self:set(attached, "no", why, uplink.air, not going_off) end
    self:set("signature", NONE, why, uplink.air, true)
    self.used_signature = going_off and fields.signature ~= nil
  end
  self.button_pressed, self.owes_detach = nil, nil
end

local ONLY_WHILE_ATTACHED = { ROUTING_AREA_UPDATE_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true,
                              SERVICE_REQUEST = true, DETACH_REQUEST = true }

--- Is this first message since a switch-on one that goes on from before the switch-off?
---@param uplink UplinkMessage
---@return boolean
function Account:shows_no_restart(uplink)
  if not self.unseen_off or self.power ~= "on" or uplink.stale then return false end
  local same_attach = uplink.fields.identity == settings.imsi and uplink.tlli ~= nil and
    uplink.tlli == self.unseen_off.tlli
  return same_attach or ONLY_WHILE_ATTACHED[uplink.name] == true
end

--- Comes after the rules.
---@param uplink UplinkMessage
function Account:follow_uplink(uplink)
  local absence, exchange = self.absence, uplink.answers
  if absence and not absence.unhurried and not uplink.stale then
    self.slowest[absence.key] = math.max(self.slowest[absence.key] or 0, uplink.began - absence.since)
  end
  if not uplink.stale then self.absence = nil end
  if self.switched then self.longest_lag = math.max(self.longest_lag, uplink.began - self.switched) end
  self.switched = nil
  if self.power == "on" or uplink.fields.power_off == "yes" then self.unseen_off = nil end
  self.cell = uplink.cell or self.cell
  local protocol = uplink.protocol or discriminators.protocol(uplink.octets)
  if protocol == "SM" or protocol == "ESM" and not exchange then self:set("sessions", nil, "", uplink.air) end
  if uplink.malformed or not uplink.name then return end

  for field, slot in pairs(shown.SLOTS[uplink.key] or words.EMPTY) do
    local value = shown.value(uplink, field)
    if value and not uplink.broke_rule then self.stored:shown(slot, value) end
  end
  if exchange and exchange.confirm and exchange.answer == uplink.key then
    exchange.confirm(uplink.air)
    self.completed = true
    self.knows_key = self.knows_key or exchange.message.fields.autn ~= nil and rats[uplink.conn.rat].has_radio_security
  end
  if uplink.name == "DETACH_REQUEST" or uplink.name == "IMSI_DETACH_INDICATION" then self:follow_detach(uplink) end
  if REQUESTS[uplink.name] then
    self.requests[uplink.protocol] = { uplink = uplink, combined = Account.is_combined(uplink),
                                     transmissions = (uplink.transmissions or 0) + 1 }
    self.retry, self.just_on = nil, self.just_on and uplink.stale
  end
  if Account.is_combined(uplink) then self.combined_in = uplink.cell end
  if uplink.name == "ATTACH_REQUEST" then
    self.last_attach = uplink
    self:set(Account.attachment(uplink.conn.rat), "no", uplink.label, uplink.air)
  end
end

--- The device is known to have taken a message.
---@param message table
---@param effect Effect
---@param request Request?
---@param air Micros
function Account:confirm(message, effect, request, air)
  local cause = message.cause
  local why = cause and ("%s with cause %s"):format(message.label, cause) or message.label
  self.stored:apply(effect, true, why, air)
  for _, change in ipairs(effect) do
    local belief = self.stored.beliefs[change.slot]
    if belief and not change.doubtful then belief.by_network = true end
  end
  local aborted = message.name == "DETACH_REQUEST" and message.fields.detach_type ~= "imsi" -- 24.008 4.7.5.1.5 g
  if aborted then self.requests[message.protocol] = nil end
  if effect.bar then
    effect.bar.why, effect.bar.since = why, air
    table.insert(self.bars, effect.bar)
    if #self.bars > MOST_BARS then table.remove(self.bars, 1) end
  end
  if effect.failure then
    attempts.fail(self, request, { sure = true, air = air, cause = effect.failure, after = message.label })
  elseif message.name == "ATTACH_ACCEPT" then
    attempts.reset(self)
  elseif effect.bar or effect.unsettles then
    attempts.forget(self)
  end
end

--- Without security a device takes only rejects and the like (24.008 4.1.1.1.1, 24.301 4.4.4.2).
local function may_be_ignored(message, conn)
  local heeded = message.last_word == "REJECT" or message.name == "DETACH_ACCEPT"
  return rats[conn.rat].has_radio_security and not conn.secured and not heeded
end

--- What a message changes is possible from now on, and certain when it has been answered, or else has arrived.
---@param message table as nas.decode gives it, with its key
---@param event table
---@param conn Connection
---@param exchange Exchange? if the device must answer
function Account:follow_downlink(message, event, conn, exchange)
  if message.malformed and not message.treatable then return self:forget() end
  if message.unknown or message.protocol == "ESM" and not exchange then self:set("sessions", nil, "", event.air) end
  local effect = effects.of(message, self, conn)
  if not effect or exchange and exchange.flawed then return end
  if message.last_word == "ACCEPT" then self.bars, self.completed = {}, false end -- 24.008 4.4.4.6, 4.7.3.1.3
  self.stored:apply(effect, false, message.label, event.air)

  local request = self.requests[message.protocol]
  local is_answer = request and request.uplink.name == effect.ends
  if is_answer then self.requests[message.protocol] = nil end
  local awaited = is_answer and event.air - request.uplink.air < settings.device_time(REQUEST_SECONDS)
  local function confirm(air) self:confirm(message, effect, request, air) end
  if exchange then
    function exchange.confirm(air)
      confirm(air)
      local attached = self.stored.beliefs[Account.attachment(conn.rat)]
      if attached and attached.since == air then attached.acknowledged = true end
    end
  elseif (awaited or not effect.ends) and not may_be_ignored(message, conn) and event.ticket then
    local function doubt(air)
      if effect.failure then attempts.fail(self, request, { sure = false, air = air, cause = effect.failure }) end
    end
    self.in_transit[event.ticket] = function(outcome) (outcome.ok and confirm or doubt)(outcome.air) end
  elseif is_answer then
    attempts.fail(self, request, { sure = false, air = event.air, cause = effect.failure })
  end
end

--- A connection that ends under a request makes that a failed attempt.
---@param conn Connection
---@param event table
function Account:follow_release(conn, event)
  for protocol, request in pairs(self.requests) do
    if request.uplink.conn == conn then
      self.requests[protocol] = nil
      -- When the device's side ends it, the SS may hear of that much later.
      local after = event.direction == "dl" and event.air - request.uplink.air < settings.device_time(1) and
        "the release"
      if COUNTED[request.uplink.name] then
        attempts.fail(self, request, { sure = true, air = conn.release_began or event.air, after = after or nil })
      end
    end
  end
end

--- A packet page with the IMSI makes the device start afresh (24.008 4.7.9.1.2, 24.301 5.6.2.2.2).
---@param event table
function Account:follow_page(event)
  if event.domain == "cs" then
    self.paged[event.value or ""] = event.air
  elseif event.value == settings.imsi then
    self.stored:apply(effects.erase({}, rats.of(event).packet_protocol, true), true, "a page", event.air)
  end
end

---@param action "switch_off"|"remove_power"|"remove_sim"
---@param air Micros
function Account:turn_off(action, air)
  local cell, stored = self.cell, self.stored
  if action == "switch_off" and self.power ~= "off" then
    self.button_pressed, self.unseen_off = air, { tlli = self.requests.GMM and self.requests.GMM.uplink.tlli }
    self.owes_detach = cell and self:is_on_the_air(cell) and stored:only(Account.attachment(cell.rat)) == "yes"
    -- It may count a detach that it could not send as made.
    if not self.owes_detach then self:set("signature", NONE, "switch-off", air, true) end
  elseif action == "remove_sim" then
    self:set("signature", NONE, "removal of the SIM", air, true)
  elseif action == "remove_power" then
    -- 24.301 4.4.2.1, annex C: what the USIM has while the device is attached is not up to date.
    stored:apply({ { slot = "ksi", value = NONE, doubtful = true }, { slot = "guti" }, { slot = "last_tai" } }, true,
      "power removal", air)
  end
  self.power, self.switch_offs, self.absence = "off", self.switch_offs + 1, nil
  self.bars, self.requests = {}, {}
  attempts.forget(self)
end

---@param air Micros
function Account:turn_on(air)
  if self.power == "on" then return end
  self.absence = { key = "boot", since = air }
  if self.power == "off" then
    for _, registration in pairs(effects.REGISTRATION) do self:set(registration.attached, "no", "switch-off", air) end
    if self.used_signature then self:set("signature", NONE, "its own detach", air) end -- 24.008 4.7.1.3
    attempts.reset(self)
    self.just_on = true
  end
  self.power, self.requests, self.button_pressed, self.used_signature = "on", {}, nil, nil
end

---@param cell Cell
---@return boolean
function Account:is_on_the_air(cell)
  local now = self.cells[cell.name]
  return now ~= nil and now.on == true and now.area == cell.area and now.rat == cell.rat
end

--- The SS begins to do something.
---@param command table
---@param air Micros
function Account:follow_command(command, air)
  local action = command.kind == "mmi" and command.action
  if command.kind == "cell" then
    self.cells[command.cell.name] = command.cell
  elseif Account.POWER_AFTER[action] == "off" then
    self:turn_off(action, air)
    self.switched = air
  elseif Account.POWER_AFTER[action] then
    self:turn_on(air)
    self.switched = air
  elseif action and action ~= "ask" then
    self.mode, self.retry = action:sub(1, 4) == "mode" and action or self.mode, nil
    if self.absence then self.absence.unhurried = true end
    if action == "select_plmn" then self.bars = {} end -- 24.008 4.2.1.2, 24.301 5.3.2: the user's choice is tried
  end
end

--- The SS has finished it. `command` is nil for what was done by hand in a recording.
---@param command table?
---@param outcome table
function Account:follow_outcome(command, outcome)
  local ticket = outcome.ticket or 0
  local arrived = self.in_transit[ticket]
  self.in_transit[ticket] = nil
  if arrived then return arrived(outcome) end
  if not command or not outcome.ok then return end
  if Account.POWER_AFTER[command.action] == "on" and self.absence then self.absence.since = outcome.air end
  if command.kind == "mmi" and self.switched then self.switched = outcome.air end
  if command.kind ~= "cell" then return end
  command.cell.since = outcome.air
  if self.power == "off" then return end
  -- In another cell a device may try again at once, and in another area it counts afresh.
  for protocol, request in pairs(self.requests) do
    local uplink = request.uplink
    local goes_on = uplink.conn.open and not uplink.conn.connectionless and uplink.cell and
      self:is_on_the_air(uplink.cell)
    if COUNTED[uplink.name] and not goes_on then attempts.fail(self, request, { sure = false, air = outcome.air }) end
    self.requests[protocol] = goes_on and request or nil
  end
  self.least_attempts, self.retry = 0, nil
  if self.cell and not self:is_on_the_air(self.cell) then
    self.absence = { key = "reselection", since = outcome.air }
  end
end

return Account
