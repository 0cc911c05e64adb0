--- What an eNB or a femtocell does to a run. The device is not to blame for what follows from it.
local areas = require "areas"
local context = require "run.context"
local device = require "run.device"
local exchanges = require "network.exchanges"
local rats = require "rats"
local settings = require "settings"

local station = {}

local TOLERANCE = 0.1
--- How long a device waits for the answer to its request before it leaves the connection: T3417, and else T3410, T3430,
--- T3310, T3317 or T3330.
local GUARD_SECONDS = setmetatable({ ["EMM.SERVICE_REQUEST"] = 5 }, { __index = function() return 15 end })
local ARRIVAL_SECONDS = 5 -- in which RLC delivers a message or gives up

local function spoil(text)
  if context.run() then context.run():abandon(text) end
end

--- One that a device has left at switch-off, or that is another phone's, can do no harm.
---@param conn Connection?
local function matters(conn)
  if not conn or conn.owner == "foreign" or conn.latest and conn.latest.going_off then return false end
  return device().account.power ~= "off" and conn.opened.seq > (device().restarted or 0)
end

--- The bench has broken, or a base station has failed at something.
---@param event table an EV_BENCH
function station.hear_trouble(event)
  if event.ok or event.conn and not matters(device().by_id[event.conn]) then return end
  spoil(event.text or event.name or "the bench broke")
end

--- What was under way on a connection that the base station ends. A device whose own timer has run out has left it, and
--- the base station only notices that.
---@param conn Connection
---@param air Micros
---@return string?
local function under_way(conn, air)
  local function is_within(since, seconds) return air - since < settings.device_time(seconds * (1 - TOLERANCE)) end
  local function after(since, what) return ("%.1f s after %s"):format(settings.device_seconds(air - since), what) end
  local request, sent = conn.request, conn.last_sent
  local awaited = request and device().account.requests[request.protocol]
  if awaited and awaited.uplink.conn == conn or not conn.owner then
    request = request or conn.first
    return is_within(request.air, GUARD_SECONDS[request.key]) and after(request.air, request.label) or nil
  end
  if not sent or not exchanges.owed(conn) and conn.latest.seq > sent.seq then return nil end
  local seconds = exchanges.owed(conn) and GUARD_SECONDS[sent.label] or ARRIVAL_SECONDS
  return is_within(sent.air, seconds) and after(sent.air, sent.label) or nil
end

--- Comes before the account hears of it.
---@param event table an EV_RELEASE
function station.hear_release(event)
  local conn = device().by_id[event.conn]
  local name = conn and rats[conn.rat].station_name
  local when = name and event.direction == "ul" and conn.first and matters(conn) and under_way(conn, event.air)
  if not when then return end
  local advice = string.find(event.text or "", "inactivity") and "; set its inactivity timer above 30 s" or ""
  spoil(("the %s ended the connection %s: %s%s"):format(name, when, event.text or "no cause", advice))
end

--- What may have swallowed a message that was due from some time on: a connection that the base station then lost.
---@param since Micros
---@return string?
function station.loss_after(since)
  for _, conn in ipairs(device().connections) do
    local event, name = conn.released, rats[conn.rat].station_name
    local is_loss = name and event and event.direction == "ul" and conn.owner == "device"
    if is_loss and event.air > since and event.air < since + settings.device_time(ARRIVAL_SECONDS) then
      return ("the %s ended the connection %.1f s later: %s"):format(name,
        settings.device_seconds(event.air - since), event.text or "no cause")
    end
  end
  return nil
end

--- A message must come through a cell that is on. An eNB that the device file does not describe may have several
--- tracking areas: its cell is the one in which the device is first heard.
---@param uplink UplinkMessage one of the device's
function station.place(uplink)
  local cell, area, rat = uplink.cell, uplink.area, rats[uplink.conn.rat]
  if not area or not cell then return end
  local may_move = #settings.cell_areas == 0 and rat.has_emm and not cell.in_use and
    areas.plmn(area) == areas.plmn(cell.area)
  if may_move or not context.run() then cell.area = area end
  cell.in_use = true
  if area ~= cell.area then
    spoil(("%s came through the %s's area %s, and cell %s is %s"):format(uplink.label, rat.station_name, area,
      cell.name, cell.area))
  elseif not cell.on and cell.since and uplink.air > cell.since and not uplink.going_off then
    spoil(("%s came through cell %s, which is meant to be off the air"):format(uplink.label, cell.name))
  end
end

return station
