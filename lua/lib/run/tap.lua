--- Ties what the RRC tap has heard to the connections on Iuh.
local settings = require "settings"

local tap = {}

local PAIRING = settings.micros(5) -- from RRC CONNECTION REQUEST to the first message on Iuh

--- The pairing is doubtful if another request is waiting too, or if the connection before this one got none.
local function tie_by_order(device, access, conn)
  local before = device.connections[#device.connections]
  access.doubtful = before ~= nil and not before.access and not before.beside
  for _, other in ipairs(device.accesses) do
    if other ~= access and not other.conn and math.abs(other.air - access.air) < PAIRING then access.doubtful = true end
  end
  access.conn, conn.access = conn, access
end

--- Iuh does not say which RRC CONNECTION REQUEST led to a connection, so they are paired in order: first with those
--- whose identity is known to be the same phone's, and never with one that is known to be another's.
---@param device Device
---@param conn Connection a new one
---@param identity string? the one in its first message
function tap.pair(device, conn, identity)
  local owner, doubtful = device:whose(identity), nil
  for _, access in ipairs(device.accesses) do
    if not access.conn and access.rat == conn.rat and conn.opened.air - access.air < PAIRING then
      local sender = device:whose(access.identity)
      if sender == owner then return tie_by_order(device, access, conn) end
      doubtful = doubtful or not (sender and owner) and access
    end
  end
  if doubtful then return tie_by_order(device, doubtful, conn) end
  conn.beside = device:connection(conn.domain == "cs" and "ps" or "cs")
end

return tap
