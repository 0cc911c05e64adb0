--- Procedures that the device may start at any time, each served on its own connection beside the case.
local context = require "run.context"
local device = require "run.device"
local judge = require "run.judge"
local tasks = require "run.tasks"

---@class Server
---@field handlers table<string, fun(uplink: UplinkMessage)> by the key of the message that opens the procedure
---@field on_end fun(problem: any, line: integer?, step: StepRecord?)
---@field label string? the step that it belongs to
---@field once boolean?
---@field flow Flow? the case's, whose time it shares

local servers = {}

---@type fun(): { active: Server[], serving: integer }
local state = context.part(function() return { active = {}, serving = 0 } end)

--- Ends them all, with what they are doing.
function servers.stop_all()
  state().active, state().serving = {}, 0
  tasks.kill_all(function(task) return task.flow and task.flow.conn end)
  for _, conn in ipairs(device().connections) do conn.taker = nil end
end

---@return boolean
function servers.idle()
  return state().serving == 0
end

---@param server Server
function servers.remove(server)
  for index, each in ipairs(state().active) do
    if each == server then return table.remove(state().active, index) end
  end
  return nil
end

local function serve(server, uplink)
  local conn, step = uplink.conn, server.label and judge.record(server.label)
  if server.once then servers.remove(server) end
  conn.taker = judge.new_flow { conn = conn, opener = uplink }
  state().serving = state().serving + 1
  conn.taker.since = uplink.air
  if server.flow then conn.taker.ends, conn.taker.on_vacuous = server.flow.ends, server.flow.on_vacuous end
  tasks.spawn(function() server.handlers[uplink.key](uplink) end, {
    flow = conn.taker,
    step = step,
    on_end = function(problem, line)
      conn.taker, state().serving = nil, state().serving - 1
      if problem then device():discard(function(other) return other == uplink end) end
      server.on_end(problem, line, step)
      servers.dispatch()
    end,
  })
end

--- Does some work on a connection beside the steps, which do not see its messages meanwhile.
---@param conn Connection
---@param flow Flow
---@param work fun()
---@return Task
function servers.take_over(conn, flow, work)
  conn.taker, state().serving = flow, state().serving + 1
  return tasks.spawn(work, { flow = flow, on_end = function(problem)
    conn.taker, state().serving = nil, state().serving - 1
    judge.warn(problem)
  end })
end

--- A message that needs no step is only for a server that names it, not for one that takes whatever comes.
local function opens(uplink, server)
  if uplink.needs_no_step then return uplink.def and rawget(server.handlers, uplink.key) end
  return server.handlers[uplink.key]
end

--- Starts a procedure for each waiting message that opens one.
function servers.dispatch()
  local active = state().active
  local blocked = {} -- a connection's messages keep their order
  for _, uplink in ipairs(device().inbox) do
    local conn = uplink.conn
    if conn.owner == "device" and not conn.taker and not blocked[conn] then
      for index = #active, 1, -1 do
        if not conn.taker and opens(uplink, active[index]) then serve(active[index], uplink) end
      end
      blocked[conn] = not uplink.needs_no_step
    end
  end
end

--- The newest server has the first say.
---@param server Server
---@return Server
function servers.add(server)
  table.insert(state().active, server)
  servers.dispatch()
  return server
end

return servers
