--- The prompt's commands that reach the device, between cases and in the middle of one.
local case_environment = require "dsl.environment"
local casefile = require "dsl.casefile"
local commands = require "network.commands"
local default_handler = require "network.default_handler"
local device = require "run.device"
local downlink = require "network.downlink"
local fields = require "dsl.fields"
local handles = require "dsl.handles"
local host = require "host"
local judge = require "run.judge"
local mmi = require "network.mmi"
local nas = require "nas"
local orders = require "prompt.orders"
local procedures = require "network.procedures"
local rat_binding = require "rat"
local rats = require "rats"
local recorder = require "prompt.recorder"
local retries = require "prompt.retries"
local sandbox = require "sandbox"
local servers = require "run.servers"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"
local words = require "words"

local manual = {}

local MOST_UNDER_WAY = 64
local QUIET = settings.micros(1.5)
local LONGEST_SETTLING = settings.timeout(30)
local ANSWER_SECONDS = { page = 3, mmi = 10, cell = 10 } -- how long an answer is worth waiting for
local RAT_WORDS = {}
for _, rat in ipairs(rats) do
  RAT_WORDS[rat.name], RAT_WORDS[rat.label:lower()], RAT_WORDS[rat.pics_key] = rat.name, rat.name, rat.name
end
local FLAGS = { yes = true, on = true, ["true"] = true, ["1"] = true, no = false, off = false, ["false"] = false,
                ["0"] = false }

local under_way, auto = 0, false
local auto_server, environment

local function default_rat()
  for _, each in ipairs(rats) do
    local usable = settings.link ~= "builtin" or rat_binding.is_supported(each.name)
    if ss.has_rat(each.name) and usable then return each.name end
  end
  return rats[1].name
end

local function current_rat()
  for _, name in ipairs(commands.CELL_NAMES) do
    if commands.cells()[name] and commands.cells()[name].on then return commands.cells()[name].rat end
  end
  return commands.cells().A and commands.cells().A.rat or default_rat()
end

--- An order comes before `auto on`. With neither, a message stays for the operator.
local function handlers()
  local plain = procedures.network { ["GMM.ATTACH_REQUEST"] = orders.accept_attach,
                                     ["EMM.ATTACH_REQUEST"] = orders.accept_attach }
  local ordered = procedures.network(setmetatable({}, { __index = function() return orders.carry_out end }))
  return setmetatable({}, {
    __index = function(_, key) return orders.cover(key) and ordered[key] or auto and plain[key] or nil end,
  })
end

local function set_auto(in_case)
  if auto_server then servers.remove(auto_server) end
  auto_server = nil
  if in_case or not auto and not orders.describe(1) then return end
  -- Of the requests that have gone unanswered, only one that the device still waits on is worth an answer.
  device():discard(function(uplink)
    return not uplink.conn.taker and
      (uplink ~= uplink.conn.request or not uplink.conn.open or ss.now() - uplink.air > settings.device_time(15))
  end)
  auto_server = servers.add { handlers = handlers(), on_end = judge.warn }
end

---@return boolean
function manual.is_auto()
  return auto
end

--- A case has ended, and the prompt takes over with the device as the case left it.
function manual.resume()
  recorder.on = true
  recorder.restart { cells = commands.cells(), attached = device().attached, given = device().given }
  device():discard(function() return true end)
  set_auto(false)
end

function manual.suspend()
  under_way, auto_server, recorder.on = 0, nil, false
end

---@return boolean
function manual.busy()
  return under_way > 0
end

--- Gives the device the time to answer, and the SS the time to finish with that.
local function settle(answer_seconds)
  local started = ss.now()
  local active, limit = device().active, started + LONGEST_SETTLING
  tasks.wait(function() return device().active ~= active end, started + settings.timeout(answer_seconds or 0))
  repeat
    active = device().active
    tasks.wait(nil, math.max(active, started) + QUIET)
    tasks.wait(function() return servers.idle() and default_handler.idle() end, limit)
  until device().active == active or ss.now() > limit
end

--- Starts `body` now, so that what is wrong from the outset is the reply; later trouble is a warning.
local function launch(line, in_case, body, answer_seconds)
  local flow = judge.new_flow { by_hand = true, marks = {}, taken = {}, unseen = {} }
  flow.announce = in_case and function() ss.emit { kind = "operator", name = "manual", text = line } end or nil
  local starting, refusal = true, nil
  if under_way >= MOST_UNDER_WAY then words.mistake("%d commands are under way already", under_way) end
  under_way = under_way + 1
  tasks.resume(tasks.spawn(function()
    body()
    if not flow.announce and (not starting or answer_seconds) then settle(answer_seconds) end
  end, {
    flow = flow,
    on_end = function(problem)
      under_way = under_way - 1
      if problem == sandbox.OUT_OF_MEMORY then environment = nil end -- or no case would have room to run
      if starting then refusal = problem else judge.warn(problem) end
    end,
  }))
  starting = false
  if refusal then error(judge.is_finding(refusal) and refusal.text or refusal, 0) end
end

local function pairs_of(arguments, from)
  local given = {}
  for index = from, #arguments do
    local key, value = string.match(arguments[index], "^([^=]+)=(.*)$")
    if not key then words.mistake("write FIELD=VALUE, not '%s'", arguments[index]) end
    given[key:lower()] = value
  end
  return given
end

local function choose(what, typed, choices)
  if not typed then words.mistake("say which %s: %s", what, table.concat(words.keys(choices), ", ")) end
  local chosen = choices[typed:lower()]
  if chosen == nil then words.unknown(what, typed, choices) end
  return chosen
end

--- Each returns its reply, and what to do on the radio, if anything.
---@type table<string, fun(arguments: string[], in_case: boolean): string, function?>
local COMMANDS = {}

function COMMANDS.send(arguments)
  if not arguments[1] then words.mistake("send needs a message, such as IDENTITY_REQUEST, or `hex` and its octets") end
  if arguments[1]:lower() == "hex" then
    local octets = words.must(nas.hex(table.concat(arguments, " ", 2)))
    return "sending " .. octets, function() downlink.send_hex(octets) end
  end
  local message, given = fields.message(arguments[1], "dl", current_rat()), pairs_of(arguments, 2)
  for name, value in pairs(given) do
    if value == "absent" then given[name] = fields.absent end
  end
  local values = fields.values(message, given)
  return "sending " .. message.label, function() downlink.send(message, values) end
end

function COMMANDS.page(arguments)
  local domain, given = choose("domain", arguments[1], { cs = "cs", ps = "ps" }), device().given
  local held = given[rats[current_rat()].has_emm and "guti" or domain == "cs" and "identity" or "ptmsi"]
  local identity = words.must(nas.identity(arguments[2] or held or "IMSI"))
  if arguments[3] then words.mistake("page takes a domain and one identity") end
  local is_deaf = device():connection(rats[current_rat()].gb_mode and "cs" or domain)
  return "paging " .. nas.name_of(identity) .. (is_deaf and "; the device has a connection, so `release` first" or ""),
    function() downlink.page(domain, identity) end
end

function COMMANDS.release()
  return "releasing", downlink.release
end

function COMMANDS.secure()
  return "starting security", downlink.secure
end

local MMI_WORDS = { on = "switch_on", off = mmi.off_action(), unplug = "remove_power", attach = "attach",
                    detach = "detach", data = "send_data", mode = "mode", sim = "sim", plmn = "plmn" }
--- By action, what a second word makes of it.
local SECOND_WORDS = {
  mode = { a = "mode_a", b = "mode_b", c = "mode_c", cg = "mode_cg" },
  detach = { cs = "detach_cs", all = "detach_all" },
  sim = { out = "remove_sim", ["in"] = "insert_sim" },
}

function COMMANDS.mmi(arguments)
  local action, second, options = choose("MMI action", arguments[1], MMI_WORDS), arguments[2], nil
  if arguments[(SECOND_WORDS[action] or action == "plmn") and 3 or 2] then
    words.mistake("mmi takes one action at a time")
  elseif action == "plmn" then
    options = (second or words.mistake("say which PLMN, or auto")):lower() ~= "auto" and mmi.selecting(second) or nil
    action = options and "select_plmn" or "automatic_plmn"
  elseif second or not mmi.ACTIONS[action] then
    action = choose(action == "mode" and "mode" or "MMI action", second, SECOND_WORDS[action])
  end
  return mmi.ACTIONS[action].name:lower(), function()
    retries.forget()
    mmi.perform(action, options)
  end
end

local CELL_SETTINGS = {
  rat = function(value) return choose("rat", value, RAT_WORDS) end,
  area = tostring,
  att = function(value) return choose("value", value, FLAGS) end,
  gprs = function(value) return choose("value", value, FLAGS) end,
  nmo = function(value) return tonumber(value) or -1 end,
  weaker = function(value) return tonumber(value) or -1 end,
  t3212 = function(value) return tonumber(value) or -1 end,
}

function COMMANDS.cell(arguments)
  local name = commands.describe_cell((arguments[1] or ""):upper(), current_rat()).name
  local old, switch = commands.cells()[name] or {}, nil
  if arguments[2] and not string.find(arguments[2], "=") then
    switch = choose("state", arguments[2], { on = true, off = false })
  end
  local new = { rat = old.rat or current_rat(), nmo = old.nmo, att = old.att, gprs = old.gprs, t3212 = old.t3212,
                weaker = old.weaker }
  for key, value in pairs(pairs_of(arguments, switch == nil and 2 or 3)) do
    key = (key == "rai" or key == "tai") and "area" or key
    new[key] = choose("cell setting", key, CELL_SETTINGS)(value)
  end
  local rat = new.rat
  if not ss.has_rat(rat) then words.mistake("link.type %s does not carry %s", settings.link, rat) end
  new.rai = new.area or (rats[rat].has_emm or rats.of(old).has_gmm) and old.area or nil
  new.rat, new.area = nil, nil

  local cell, on = commands.describe_cell(name, rat, new), switch or switch == nil and old.on or false
  local reply = ("cell %s %s: %s %s"):format(name, on and "on" or "off", rat, cell.area)
  if not arguments[2] then return reply end
  return reply, function()
    retries.forget()
    recorder.cell(cell, on)
    commands.set_cell(cell, on)
  end
end

local function at_most(count, arguments)
  if arguments[count + 1] then words.mistake("`auto %s` does not take '%s'", arguments[1], arguments[count + 1]) end
end

local function switch_auto(arguments)
  at_most(1, arguments)
  auto = arguments[1]:lower() == "on"
  if auto then return "auto is on: the SS accepts registrations" end
  return "auto is off: the SS answers only when you send" .. (orders.describe(1) and ", or by a standing order" or "")
end

local function give_order(arguments)
  return orders.add(arguments[1]:lower(), arguments[2], pairs_of(arguments, 3), current_rat())
end

local AUTO = {
  on = switch_auto, off = switch_auto, accept = give_order, reject = give_order, ignore = give_order,
  list = function(arguments) at_most(1, arguments) end, -- the console shows them
  clear = function(arguments) return at_most(2, arguments) or orders.clear(arguments[2], current_rat()) end,
}

function COMMANDS.auto(arguments, in_case)
  local word = arguments[1]:lower()
  local reply = choose("word for auto", word, AUTO)(arguments)
  set_auto(in_case)
  local takes_effect = word ~= "off" and word ~= "clear"
  return reply .. (takes_effect and in_case and " once this case has ended" or ""),
    not servers.idle() and not in_case and function() tasks.sleep(1) end or nil
end

function COMMANDS.save(arguments, in_case)
  local path = arguments[1]
  if not path or arguments[2] then words.mistake("save needs one file name, such as mine.lua") end
  if in_case then words.mistake("save keeps what is done between cases; this one is still running") end
  if path:sub(-4):lower() ~= ".lua" then path = path .. ".lua" end
  local id = string.gsub(string.match(path, "([^/]*)%.%a+$"):sub(1, 90), "[%s%c]", "-")
  local source, count = recorder.source(id ~= "" and id or "saved")
  words.must(casefile.load(source, path))
  words.must(host.create_file(path, source))
  return ("saved %d steps; `sscon run %s` replays them"):format(count, path)
end

local function show(value, depth)
  if type(value) ~= "table" then return tostring(value):sub(1, 400) end
  if depth == 0 then return "{...}" end
  local parts = {}
  for key, member in pairs(value) do
    if #parts < 40 then parts[#parts + 1] = ("%s = %s"):format(show(key, 0), show(member, depth - 1)) end
  end
  table.sort(parts)
  return "{ " .. table.concat(parts, ", ") .. " }"
end

local function evaluate(line, code, in_case)
  environment = environment or case_environment.new(function() words.mistake("a case goes in a file of its own") end)
  local chunk = load("return " .. code, tasks.CHUNK, "t", environment)
  chunk = chunk or words.must(load(code, tasks.CHUNK, "t", environment))
  local reply, replied
  launch(line, in_case, function()
    tasks.current().script = handles.scope(current_rat(), commands.cells())
    local results = table.pack(chunk())
    for index = 1, results.n do results[index] = show(results[index], 2) end
    reply = results.n > 0 and table.concat(results, "  ") or "done"
    if replied then judge.log(true, "lua: " .. reply) end
  end)
  replied = true
  return reply or "running"
end

---@param typed string[]
---@param in_case boolean
---@return string reply
function manual.command(typed, in_case)
  local name, line = typed[1], table.concat(typed, " ")
  if name == "lua" then
    local ok, reply = pcall(evaluate, line, table.concat(typed, " ", 2), in_case)
    if not ok then error(string.gsub(handles.locate("lua", reply), "^lua:%d+:", "lua:"), 0) end
    return reply
  end
  local reply, body = choose("command", name, COMMANDS)({ table.unpack(typed, 2) }, in_case)
  if body then launch(line, in_case, body, ANSWER_SECONDS[name]) end
  return reply
end

return manual
