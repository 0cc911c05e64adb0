--- The cells that the bench can put on the air, as the device file says.
local areas = require "areas"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local bench = {}

local ANY = "any"

--- The areas of the cells that the device file names.
---@param rat string
---@return string[]
local function named_areas(rat)
  local found = {}
  for index, area in ipairs(settings.cell_areas) do
    found[index] = area:lower() == ANY and ANY or nas.area(area, rats[rat].has_gmm) or area
  end
  return found
end

--- The first area of a set that no cell is left for. A cell with a fixed area serves only that one.
---@param wanted Cell[]
---@param cells string[]
---@param will_do fun(real: string, wanted: string): boolean
---@return string?
local function unserved(wanted, cells, will_do)
  local taken, spare = {}, 0
  for _, area in ipairs(cells) do spare = spare + (area == ANY and 1 or 0) end
  for _, cell in ipairs(wanted) do
    local area, found = cell.area, nil
    for index, real in ipairs(cells) do
      found = found or not taken[index] and real ~= ANY and will_do(real, area) and index
    end
    if not found and spare == 0 then return area end
    taken[found or 0], spare = true, spare - (found and 0 or 1)
  end
  return nil
end

--- Will a cell in the area `real` do for one that a case wants in another? On LTE it will if the PLMN is the same and
--- the case has no other area to tell it from.
---@param rat string
---@param only_area boolean
---@return fun(real: string, wanted: string): boolean
function bench.will_do(rat, only_area)
  return function(real, wanted)
    return real == wanted or only_area and rats[rat].has_emm and areas.plmn(real) == areas.plmn(wanted)
  end
end

---@param line_ups Cell[][]
---@return integer most_at_once, integer distinct
function bench.count(line_ups)
  local most, seen = 0, {}
  for _, line_up in ipairs(line_ups) do
    most = math.max(most, #line_up)
    for _, cell in ipairs(line_up) do seen[cell.area] = true end
  end
  return most, #words.keys(seen)
end

--- What the bench lacks for a case, in the form of the N/A verdict; nil if nothing.
---@param rat string
---@param line_ups Cell[][] each set of cells that the case has on the air at one time
---@return string?
function bench.lacks(rat, line_ups)
  if settings.link_rat ~= rat then return nil end
  local most, distinct = bench.count(line_ups)
  if settings.link == "trx" and most > 1 then return ("needs %d cells at once; a transceiver has one"):format(most) end
  if not rats[rat].station_name then return nil end

  local cells = named_areas(rat)
  local needed, count = #cells == 0 and math.max(most, distinct) or most, math.max(#cells, 1)
  if needed > count then return ("needs %d cells; the bench has %d"):format(needed, count) end
  for _, line_up in ipairs(#cells > 0 and line_ups or {}) do
    local area = unserved(line_up, cells, bench.will_do(rat, distinct == 1))
    if area then return ("needs a cell in %s; the bench has %s"):format(area, table.concat(cells, ", ")) end
  end
  return nil
end

return bench
