--- The descriptor of each radio access, by its name and by its number. stack/core/rat.h says what each fact means.
local rat = require "rat"

---@class Rat
---@field name string
---@field label string
---@field station_name string|false
---@field pics_key string
---@field has_gmm boolean
---@field has_emm boolean
---@field gb_mode boolean
---@field iu_mode boolean
---@field has_radio_security boolean
---@field cause_from_tap boolean
---@field quiet_before table<"reject"|"release"|"page", Micros>
---@field causes table<string, true> its establishment causes
---@field packet_protocol "GMM"|"EMM"

local STRICT = { __index = function(_, key) error(("a radio access has no fact '%s'"):format(key)) end }

---@type table<string|integer, Rat>
local rats = {}

for index, descriptor in ipairs(rat.descriptors()) do
  descriptor.packet_protocol = descriptor.has_gmm and "GMM" or descriptor.has_emm and "EMM" or nil
  rats[index], rats[descriptor.name] = setmetatable(descriptor, STRICT), descriptor
end

--- Of an event or a cell. One that names none, as in an edited journal, counts as one of the first.
---@param event { rat: string? }
---@return Rat
function rats.of(event)
  return rats[event.rat or 1]
end

return rats
