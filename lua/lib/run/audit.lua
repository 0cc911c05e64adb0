--- Lets `make audit` list the checks of a case and weaken one of them, through SSCON_AUDIT. A check is STEP:NAME, or
--- any:NAME if it is the same at every step.
local host = require "host"

local setting = host.audit_setting()

local audit = {
  --- Such a run never ends in PASS.
  ---@type string?
  weakened = setting ~= "list" and setting ~= "" and setting or nil,
}

---@type table<string, string>
local general = {}

--- Names a check that is the same at every step, with a fault that trips it.
---@param name string
---@param fault string
function audit.declare(name, fault)
  general[name] = fault
  if setting == "list" then host.audit_print(("general any:%s %s"):format(name, fault)) end
end

---@param name string
---@return boolean
function audit.waives_general(name)
  assert(general[name], "a general check must be declared")
  return "any:" .. name == audit.weakened
end

---@param label string the step's
---@param name string the check's
---@return boolean
function audit.waives(label, name)
  if general[name] then return audit.waives_general(name) end
  if not setting or label == "preamble" then return false end
  local id = label .. ":" .. name
  if setting == "list" then host.audit_print("check " .. id) end
  return id == audit.weakened
end

--- Says which check has ended a run, so that the audit can tell if it never listed that one.
---@param label string
---@param name string
function audit.tripped(label, name)
  if setting == "list" then host.audit_print(("tripped %s:%s"):format(general[name] and "any" or label, name)) end
end

return audit
