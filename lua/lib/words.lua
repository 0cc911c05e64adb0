--- Wording shared by errors, prompts and verdicts.
local host = require "host"

local words = {}

--- For a list or a map that is only read, so that none has to be made.
words.EMPTY = setmetatable({}, { __newindex = function() error "words.EMPTY must stay empty" end })

--- Stops the script; the caller adds the file and the line.
---@param format string
function words.mistake(format, ...)
  error(format:format(...), 0)
end

--- Passes a result on, or stops with the reason that came instead of it.
---@generic T
---@param result T?
---@return T, any
function words.must(result, second)
  if result == nil then error(second, 0) end
  return result, second
end

---@param map table
---@return string[]
function words.keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = tostring(key) end
  table.sort(keys)
  return keys
end

--- A copy of `base` with the members of `changes` over it.
---@param base table
---@param changes table?
---@return table
function words.merged(base, changes)
  local whole = {}
  for _, part in ipairs { base, changes } do
    for key, value in pairs(part) do whole[key] = value end
  end
  return whole
end

--- Stops over a word that `valid` has no key for.
---@param what string
---@param typed any
---@param valid table
function words.unknown(what, typed, valid)
  typed = tostring(typed):sub(1, 80)
  words.mistake("there is no %s '%s'; did you mean %s?", what, typed, host.nearest(typed, words.keys(valid)))
end

--- Checks a table of named options; a misspelt one must not be passed over.
---@param given table?
---@param types table<string, string> the Lua type of each, or "any"
---@return table copy
function words.options(given, types)
  if given ~= nil and type(given) ~= "table" then words.mistake("expected { ... }, not a %s", type(given)) end
  local copy = {}
  for key, value in pairs(given or {}) do
    if not types[key] then words.unknown("option", key, types) end
    if types[key] ~= "any" and type(value) ~= types[key] then
      words.mistake("%s must be a %s, not a %s", key, types[key], type(value))
    end
    copy[key] = value
  end
  return copy
end

---@param seconds number
---@return string
function words.span(seconds)
  if seconds >= 120 and seconds % 60 == 0 then return ("%g min"):format(seconds / 60) end
  return ("%g s"):format(math.floor(seconds * 10 + 0.5) / 10)
end

---@param labels string[]
---@return string
function words.steps(labels)
  return (#labels == 1 and "step " or "steps ") .. table.concat(labels, ", ")
end

--- One octet of a hex string, counted from 1; 0 if it has no such.
---@param octets string?
---@param place integer
---@return integer
function words.octet(octets, place)
  return octets and tonumber(octets:sub(2 * place - 1, 2 * place), 16) or 0
end

return words
