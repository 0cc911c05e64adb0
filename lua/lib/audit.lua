--- Lets `make audit` list the checks of a case and weaken one of them, through SSCON_AUDIT.
local host = require "host"

local setting = host.audit_setting()

local audit = {
  --- Such a run never ends in PASS.
  ---@type string?
  weakened = setting ~= "list" and setting ~= "" and setting or nil,
}

---@param label string the step's
---@param name string the check's
---@return boolean
function audit.waives(label, name)
  if not setting or label == "preamble" then return false end
  local id = label .. ":" .. name
  if setting == "list" then host.audit_print("check " .. id) end
  return id == audit.weakened
end

return audit
