--- The device file, as far as the step library needs it, and the units of time.
local raw = rawget(_G, "SETTINGS") --[[@as table<string, string|integer>]]

--- A cell of the bench, in the words of the device file.
---@class CellSection
---@field number integer
---@field area string?
---@field gprs string
---@field nmo string
---@field att string
---@field t3212 string

local settings = {
  imsi = "imsi:" .. raw["sim.imsi"],
  algorithm = raw["sim.algorithm"],
  res_length = math.tointeger(tonumber(raw["sim.res_length"])) or 0,
  --- What the device file states of the IMEI or IMEISV.
  imei = raw["pixit.imei"],
  --- On LTE, unless a case needs the other mode.
  combines = raw["ue.combined_eps"] == "yes" or raw["pics.eps_attach"] == "no",
  link = raw["link.type"],
  --- The radio access that an outside link carries.
  link_rat = raw.link_rat,
  --- The cells of its base stations: those that it names, or else one.
  ---@type CellSection[]
  cells = {},
  --- Of those that it names.
  ---@type string[]
  cell_areas = {},
  osmocombb = raw["link.osmocombb"] == "yes",
  imsi_paging = raw["link.imsi_paging"] ~= "no",
  mmi_driver = raw["mmi.driver"],
  ciphering = string.match(raw["link.ciphering"], "%d"),
  time_scale = tonumber(raw["link.time_scale"]),
  by_operator = raw["link.type"] ~= "builtin" and raw["mmi.driver"] == "operator",
  ---@type table<string, boolean|integer>
  pics = {},
  --- Seconds, for the keys that are stated.
  ---@type table<string, integer>
  pixit = {},
  --- The reason for each.
  ---@type table<string, string>
  waivers = {},
  RELEASE_99 = 3,
  --- Of the specifications that the rules follow. They do not say when a rule came in, so an older device is not held
  --- to one that may be younger than it is.
  TEXTS_RELEASE = 15,
  --- From this release on a device distrusts an unprotected reject (24.008 4.1.1.6A, 24.301 5.3.7b).
  HARDENED_FROM = 13,
}

for key, value in pairs(raw) do
  local section, name = string.match(key, "^(%a+)%.(.+)")
  if section == "pics" then settings.pics[name] = value == "yes" end
  if section == "pixit" and name ~= "imei" then settings.pixit[name] = tonumber(value) end
  if section == "waivers" then settings.waivers[name] = value end
end
---@return CellSection
local function cell_section(number)
  local section = { number = number }
  for _, key in ipairs { "area", "gprs", "nmo", "att", "t3212" } do
    local value = raw[("cell%d.%s"):format(number, key)]
    section[key] = value ~= "" and value or nil
  end
  return section
end
for number = 1, math.huge do
  local section = cell_section(number)
  if not section.nmo then break end
  if section.area then
    table.insert(settings.cells, section)
    table.insert(settings.cell_areas, section.area)
  end
end
settings.cells[1] = settings.cells[1] or cell_section(1)
settings.pics.release = raw.release
if raw["pics.combined_attach"] == "unstated" then
  settings.pics.combined_attach = settings.link == "builtin" or not settings.pics.eps_attach
end

---@alias Micros integer a time or a span on the SS's clock

---@param seconds number
---@return Micros
function settings.micros(seconds)
  return math.floor(seconds * 1e6 + 0.5)
end

--- A span that the device's own timers measure.
---@param seconds number
---@return Micros
function settings.device_time(seconds)
  return settings.micros(seconds * settings.time_scale)
end

--- How long to wait for something that must come. A fast device clock does not make the radio any faster.
---@param seconds number
---@return Micros
function settings.timeout(seconds)
  return settings.micros(seconds * math.max(settings.time_scale, 1))
end

--- A span in which nothing must come: scaled, but long enough for the radio to show an answer.
---@param seconds number
---@return Micros
function settings.watch_time(seconds)
  return math.max(settings.device_time(seconds), settings.micros(math.min(seconds, 2)))
end

---@param span Micros
---@return number seconds on the device's clock
function settings.device_seconds(span)
  return span / 1e6 / settings.time_scale
end

return settings
