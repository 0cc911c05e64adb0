--- Finishes what a command by hand has begun in the middle of a case, so that the steps can go on: it answers the
--- requests that the command has drawn, and releases the connections that it has opened.
local default_handler = require "network.default_handler"
local device = require "run.device"
local downlink = require "network.downlink"
local judge = require "run.judge"
local procedures = require "network.procedures"
local rats = require "rats"
local servers = require "run.servers"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"

local aftermath = {}

local MOST_ROUNDS, SEQUEL = 4, settings.micros(0.5) -- an answer can draw a further request

--- Does the case take this message before it sends anything? Then it is the case's, or its repeat will be.
local function is_awaited(run, uplink)
  for position = run.step.position or 1, #run.case.steps do
    local step = run.case.steps[position]
    if step.expects and step.expects.def == uplink.def then return step.direction ~= "dl" end
    if step.direction == "dl" then return false end
  end
  return false
end

--- The device gets back the identities that the case has given it.
local function accept_attach(request)
  local given = device().given
  procedures.accept_attach(request, rats[request.conn.rat].has_emm and { guti = given.guti or nil } or
    { ptmsi = given.ptmsi or "P-TMSI-1", identity = given.identity or nil })
end

local function is_unanswered(conn)
  local request = conn.request
  local awaited = request and device().account.requests[request.protocol]
  return request and request.excused and awaited and awaited.uplink == request and not request.going_off and
    not (request.name == "SERVICE_REQUEST" and conn.has_context)
end

--- What is left to do on a connection, in words and as a function.
local function remedy(run, conn)
  if conn.owner ~= "device" or not conn.open or conn.taker or conn.request and is_awaited(run, conn.request) then
    return nil
  end
  local request, is_new = conn.request, not conn.connectionless and conn.first.excused
  local answer = is_unanswered(conn) and (request.name == "ATTACH_REQUEST" and accept_attach or
    procedures.ROUTINE[request.key])
  if not answer and not is_new then return nil end
  return answer and "answers " .. request.label or "releases the connection of " .. conn.first.label, function()
    if answer then answer(request) end
    if is_new and conn.open then downlink.release() end
  end
end

--- One connection at a time, as a procedure beside the steps.
local function mend_next(run, line)
  for _, conn in ipairs(device().connections) do
    local text, work = remedy(run, conn)
    if text then
      judge.log(true, ("the SS finishes what `%s` began: it %s"):format(line, text))
      local flow = judge.new_flow { conn = conn, on_the_side = true, floor = device().seq }
      local task = servers.take_over(conn, flow, work)
      tasks.wait(function() return task.ended end)
      return true
    end
  end
  return false
end

--- The operator may have more to do: until the case goes on after a pause, or else for as long as answers are excused.
local function await_operator(run)
  local was_held = false
  repeat
    was_held = was_held or run.held
    run.mending = was_held
    tasks.wait(function() return not run.held end)
    if was_held then return end
    tasks.wait(function() return run.held end, default_handler.excused_until())
  until not run.held and ss.now() > default_handler.excused_until()
end

---@param run Run
---@param line string the command
function aftermath.follow(run, line)
  local under_way = run.by_hand ~= nil
  run.by_hand = line
  if under_way then return end
  tasks.spawn(function()
    await_operator(run)
    for _ = 1, MOST_ROUNDS do
      if not mend_next(run, run.by_hand) then break end
      default_handler.excuse_answers()
      tasks.sleep(SEQUEL)
    end
  end, {
    run = run,
    flow = judge.new_flow { on_the_side = true },
    on_end = function(problem)
      judge.warn(problem)
      run.by_hand, run.mending = nil, nil
      if run.task then run.task.suspended = run.held end
    end,
  })
end

return aftermath
