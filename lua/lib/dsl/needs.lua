--- What a case needs of the device: PICS keys, and services that mean other keys on each radio access.
local rats = require "rats"
local settings = require "settings"
local words = require "words"

local needs = {}

local TEST_PLMN = "imsi:00101"

--- By service and radio access, the PICS keys. Of those in an inner list, one will do.
---@type table<string, table<string, (string|string[])[]>>
local SERVICES = {
  ps = { geran = { "gprs" }, utran = { "umts" }, eutran = { "lte" } },
  cs = { geran = { "gsm" }, utran = { "umts", "mode_a" }, eutran = { "lte", "combined_attach" } },
  cs_and_ps = { geran = { "gprs", { "mode_b", "mode_a" } }, utran = { "umts", "mode_a" },
                eutran = { "lte", "combined_attach" } },
}
for _, rat in ipairs(rats) do assert(SERVICES.ps[rat.name], "no services for " .. rat.name) end

--- Each says what is lacking, if anything.
---@type table<string, fun(rat: Rat): string|false>
local OTHERS = {
  usim = function() return settings.algorithm ~= "xor" and settings.algorithm ~= "milenage" and "a USIM" end,
  roaming = function() return settings.imsi:sub(1, #TEST_PLMN) ~= TEST_PLMN and "a SIM of the PLMN 001-01" end,
  trusted_rejects = function(rat)
    return not rat.has_radio_security and settings.pics.release >= settings.HARDENED_FROM and
      ("pics.release below %d, as no reject is protected on %s"):format(settings.HARDENED_FROM, rat.label)
  end,
  trusted_plain_rejects = function()
    return settings.pics.release >= settings.HARDENED_FROM and
      ("pics.release below %d, as the reject is not protected"):format(settings.HARDENED_FROM)
  end,
}

local function lacks_keys(keys)
  local names = {}
  for index, key in ipairs(keys) do
    if type(settings.pics[key]) ~= "boolean" then words.unknown("PICS key", key, settings.pics) end
    names[index] = "pics." .. key
  end
  for _, key in ipairs(keys) do
    if settings.pics[key] then return nil end
  end
  return table.concat(names, " or ")
end

local function collect(list, rat, missing)
  for _, need in ipairs(list) do
    local release = type(need) == "string" and tonumber(string.match(need, "^release (%d%d?)$") or "")
    if SERVICES[need] then
      collect(SERVICES[need][rat], rat, missing)
    elseif release then
      missing[#missing + 1] = settings.pics.release < release and ("pics.release %d or later"):format(release) or nil
    elseif OTHERS[need] then
      missing[#missing + 1] = OTHERS[need](rats[rat]) or nil
    else
      missing[#missing + 1] = lacks_keys(type(need) == "table" and need or { need })
    end
  end
  return missing
end

--- In the form of the N/A verdict; nil if the device has it all.
---@param list table
---@param rat string
---@return string?
function needs.lacking(list, rat)
  local missing = collect(list, rat, {})
  return #missing > 0 and "needs " .. table.concat(missing, ", ") or nil
end

---@param list table
---@param wanted string
---@return boolean
function needs.names(list, wanted)
  for _, need in ipairs(list) do
    if need == wanted then return true end
  end
  return false
end

return needs
