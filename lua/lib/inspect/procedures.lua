--- The attaches, updates and detaches of a device in a capture: how each ended, how long it took, and how long the
--- device had waited after the one before.
local retries = require "prompt.retries"
local settings = require "settings"

---@class Procedure
---@field kind "procedure"
---@field name string
---@field protocol string
---@field packet integer
---@field air Micros
---@field conn integer?
---@field type string?
---@field outcome "accepted"|"rejected"|"sent"|"unanswered"|"ciphered"|nil
---@field cause integer?
---@field duration Micros?
---@field retry Retried?
---@field hidden boolean? a ciphered message has come since, which may be its answer
---@field before_gap boolean?
---@field text string?

---@class Procedures
---@field open table<string, Procedure> by protocol, or for the network's detach by "network"
---@field report fun(procedure: Procedure)
local Procedures = {}
Procedures.__index = Procedures

local REQUESTS = {
  ATTACH_REQUEST = "attach", LOCATION_UPDATING_REQUEST = "location update", DETACH_REQUEST = "detach",
  ROUTING_AREA_UPDATE_REQUEST = "routing area update", TRACKING_AREA_UPDATE_REQUEST = "tracking area update",
  IMSI_DETACH_INDICATION = "IMSI detach",
}

--- By message, its outcome and the procedure that it ends; any, if it names none.
local ANSWERS = { AUTHENTICATION_REJECT = { "rejected" }, AUTHENTICATION_AND_CIPHERING_REJECT = { "rejected" } }
for request, name in pairs(REQUESTS) do
  ANSWERS[string.gsub(request, "REQUEST$", "ACCEPT")] = { "accepted", name }
  ANSWERS[string.gsub(request, "REQUEST$", "REJECT")] = { "rejected", name }
end

local GUARD_SECONDS = 15 -- the shortest timer of an attach or an update
--- After so long an answer may be to a request that was not seen. NB-IoT waits 240 s more (24.301 4.7).
local PATIENCE_SECONDS = { MM = 30, GMM = 30, EMM = 270 }
local SLOTS = { "MM", "GMM", "EMM", "network" }
local WORDING = { unanswered = "no answer seen", ciphered = "the answer is ciphered", sent = "needs no answer" }

---@param report fun(procedure: Procedure)
---@return Procedures
function Procedures.new(report)
  return setmetatable({ open = {}, report = report }, Procedures)
end

local function worded(procedure, detail)
  local retry = procedure.retry
  return ("%s %s%s: %s%s%s%s"):format(procedure.protocol, procedure.name,
    procedure.type and " (" .. procedure.type .. ")" or "", WORDING[procedure.outcome] or procedure.outcome,
    detail or "", procedure.duration and (" after %.2f s"):format(procedure.duration / 1e6) or "",
    retry and ("; it came %.1f s after %s: %s"):format(retry.seconds, retry.after, retry.fit) or "")
end

local function close(self, slot, outcome, air, detail)
  local procedure = self.open[slot]
  if not procedure then return end
  self.open[slot] = nil
  procedure.outcome = outcome == "unanswered" and procedure.hidden and "ciphered" or outcome
  procedure.duration = air and procedure.outcome ~= "ciphered" and math.max(air - procedure.air, 0) or nil
  procedure.text = worded(procedure, detail)
  self.report(procedure)
end

local function begin(self, slot, name, message, event)
  close(self, slot, "unanswered")
  local fields = message.fields
  self.open[slot] = { kind = "procedure", name = name, protocol = message.protocol, packet = event.seq, air = event.air,
                      conn = event.conn, type = fields.attach_type or fields.update_type or fields.detach_type }
  return self.open[slot]
end

---@param uplink UplinkMessage
---@param event table
function Procedures:uplink(uplink, event)
  if uplink.name == "DETACH_ACCEPT" then return close(self, "network", "accepted", event.air) end
  local name = REQUESTS[uplink.name]
  if not name then return end
  local procedure = begin(self, uplink.protocol, name, uplink, event)
  if not uplink.going_off then
    procedure.retry = retries.measure(uplink)
    return
  end
  procedure.type = procedure.type and procedure.type .. ", switch-off"
  close(self, uplink.protocol, "sent")
  retries.forget()
end

---@param message table
---@param event table
function Procedures:downlink(message, event)
  local slot, answer = message.protocol, ANSWERS[message.name]
  retries.sent(event)
  if message.name == "DETACH_REQUEST" then
    begin(self, "network", "detach by the network", message, event).cause = message.cause
  end
  local procedure = answer and self.open[slot]
  if not answer or not procedure and not answer[2] then return end
  local may_be_anothers = procedure and (procedure.before_gap or event.witness == "message") and
    math.abs(event.air - procedure.air) > settings.device_time(PATIENCE_SECONDS[slot])
  local has_request = procedure and procedure.name == (answer[2] or procedure.name) and not may_be_anothers
  if not has_request and not answer[2] then return end
  if not has_request then
    if answer[1] == "accepted" and self.last_accept == event.octets and not procedure then return end -- sent again
    procedure = begin(self, slot, answer[2], { protocol = slot, fields = {} }, event)
  end
  self.last_accept, procedure.cause = event.octets, message.cause
  local reason = not answer[2] and " by " .. message.label or message.cause and " with " .. message.shown.cause or ""
  if not has_request then reason = reason .. ", its request not seen" end
  close(self, slot, answer[1], has_request and event.air or nil, reason)
end

function Procedures:ciphered()
  for _, procedure in pairs(self.open) do procedure.hidden = true end
  retries.forget()
end

---@param event table
function Procedures:release(event)
  retries.connection_ended(event.domain, event.air)
  for _, slot in ipairs(SLOTS) do
    local procedure = self.open[slot]
    if procedure and procedure.conn == event.conn then
      local in_time = not procedure.hidden and event.air - procedure.air < settings.device_time(GUARD_SECONDS)
      if in_time and slot ~= "network" and procedure.name ~= "detach" then retries.released(slot, event.air) end
      close(self, slot, "unanswered", event.air, not procedure.hidden and ", released" or nil)
    end
  end
end

function Procedures:gap()
  for _, procedure in pairs(self.open) do procedure.before_gap = true end
  retries.forget()
end

--- At a switch-off, or at the end.
function Procedures:give_up()
  for _, slot in ipairs(SLOTS) do close(self, slot, "unanswered") end
  retries.forget()
end

return Procedures
