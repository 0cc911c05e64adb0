--- Coroutines that wait for a condition or a time. All of them run under the sandbox's limits.
local sandbox = require "sandbox"
local ss = require "ss"

---@class Task
---@field thread thread
---@field flow Flow? the exchange with the device that it takes part in
---@field step StepRecord? where it notes what it has seen
---@field script Scope? set while it runs a step's function, where naming an action performs it
---@field named table[]? while it reads a case: the actions named so far
---@field run Run? the run that it ends with
---@field suspended boolean?
---@field ended boolean?
---@field deadline Micros?
---@field on_end fun(problem: any, line: integer?)?

local tasks = { CHUNK = "=case" }

---@type Task[]
local living = {}
---@type Task?
local current
local progressed = false

---@return Task?
function tasks.current()
  return current
end

--- The line of the user's code that a coroutine is in, or was in when it failed.
---@param thread thread
---@return integer?
function tasks.script_line(thread)
  return sandbox.line_in(thread, tasks.CHUNK)
end

--- The task starts at the scheduler's next turn.
---@param body fun()
---@param task table? its members
---@return Task
function tasks.spawn(body, task)
  task = task or {}
  task.thread = coroutine.create(body)
  living[#living + 1] = task
  progressed = true
  return task
end

---@param task Task
function tasks.kill(task)
  task.ended = true
  progressed = true
end

--- Ends every task that `doomed` picks.
---@param doomed fun(task: Task): any
function tasks.kill_all(doomed)
  for _, task in ipairs(living) do
    if doomed(task) then tasks.kill(task) end
  end
end

--- Runs one task until it waits.
---@param task Task
function tasks.resume(task)
  local outer = current
  current = task
  local ok, problem = sandbox.resume(task.thread)
  current = outer
  if ok and coroutine.status(task.thread) ~= "dead" then return end

  tasks.kill(task)
  local line
  if not ok then problem, line = problem or "error with no message", tasks.script_line(task.thread) end
  task.thread = nil
  if task.on_end then
    task.on_end(problem, line)
  elseif not ok then
    error(problem, 0)
  end
end

--- Waits until `ready` gives something, and returns that; or nil once the deadline has passed.
---@generic T
---@param ready (fun(): T?)?
---@param deadline Micros?
---@return T?
function tasks.wait(ready, deadline)
  while true do
    local result = ready and ready()
    if result or (deadline and ss.now() > deadline) then
      current.deadline = nil
      progressed = true
      return result or nil
    end
    current.deadline = deadline
    coroutine.yield()
  end
end

---@param span Micros
function tasks.sleep(span)
  tasks.wait(nil, ss.now() + span)
end

--- Gives every task its turn until all of them wait.
---@return Micros? when the next one is due
function tasks.run()
  repeat
    progressed = false
    for _, task in ipairs(living) do
      if not task.ended and not task.suspended then tasks.resume(task) end
    end
  until not progressed

  local due
  for index = #living, 1, -1 do
    local task = living[index]
    if task.ended then
      table.remove(living, index)
    elseif task.deadline and not task.suspended then
      due = math.min(due or task.deadline, task.deadline)
    end
  end
  -- A microsecond late, so that an event at the deadline itself comes first, live and in a replay.
  return due and due + 1
end

return tasks
