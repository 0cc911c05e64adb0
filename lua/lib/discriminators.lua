--- A layer-3 message's protocol, by its discriminator (24.007 11.2.3.1.1), whether or not the codec reads it.
local discriminators = {}

local PROTOCOLS = { ["2"] = "ESM", ["5"] = "MM", ["6"] = "RR", ["7"] = "EMM", ["8"] = "GMM", ["9"] = "SMS", a = "SM" }

---@param octets string?
---@return string?
function discriminators.protocol(octets)
  return octets and PROTOCOLS[octets:sub(2, 2)]
end

return discriminators
