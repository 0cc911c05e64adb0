--- Location, routing and tracking areas in their text form, MCC-MNC-CODE or MCC-MNC-LAC-RAC.
local areas = {}

local DELETED_CODES = { ["0"] = true, ["65534"] = true }

---@param area string
---@return string?
function areas.plmn(area)
  return string.match(area, "^%x+%-%x+")
end

--- The location area of a routing area.
---@param area string
---@return string?
function areas.location(area)
  return string.match(area, "^%x+%-%x+%-%d+")
end

--- 24.008 10.5.1.3 and 10.5.5.15: the code FFFE or 0000, or digits that are not decimal.
---@param area string
---@return boolean
function areas.is_deleted(area)
  local code = string.match(area, "^%d+%-%d+%-(%d+)")
  return not code or DELETED_CODES[code] == true
end

return areas
