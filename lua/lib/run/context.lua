--- All that the library remembers of the device and the SS. Each run begins a new context, so that a case depends on
--- nothing from before it; when it ends, the prompt goes on in that context.

---@class Context
---@field name string of the stream that values are drawn from: the case's id
---@field run Run? while it runs

local context = {}

---@type Context
local current = { name = "" }

---@param run Run
function context.begin(run)
  current = { name = run.case.id, run = run }
end

--- A capture has one for each of its devices.
---@param other Context
function context.switch(other)
  current = other
end

function context.end_run()
  current.run = nil
end

---@return Run?
function context.run()
  return current.run
end

---@return string
function context.name()
  return current.name
end

--- Gives a module a state of its own in every context, made on first use.
---@generic T
---@param create fun(): T
---@return fun(): T
function context.part(create)
  return function()
    local part = current[create]
    if not part then
      part = create()
      current[create] = part
    end
    return part
  end
end

return context
