--- The values that a case gives for the fields of a message: to send, or to match.
local nas = require "nas"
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
---@field accepts fun(value: string?): boolean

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
local function in_order(message, given)
  if given ~= nil and type(given) ~= "table" then words.mistake("the fields of %s go in { ... }", message.name) end
  local list = {}
  for name, value in pairs(given or {}) do
    if type(name) ~= "string" then words.mistake("write field = value in %s { ... }", message.name) end
    local field = words.must(nas.field(message.def, name))
    field.value = value
    list[#list + 1] = field
  end
  table.sort(list, function(a, b) return a.position < b.position end)
  return list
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
    if not (stored_items.SLOTS[message.key] or {})[field.name] then
      words.mistake("%s of %s shows nothing that a device deletes", field.name, message.name)
    end
    return stored_items.DELETED[field.name].test, stored_items.DELETED[field.name].text
  elseif meaning.kind ~= "one_of" then
    words.mistake("%s is for a message to send", meaning.kind)
  end
  local tests, shown = {}, {}
  for index = 1, meaning.values.n do tests[index], shown[index] = compile(message, field, meaning.values[index]) end
  return function(observed)
    for _, test in ipairs(tests) do
      if test(observed) then return true end
    end
    return false
  end, table.concat(shown, " or ")
end

---@param message Message
---@param given table?
---@return Matcher[], string description
function fields.matchers(message, given)
  local matchers, parts = {}, {}
  for index, field in ipairs(in_order(message, given)) do
    local accepts, expected = compile(message, field, field.value)
    matchers[index] = { field = field.name, label = field.label, accepts = accepts, expected = expected,
                        deleted = field.value == fields.deleted }
    parts[index] = field.label .. " = " .. expected
  end
  return matchers, table.concat(parts, "; ")
end

--- Checks the values of a message to send. In the result, false is a field to leave out and a list is to draw from.
---@param message Message
---@param given table?
---@return table<string, string|false|string[]>, string description
function fields.values(message, given)
  local values, parts = {}, {}
  for index, field in ipairs(in_order(message, given)) do
    local meaning, value, shown = meanings[field.value], {}, "drawn by the seed"
    if not meaning then
      value, shown = checked(message, field, field.value)
    elseif meaning.kind == "drawn_from" then
      for position = 1, meaning.values.n do value[position] = checked(message, field, meaning.values[position]) end
    elseif meaning.kind == "absent" and field.optional then
      value, shown = false, "absent"
    else
      words.mistake("%s of %s cannot be %s", field.name, message.name, meaning.kind)
    end
    values[field.name], parts[index] = value, field.label .. " = " .. shown
  end
  return values, table.concat(parts, "; ")
end

return fields
