--- The cells that the bench can put on the air, as the device file says.
local areas = require "areas"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local bench = {}

local ANY = "any"
--- What a femtocell broadcasts beside its area.
local BROADCAST = { "gprs", "nmo", "att", "t3212" }

--- A cell of the bench, while a case is tried out on it.
---@class Carrier
---@field section CellSection
---@field area string? nil if the device file names no cell
---@field asked Cell? the last that it stood for
---@field on boolean? it still does

---@param rat string
---@return Carrier[]
local function carriers_of(rat)
  local found = {}
  for index, section in ipairs(settings.cells) do
    local area = section.area
    found[index] = { section = section,
                     area = area and (area:lower() == ANY and ANY or nas.area(area, rats[rat].has_gmm) or area) }
  end
  return found
end

--- Will a cell in the area `real` do for one that a case wants in another? On LTE it will if the PLMN is the same and
--- the case has no other cell to tell it from.
---@param rat string
---@param only_area boolean
---@return fun(real: string, wanted: string): boolean
function bench.will_do(rat, only_area)
  return function(real, wanted)
    return real == wanted or only_area and rats[rat].has_emm and areas.plmn(real) == areas.plmn(wanted)
  end
end

--- A cell that moves to another area counts twice.
---@param line_ups Cell[][]
---@return integer most_at_once, integer distinct
function bench.count(line_ups)
  local most, seen = 0, {}
  for _, line_up in ipairs(line_ups) do
    most = math.max(most, #line_up)
    for _, cell in ipairs(line_up) do seen[cell.name .. cell.area] = true end
  end
  return most, #words.keys(seen)
end

--- The keys of a femtocell's section that would have to change for a cell. Without packet service there is no mode.
---@param section CellSection
---@param cell Cell
---@return string?
local function wrong_keys(section, cell)
  local wrong = {}
  for _, key in ipairs(rats[cell.rat].has_gmm and BROADCAST or {}) do
    local wanted = cell[key] == true and "yes" or cell[key] == false and "no" or tostring(cell[key])
    if section[key] ~= ANY and section[key] ~= wanted and (key ~= "nmo" or cell.gprs) then
      wrong[#wrong + 1] = ("cell%d.%s = %s"):format(section.number, key, wanted)
    end
  end
  return #wrong > 0 and table.concat(wrong, ", ") or nil
end

--- As fit() in stack/ss/mmi/cell_choice.c: a cell keeps its carrier, or takes the one that is of least use to others.
---@param carrier Carrier
---@param cell Cell
---@return integer
local function merit(carrier, cell)
  local sum = (carrier.on and 4 or 0) + (carrier.area == cell.area and 3 or carrier.area == ANY and 2 or 1)
  for index = #BROADCAST, 1, -1 do sum = 2 * sum + (carrier.section[BROADCAST[index]] == ANY and 0 or 1) end
  return sum
end

--- Gives a cell its carrier, or says what is lacking.
---@param carriers Carrier[]
---@param cell Cell
---@param will_do fun(real: string, wanted: string): boolean
---@return string?
local function place(carriers, cell, will_do)
  local best, own, keys, was_another
  local listed = {}
  for index, carrier in ipairs(carriers) do
    local asked = carrier.asked
    local is_own = asked and asked.name == cell.name
    listed[index], own = carrier.area, is_own and carrier.on and carrier or own
    if (is_own or not carrier.on) and (not carrier.area or carrier.area == ANY or will_do(carrier.area, cell.area)) then
      local wrong = wrong_keys(carrier.section, cell)
      if wrong then
        keys = keys or wrong
      elseif asked and not is_own and asked.area == cell.area then
        was_another = true -- the device would find the cell that it has just left
      elseif not best or merit(carrier, cell) > merit(best, cell) then
        best = carrier
      end
    end
  end
  if not best and keys then return ("needs %s (or any)"):format(keys) end
  if not best then
    return ("needs a %scell in %s; the bench has %s"):format(was_another and "second " or "", cell.area,
      table.concat(listed, ", "))
  end
  if own then own.on = false end
  best.asked, best.on = cell, true
  return nil
end

--- Switches the bench through the case as the SS will.
---@param carriers Carrier[]
---@param line_ups Cell[][]
---@param will_do fun(real: string, wanted: string): boolean
---@return string?
local function try_out(carriers, line_ups, will_do)
  for _, line_up in ipairs(line_ups) do
    local on_air = {}
    for _, cell in ipairs(line_up) do on_air[cell.name] = true end
    for _, carrier in ipairs(carriers) do carrier.on = carrier.on and on_air[carrier.asked.name] end
    for _, cell in ipairs(line_up) do
      local lack = place(carriers, cell, will_do)
      if lack then return lack end
    end
  end
  return nil
end

--- An area in which two cells are on at once.
---@param line_ups Cell[][]
---@return string?
local function shared_area(line_ups)
  for _, line_up in ipairs(line_ups) do
    local seen = {}
    for _, cell in ipairs(line_up) do
      if seen[cell.area] then return cell.area end
      seen[cell.area] = true
    end
  end
  return nil
end

---@param line_ups Cell[][]
---@return string?
local function lacks_on_um(line_ups)
  local most = bench.count(line_ups)
  if settings.link == "trx" and most > 1 then return ("needs %d cells at once; a transceiver has one"):format(most) end
  local why = settings.link == "trx" and "a transceiver has one level" or
    settings.osmocombb and "OsmocomBB hears every cell at one level"
  for _, line_up in ipairs(why and line_ups or {}) do
    for _, cell in ipairs(line_up) do
      if (cell.weaker or 0) > 0 then return "needs a weaker cell; " .. why end
    end
  end
  return nil
end

--- What the bench lacks for a case, in the form of the N/A verdict; nil if nothing.
---@param rat string
---@param line_ups Cell[][] each set of cells that the case has on the air at one time, in their order
---@param names_area boolean? its messages name an area, so no other will do
---@return string?
function bench.lacks(rat, line_ups, names_area)
  if settings.link_rat ~= rat then return nil end
  if not rats[rat].station_name then return lacks_on_um(line_ups) end

  local shared = shared_area(line_ups)
  if shared then return ("needs two cells in %s at once; an outside cell is known by its area"):format(shared) end
  local carriers, most, distinct = carriers_of(rat), bench.count(line_ups)
  local needed = carriers[1].area and most or distinct
  if needed > #carriers then return ("needs %d cells; the bench has %d"):format(needed, #carriers) end
  return try_out(carriers, line_ups, bench.will_do(rat, distinct == 1 and not names_area))
end

return bench
