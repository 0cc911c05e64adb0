--- The device file, as far as the step library needs it, and the units of time.
local raw = rawget(_G, "SETTINGS") --[[@as table<string, string|integer>]]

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
  --- Of the cells that it names, as they are written there.
  ---@type string[]
  cell_areas = {},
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
for number = 1, math.huge do
  local area = raw[("cell%d.area"):format(number)]
  if not area then break end
  if area ~= "" then table.insert(settings.cell_areas, area) end
end
settings.pics.release = raw.release
if raw["pics.combined_attach"] == "unstated" then settings.pics.combined_attach = settings.link == "builtin" end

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
