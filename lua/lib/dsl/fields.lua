--- The values that a case gives for the fields of a message: to send, or to match.
local circumstances = require "dsl.circumstances"
local nas = require "nas"
local settings = require "settings"
local stored_items = require "rules.shown"
local words = require "words"

---@class Message an entry of the codec tables
---@field def lightuserdata
---@field name string
---@field label string
---@field protocol string
---@field key string

---@class Matcher
---@field field string
---@field label string
---@field expected string
---@field deleted boolean? it checks that the device has deleted something
---@field accepts fun(value: string?, uplink: UplinkMessage?): boolean
---@field observe (fun(uplink: UplinkMessage): string?)? reads what is no field of the message; nil if it was not seen

local fields = {}

--- What the tokens that a case holds stand for. A case can pass a token on, but not look into it or forge one.
local meanings = setmetatable({}, { __mode = "k" })

local function token(meaning)
  local handle = {}
  meanings[handle] = meaning
  return handle
end

fields.absent = token { kind = "absent" }
fields.present = token { kind = "present" }
fields.deleted = token { kind = "deleted" }
fields.kept = token { kind = "kept" }
fields.IMEI = token { kind = "imei" }
fields.IMEISV = token { kind = "imeisv" }
fields.random_tlli = token { kind = "tlli", form = "random" }

local function tlli(form)
  return function(ptmsi) return token { kind = "tlli", form = form, ptmsi = ptmsi } end
end
fields.foreign_tlli, fields.local_tlli = tlli "foreign", tlli "local"

local function choice(kind)
  return function(...)
    local values = table.pack(...)
    if values.n == 0 then words.mistake("%s needs at least one value", kind) end
    return token { kind = kind, values = values }
  end
end
fields.one_of = choice "one_of"
fields.drawn_from = choice "drawn_from"

---@param name string
---@param direction "ul"|"dl"
---@param rat string
---@return Message
function fields.message(name, direction, rat)
  local message = words.must(nas.find(name, direction, rat))
  message.key = message.protocol .. "." .. message.name
  return message
end

---@param value any
---@return string
local function as_text(value)
  if type(value) == "boolean" then return value and "yes" or "no" end
  if type(value) == "number" then return tostring(math.tointeger(value) or value) end
  if type(value) ~= "string" then words.mistake("a field cannot be a %s here", type(value)) end
  return value
end

local function checked(message, field, value)
  return words.must(nas.value(message.def, field.name, as_text(value)))
end

--- The named fields with what was given for them, in the order of the message.
--- Those in `others` are left out, unless the message has such a field.
local function in_order(message, given, others)
  if given ~= nil and type(given) ~= "table" then words.mistake("the fields of %s go in { ... }", message.name) end
  local list = {}
  for name, value in pairs(given or {}) do
    if type(name) ~= "string" then words.mistake("write field = value in %s { ... }", message.name) end
    local field, why = nas.field(message.def, name)
    if field then field.value = value elseif not others[name] then error(why, 0) end
    list[#list + 1] = field
  end
  table.sort(list, function(a, b) return a.position < b.position end)
  return list
end

--- The 14 digits that an IMEI and an IMEISV share, and then a spare 0 or the software version (23.003).
local function equipment(kind)
  local stated = kind .. ":" .. settings.imei:sub(1, kind == "imeisv" and #settings.imei == 16 and 16 or 14)
  local form = ("^%s:%s%s$"):format(kind, string.rep("%d", 14), kind == "imei" and "0" or "%d%d")
  local function accepts(observed)
    return observed ~= nil and string.match(observed, form) ~= nil and observed:sub(1, #stated) == stated
  end
  return accepts, (settings.imei ~= "" and "the %s of pixit.imei" or "an %s"):format(kind:upper()) ..
    (kind == "imei" and ", ending in the spare digit 0" or "")
end

local function slot_of(message, field)
  return (stored_items.SLOTS[message.key] or {})[field.name] or
    words.mistake("%s of %s shows nothing that a device deletes", field.name, message.name)
end

local function compile(message, field, value)
  local meaning = meanings[value]
  if not meaning then
    local text, shown = checked(message, field, value)
    return function(observed) return observed == text end, shown
  elseif meaning.kind == "absent" or meaning.kind == "present" then
    if not field.optional then words.mistake("%s always has %s", message.name, field.name) end
    return function(observed) return (observed == nil) == (meaning.kind == "absent") end, meaning.kind
  elseif meaning.kind == "deleted" then
    slot_of(message, field)
    return stored_items.DELETED[field.name].test, stored_items.DELETED[field.name].text
  elseif meaning.kind == "kept" then
    local slot, is_deleted = slot_of(message, field), stored_items.DELETED[field.name].test
    return function(observed, uplink)
      local held = uplink and field.name ~= "tmsi_status" and uplink.held[slot]
      return not is_deleted(observed) and (not held or held == observed)
    end, "the one that it holds"
  elseif meaning.kind == "imei" or meaning.kind == "imeisv" then
    checked(message, field, meaning.kind .. ":" .. string.rep("0", meaning.kind == "imei" and 15 or 16))
    return equipment(meaning.kind)
  elseif meaning.kind == "tlli" then
    words.mistake("a TLLI does not fit %s of %s", field.name, message.name)
  elseif meaning.kind ~= "one_of" then
    words.mistake("%s is for a message to send", meaning.kind)
  end
  local tests, shown = {}, {}
  for index = 1, meaning.values.n do tests[index], shown[index] = compile(message, field, meaning.values[index]) end
  return function(observed, uplink)
    for _, test in ipairs(tests) do
      if test(observed, uplink) then return true end
    end
    return false
  end, table.concat(shown, " or ")
end

local function described(matchers)
  local parts = {}
  for index, matcher in ipairs(matchers) do parts[index] = matcher.label .. " = " .. matcher.expected end
  return matchers, table.concat(parts, "; ")
end

local function add_circumstances(matchers, known, given, scope)
  for _, name in ipairs(words.keys(known)) do
    if given[name] ~= nil then matchers[#matchers + 1] = known[name](scope, meanings[given[name]] or given[name]) end
  end
  return matchers
end

---@param message Message
---@param given table?
---@param scope Scope? of a step, which may also name the cell and the TLLI
---@return Matcher[], string description
function fields.matchers(message, given, scope)
  local matchers, others = {}, scope and circumstances.OF_MESSAGE or {}
  local list, rest = in_order(message, given, others), {}
  for name in pairs(others) do rest[name] = given and given[name] end
  for index, field in ipairs(list) do
    local accepts, expected = compile(message, field, field.value)
    matchers[index] = { field = field.name, label = field.label, accepts = accepts, expected = expected,
                        deleted = field.value == fields.deleted }
    rest[field.name] = nil
  end
  return described(add_circumstances(matchers, others, rest, scope))
end

--- For an LLC frame with no message in it.
---@param given table?
---@param scope Scope
---@return Matcher[], string description
function fields.frame_matchers(given, scope)
  given = words.options(given, { cell = "any", tlli = "any", frame = "any" })
  return described(add_circumstances({}, circumstances.OF_FRAME, given, scope))
end

--- Checks the values of a message to send. In the result, false is a field to leave out and a list is to draw from.
---@param message Message
---@param given table?
---@return table<string, string|false|string[]>, string description
function fields.values(message, given)
  local values, parts = {}, {}
  for index, field in ipairs(in_order(message, given, circumstances.OF_SENDING)) do
    local meaning, value, shown = meanings[field.value], {}, "drawn by the seed"
    if not meaning then
      value, shown = checked(message, field, field.value)
      if field.name == "tai" and string.find(field.value, "[ ,;.]") then -- the text form has the first of a list only
        value, shown = field.value, field.value
      end
    elseif meaning.kind == "drawn_from" then
      for position = 1, meaning.values.n do value[position] = checked(message, field, meaning.values[position]) end
    elseif meaning.kind == "absent" and field.optional then
      value, shown = false, "absent"
    else
      words.mistake("%s of %s cannot be %s", field.name, message.name, meaning.kind)
    end
    values[field.name], parts[index] = value, field.label .. " = " .. shown
  end
  for _, name in ipairs(words.keys(circumstances.OF_SENDING)) do
    values[name] = given and given[name]
    parts[#parts + 1] = values[name] ~= nil and circumstances.OF_SENDING[name](message, values[name]) or nil
  end
  return values, table.concat(parts, "; ")
end

return fields
