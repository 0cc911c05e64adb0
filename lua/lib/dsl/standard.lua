--- The part of standard Lua that a case can see: no way to files, processes or the network, and no loading of code.
local words = require "words"

local standard = {}

local function pick(library, names)
  local picked = {}
  for name in string.gmatch(names, "%S+") do picked[name] = library[name] end
  return picked
end

--- Patterns, rep, move and sort are left out: one call of them can run for hours where no hook can stop it.
local SAFE_STRING = "byte char format len lower reverse sub upper"
getmetatable("").__index = pick(string, SAFE_STRING)

local MOST_SHIFTED = 1 << 20

--- A table with holes can claim any length, and table.insert and table.remove would shift that many elements.
local function bounded(shift)
  return function(list, ...)
    if type(list) == "table" and #list > MOST_SHIFTED then
      words.mistake("a list has at most %d elements", MOST_SHIFTED)
    end
    return shift(list, ...)
  end
end

---@return table
function standard.globals()
  local env = pick(_G, "assert error ipairs next pairs select tonumber tostring type")
  env.string = pick(string, SAFE_STRING)
  env.table = pick(table, "concat unpack")
  env.table.insert, env.table.remove = bounded(table.insert), bounded(table.remove)
  env.math = pick(math, "abs ceil floor fmod huge max min tointeger")
  return env
end

return standard
