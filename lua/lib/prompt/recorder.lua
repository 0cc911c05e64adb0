--- Keeps what is done by hand as the steps of a case, for `save`.
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"
local words = require "words"

local recorder = { on = true }

local MOST_STEPS = 1000
local PLAIN_TIMEOUT = 20 -- seconds; a message that took longer gets a `within`
--- Fields that say what the device wants, and do not depend on what it had stored before the recording.
local TELLING = { detach_type = true, power_off = true, service_type = true, cause = true }

local steps, start, given, last_at, page_is_open

--- Starts afresh.
---@param state { cells: table<string, Cell>, attached: boolean?, given: table<string, string>? }
function recorder.restart(state)
  steps, given, last_at, page_is_open = {}, {}, ss.now(), false
  start = { cells = {}, attached = state.attached, given = {} }
  for name, cell in pairs(state.cells) do start.cells[name] = cell.on and cell or nil end
  for field, identity in pairs(state.attached and state.given or {}) do
    start.given[field], given[identity] = identity, true
  end
end

--- The constant that a case has for a name such as P-TMSI-1.
---@param name string
---@return string
function recorder.constant(name)
  return (string.gsub(string.gsub(name, "^P%-", "P"), "%-", "_"))
end

local function literal(text)
  if text == false then return "absent" end
  if text == "yes" or text == "no" then return tostring(text == "yes") end
  local name = nas.name_of(text)
  if name ~= text then return recorder.constant(name) end
  return string.match(text, "^[1-9]%d?%d?%d?$") or ("%q"):format(text)
end

local function table_source(values)
  local parts = {}
  for index, name in ipairs(words.keys(values)) do parts[index] = name .. " = " .. literal(values[name]) end
  return #parts == 0 and "{}" or "{ " .. table.concat(parts, ", ") .. " }"
end

---@param source string one action
function recorder.add(source)
  if not recorder.on or #steps > MOST_STEPS then return end
  steps[#steps + 1], last_at, page_is_open = source, ss.now(), false
end

--- A name that the other protocols on this radio access have too needs its prefix.
local function message_name(message, direction, rat)
  local plain = nas.find(message.name, direction, rat)
  return plain and plain.def == message.def and message.name or message.protocol .. "_" .. message.name
end

local function rat_in_use()
  local first = start.cells[words.keys(start.cells)[1]]
  return rats.of(first or {}).name
end

---@param message Message
---@param values table<string, string|false>
function recorder.sent(message, values)
  if not recorder.on then return end
  for _, value in pairs(values) do given[value] = true end
  recorder.add(("send.%s %s"):format(message_name(message, "dl", rat_in_use()), table_source(values)))
end

---@param uplink UplinkMessage
function recorder.received(uplink)
  if not recorder.on or not uplink.name or uplink.malformed then return end
  local values = {}
  for name, value in pairs(uplink.fields) do
    if TELLING[name] or (name == "identity" and (given[value] or uplink.name == "IDENTITY_RESPONSE")) then
      values[name] = value
    end
  end
  local seconds = math.ceil(settings.device_seconds(uplink.air - last_at))
  local timeout = seconds > PLAIN_TIMEOUT and ("within(seconds(%d)), "):format(2 * seconds) or ""
  recorder.add(("%sexpect.%s %s"):format(timeout, message_name(uplink, "ul", uplink.conn.rat), table_source(values)))
end

---@param domain string
---@param identity string
function recorder.paged(domain, identity)
  recorder.add(("page.%s(%s)"):format(domain, literal(identity)))
  page_is_open = domain == "ps"
end

function recorder.data_block()
  if page_is_open then recorder.add("expect.data_block()") end
end

local function cell_source(cell)
  local level = (cell.weaker or 0) > 0 and ", weaker = " .. cell.weaker or ""
  if rats[cell.rat].has_emm then return ("{ tai = %s%s }"):format(literal(cell.area), level) end
  local source = ("{ rai = %s, nmo = %d%s"):format(literal(cell.area), cell.nmo, level)
  if cell.att then source = source .. ", att = true" end
  if not cell.gprs then source = source .. ", gprs = false" end
  return source .. (cell.t3212 > 0 and (", t3212 = %d }"):format(cell.t3212) or " }")
end

--- Changes before anything else has happened are the case's initial conditions.
---@param cell Cell
---@param on boolean
function recorder.cell(cell, on)
  if not recorder.on then return end
  if #steps == 0 or cell.rat ~= rat_in_use() then
    if #steps > 0 then recorder.restart { cells = {} } end -- a case has one radio access
    start.cells[cell.name] = on and cell or nil
  elseif on then
    recorder.add(("cell.on(%q, %s)"):format(cell.name, cell_source(cell)))
  else
    recorder.add(("cell.off %q"):format(cell.name))
  end
end

---@param id string
---@return string source, integer steps
function recorder.source(id)
  if #steps == 0 then words.mistake("nothing has been done by hand yet") end
  if #steps > MOST_STEPS then words.mistake("more than %d steps were done; that is too long for a case", MOST_STEPS) end
  local rat, cells, rows = rat_in_use(), {}, {}
  for index, name in ipairs(words.keys(start.cells)) do
    cells[index] = name .. " = " .. cell_source(start.cells[name])
    if index > 1 then rows[#rows + 1] = ("cell.on %q"):format(name) end
  end
  if #cells == 0 then words.mistake("no cell was on when this began") end
  table.move(steps, 1, #steps, #rows + 1, rows)

  local held = { ptmsi = start.given.ptmsi, tmsi = start.given.identity, guti = start.given.guti }
  local needs = rats[rat].pics_key
  local lines = {
    "return case {",
    ("  id = %q, title = \"Saved from the console\","):format(id),
    ("  rat = %q, needs = { %q }, limit = minutes(60),"):format(rat, settings.pics[needs] and needs or "gsm"),
    ("  cells = { %s },"):format(table.concat(cells, ", ")),
    ("  preamble = %s,"):format(start.attached and "attached " .. table_source(held) or "switched_off()"),
    "",
  }
  for index, row in ipairs(rows) do lines[#lines + 1] = ("  step(%d, %s),"):format(index, row) end
  return table.concat(lines, "\n") .. "\n}\n", #rows
end

recorder.restart { cells = {} }
return recorder
