--- The general rules, which hold in every case and in sessions by hand, and the device file's waivers of them.
local audit = require "run.audit"
local host = require "host"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local words = require "words"

---@class Rule
---@field name string
---@field clause string
---@field demands string
---@field lawful string? what it lets through
---@field fault string of the reference device, which trips it
---@field measures_time boolean?
---@field about string[]? the messages that it judges, each by its key, name or protocol or by a field that it may have;
--- with none, all
---@field only_if string? the fact of a radio access that it needs
---@field also_waived_as table<string, string>? by protocol, a further rule whose waiver excuses it
---@field check (fun(uplink: UplinkMessage, account: Account): string?)? says what is wrong, if anything

---@class Breach
---@field rule Rule
---@field complaint string
---@field text string the same, with the rule and its clause
---@field waiver string? the name under which the device file excuses it

local book = {
  ---@type Rule[]
  rules = {},
}

--- Unlike the others it lets the case go on, and is only a remark in a preamble.
---@type Rule
book.IE_LENGTH = {
  name = "ie-length", clause = "24.008 8.5", fault = "empty-radio-capability",
  demands = "An IE that the SS does not look into has a length that its message allows. The waiver ie-length.FIELD " ..
    "excuses one such IE",
}

local GROUPS = { "identities", "access", "procedures", "answers", "capabilities", "coding", "presence", "eps" }
for _, group in ipairs(GROUPS) do
  local rules = require("rules." .. group)
  table.move(rules, 1, #rules, #book.rules + 1, book.rules)
end
table.insert(book.rules, book.IE_LENGTH)

--- By the key of a message, the words that stand for it. The last three are for what the codec does not know.
---@type table<string, table<string, true>>
local WORDS = nas.uplink_words()
for _, key in ipairs { "?", "frame", "release" } do WORDS[key] = { [key] = true } end

local function is_about(rule, key, rat)
  if rule.only_if and not rat[rule.only_if] then return false end
  for _, word in ipairs(rule.about or words.EMPTY) do
    if WORDS[key][word] then return true end
  end
  return rule.check ~= nil and not rule.about
end

--- By radio access, and then by the key of a message.
---@type table<string, table<string, Rule[]>>
local rules_about = {}
for _, rat in ipairs(rats) do
  rules_about[rat.name] = setmetatable({}, { __index = function(lists, key)
    local list = {}
    for _, rule in ipairs(book.rules) do list[#list + 1] = is_about(rule, key, rat) and rule or nil end
    lists[key] = list
    return list
  end })
end

--- A misspelt word would turn a rule off without a sign.
local function check_words()
  local known = {}
  for _, set in pairs(WORDS) do
    for word in pairs(set) do known[word] = true end
  end
  for _, rule in ipairs(book.rules) do
    for _, word in ipairs(rule.about or words.EMPTY) do
      if not known[word] then error(("the rule %s is about %s, which no message has"):format(rule.name, word)) end
    end
  end
end

--- As the device file spells it.
local function waiver_of_field(field)
  return ("%s.%s"):format(book.IE_LENGTH.name, (string.gsub(field, "_", "-")))
end

local function check_waivers()
  local known = {}
  for _, rule in ipairs(book.rules) do known[rule.name] = true end
  for field in pairs(next(settings.waivers) and nas.opaque_fields() or {}) do known[waiver_of_field(field)] = true end
  for _, name in ipairs(words.keys(settings.waivers)) do
    if not known[name] then
      words.mistake("[waivers] names %s, which is no rule; did you mean %s? `sscon rules` lists them", name,
        host.nearest(name, words.keys(known)))
    end
  end
end

check_words()
check_waivers()
for _, rule in ipairs(book.rules) do audit.declare(rule.name, rule.fault) end

--- The name of the waiver that excuses a message's one malformed IE, or that would.
---@param uplink UplinkMessage
---@return string name, boolean waived
function book.waiver_of_flaw(uplink)
  local name = uplink.flawed_field and waiver_of_field(uplink.flawed_field)
  if not name or settings.waivers[book.IE_LENGTH.name] then name = book.IE_LENGTH.name end
  return name, settings.waivers[name] ~= nil
end

local function waiver_of(rule, uplink)
  if settings.waivers[rule.name] then return rule.name end
  local other = rule.also_waived_as and rule.also_waived_as[uplink.protocol]
  return other and settings.waivers[other] and other
end

---@param uplink UplinkMessage
---@param account Account
---@return Breach[]
function book.judge(uplink, account)
  local breaches, rules = {}, rules_about[uplink.conn.rat][uplink.key]
  for index = 1, #rules do
    local rule = rules[index]
    local text = rule.check(uplink, account)
    if text and not audit.waives_general(rule.name) then
      breaches[#breaches + 1] = { rule = rule, text = ("%s (rule %s, %s)"):format(text, rule.name, rule.clause),
                                  complaint = text, waiver = waiver_of(rule, uplink) }
    end
  end
  return breaches
end

return book
