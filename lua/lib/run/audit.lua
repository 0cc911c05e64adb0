--- Lets `make audit` list the checks of a case and weaken one of them, through SSCON_AUDIT. A check is STEP:NAME, or
--- any:NAME if it is the same at every step.
local host = require "host"

local audit = {
  --- Such a run never ends in PASS.
  ---@type string?
  weakened = nil,
}

local listing = false
---@type table<string, string>
local general = {}

local function list_general(name)
  if listing then host.audit_print(("general any:%s %s"):format(name, general[name])) end
end

---@param setting string? "list", or the check to weaken
function audit.set(setting)
  listing = setting == "list"
  audit.weakened = not listing and setting ~= "" and setting or nil
  for name in pairs(general) do list_general(name) end
end

--- Names a check that is the same at every step, with a fault that trips it.
---@param name string
---@param fault string
function audit.declare(name, fault)
  general[name] = fault
  list_general(name)
end

---@param name string
---@return boolean
function audit.waives_general(name)
  assert(general[name], "a general check must be declared")
  return "any:" .. name == audit.weakened
end

---@param label string the step's
---@param name string the check's
---@param met any whether the device has met it
---@return boolean
function audit.waives(label, name, met)
  if general[name] then return audit.waives_general(name) end
  if not (listing or audit.weakened) or label == "preamble" then return false end
  local id = label .. ":" .. name
  if listing then host.audit_print((met and "check " or "broken ") .. id) end
  return id == audit.weakened
end

--- Says which check has ended a run, so that the audit can tell if it never listed that one.
---@param label string
---@param name string
function audit.tripped(label, name)
  if listing then host.audit_print(("tripped %s:%s"):format(general[name] and "any" or label, name)) end
end

audit.set(host.audit_setting())

return audit
