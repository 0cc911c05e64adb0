--- Ties what the RRC tap has heard to the connections on Iuh, as they come. Iuh does not say which RRC CONNECTION
--- REQUEST led to a connection, and a tap may be late, so a request counts at once only while the tap has been ahead of
--- every connection by much the same time. The rest is left to run/late_tap.lua.
local context = require "run.context"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"

local raw = rawget(_G, "SETTINGS") --[[@as table<string, string>]]

--- A connection that needs a request.
---@class Opening
---@field conn Connection
---@field label string? the step that ran when it came
---@field lead Micros? by how much its request came before it, if one did
---@field inherited boolean? it may have been open before the run, and so have no request in it
---@field stored Stored the identities that the device held then

---@class Tap
---@field began Micros
---@field requests Access[]
---@field openings Opening[]
---@field heard integer how many requests have come, with their repeats
---@field overflowed boolean?
local Tap = {
  SETUP = settings.micros(5), -- at most, from RRC CONNECTION REQUEST to the first message on Iuh
  --- How many connections in step with the tap rule out that it is a whole connection behind.
  CONVINCING = 3,
  --- For how long a request is awaited; 0 with no tap.
  TIMEOUT = raw["link.tap"] == "yes" and settings.micros(tonumber(raw["link.tap_timeout"])) or 0,
}
Tap.__index = Tap

local STEADY = settings.micros(1) -- by which the leads of a prompt tap differ
local REPEAT, LONGEST_REPEAT = settings.micros(2), settings.micros(8) -- T300 (25.331 8.1.3.5)
local OVERLAP = settings.micros(1) -- within which the set-ups of two phones may interleave
local KEPT = 256

---@return Tap
function Tap.new()
  return setmetatable({ began = ss.now(), requests = {}, openings = {}, heard = 0 }, Tap)
end

--- Are the causes that a flow has not seen left to the tap, so that the operator is not asked yet?
---@param flow Flow
---@return boolean
function Tap.is_awaited(flow)
  local first = flow.unseen and flow.unseen[1]
  return Tap.TIMEOUT > 0 and first ~= nil and rats[first.conn.rat].cause_from_tap
end

local function keep(self, list, entry)
  list[#list + 1] = entry
  if #list > KEPT then self.overflowed = table.remove(list, 1) ~= nil end
end

--- For how many connections the tap has been prompt; nil once it has not.
---@return integer?
function Tap:prompt_for()
  local count, least, most, suspect = 0, math.maxinteger, 0, 0
  for _, opening in ipairs(self.openings) do
    if opening.inherited and not opening.lead then
      suspect = 1 -- if it had a request after all, the next connection has been given that
    elseif opening.conn.owner ~= "foreign" then
      if not opening.lead then return nil end
      count, least, most = count + 1, math.min(least, opening.lead), math.max(most, opening.lead)
    end
  end
  return (count == 0 or most - least <= STEADY) and math.max(count - suspect, 0) or nil
end

--- Takes a request, which is the device's unless it names another phone.
---@param device Device
---@param access Access
---@return boolean timely it is new, and its time of arrival may be taken for its time on the air
function Tap:hear(device, access)
  if device:whose(access.identity) == "foreign" then return false end
  local last, prompt_for = self.requests[#self.requests], self:prompt_for()
  local since = last and last.cause == access.cause and last.identity == access.identity and access.air - last.air
  self.heard = self.heard + 1
  if since and not last.conn and since <= (prompt_for and LONGEST_REPEAT or REPEAT) then
    last.air, last.seq, last.times = access.air, access.seq, last.times + 1
    return false
  end
  access.times, access.may_repeat = 1, since and since <= REPEAT
  access.timely = not access.may_repeat and (prompt_for or 0) >= 2
  keep(self, self.requests, access)
  return access.timely
end

--- By how its cause begins, the first messages that a request is usually for (24.008 L.1).
local PURPOSES = {
  registration = { ATTACH_REQUEST = true, ROUTING_AREA_UPDATE_REQUEST = true, LOCATION_UPDATING_REQUEST = true },
  detach = { DETACH_REQUEST = true, IMSI_DETACH_INDICATION = true },
  terminating = { PAGING_RESPONSE = true, SERVICE_REQUEST = true },
  originating = { CM_SERVICE_REQUEST = true, SERVICE_REQUEST = true },
}

local function suits(access, uplink)
  local messages = PURPOSES[string.match(access.cause or "", "^%a*")]
  return uplink ~= nil and messages ~= nil and messages[uplink.name] == true
end

--- Could the request be left over from the connection before, or from before the run?
local function is_doubtful(self, access, uplink, prompt_for)
  if prompt_for <= 1 then return context.run() ~= nil end
  local before = self.openings[#self.openings - 1]
  return (access.may_repeat or prompt_for < Tap.CONVINCING) and not suits(access, uplink) and
    suits(access, before and before.conn.first)
end

local function identities_of(stored)
  local beliefs = {}
  for _, slot in ipairs { "tmsi", "ptmsi" } do
    if stored.beliefs[slot] then
      beliefs[slot] = { values = {} }
      for value in pairs(stored.beliefs[slot].values) do beliefs[slot].values[value] = true end
    end
  end
  return setmetatable({ beliefs = beliefs }, getmetatable(stored))
end

--- The last request; but if two phones have just asked, the last one that can be from the sender of this message.
local function request_for(self, device, conn, identity)
  for index = identity and #self.requests or 0, 1, -1 do
    local access = self.requests[index]
    if conn.opened.air - access.air > OVERLAP then break end
    if not access.conn and device:whose(access.identity) == device:whose(identity) then return access end
  end
  return self.requests[#self.requests]
end

--- A phone has one RRC connection, so that comes from its last request.
---@param device Device
---@param conn Connection a new one
---@param uplink UplinkMessage? its first message
---@return Access? its request, if the tap is prompt
function Tap:pair(device, conn, uplink)
  local identity = uplink and (uplink.fields.identity or uplink.fields.ptmsi)
  if device:whose(identity) == "foreign" then return nil end
  local access = self:prompt_for() and request_for(self, device, conn, identity)
  if access and (access.conn or conn.opened.air - access.air > Tap.SETUP) then access = nil end
  local beside = device:connection(conn.domain == "cs" and "ps" or "cs")
  if beside and (not access or access.may_repeat) then
    conn.beside = beside
    return nil
  end

  local from_before = not device.switched_on or uplink ~= nil and uplink.fields.power_off == "yes"
  keep(self, self.openings, { conn = conn, lead = access and conn.opened.air - access.air,
    inherited = context.run() and context.run().in_preamble and from_before,
    label = context.run() and context.run().step.label, stored = identities_of(device.account.stored) })
  local prompt_for = self:prompt_for()
  if access then access.doubtful = not prompt_for or is_doubtful(self, access, uplink, prompt_for) end
  return access
end

return Tap
