--- The TLLIs of 23.003 2.6, as libosmocore codes them.
local tllis = {}

local TOP_BITS = { ["local"] = 0xc0000000, foreign = 0x80000000 }
local PTMSI_BITS, RANDOM, RANDOM_MASK = 0x3fffffff, 0x78000000, 0xf8000000

--- Nil for an identity that is no P-TMSI.
---@param ptmsi string
---@param form "local"|"foreign"
---@return integer?
function tllis.of(ptmsi, form)
  local bits = tonumber(string.match(ptmsi, "^tmsi:(%x+)$") or "", 16)
  return bits and TOP_BITS[form] | bits & PTMSI_BITS
end

--- The P-TMSI of a local or a foreign one.
---@param tlli integer
---@return string?
function tllis.ptmsi(tlli)
  return tlli & TOP_BITS.foreign ~= 0 and ("tmsi:%08x"):format(tlli | TOP_BITS["local"]) or nil
end

---@param tlli integer
---@return boolean
function tllis.is_random(tlli)
  return tlli & RANDOM_MASK == RANDOM
end

return tllis
