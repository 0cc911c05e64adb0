--- All that a case can see. It has no way to files, processes or the network, and cannot load code.
local Stored = require "rules.stored"
local actions = require "dsl.actions"
local fields = require "dsl.fields"
local judge = require "run.judge"
local nas = require "nas"
local preambles = require "network.preambles"
local rats = require "rats"
local recorder = require "prompt.recorder"
local sandbox = require "sandbox"
local settings = require "settings"
local tasks = require "run.tasks"
local words = require "words"

local api = {}

local MOST_ACTIONS = 10000 -- in one step: what ends a loop that waits in every round

--- What a case holds is an empty handle; what it stands for is here.
---@type table<table, { kind: string, build: function?, arguments: table, line: integer? }>
local meanings = setmetatable({}, { __mode = "k" })

local function hand_out(kind, build, ...)
  local handle = {}
  meanings[handle] = { kind = kind, build = build, arguments = table.pack(...),
                       line = tasks.script_line(coroutine.running()) }
  local named = tasks.current().named
  if named and kind == "action" then named[#named + 1] = meanings[handle] end
  return handle
end

--- Does `work`, and blames a mistake in it on a line of the case.
local function at_line(line, work, ...)
  local ok, result = pcall(work, ...)
  if ok then return result end
  local located = type(result) ~= "string" or not line or string.match(result, "^case:%d+:")
  error(located and result or ("case:%d: %s"):format(line, result), 0)
end

--- An argument that its builder has no use for may be meant as a check. An empty table is only a way to call it.
local function build_checked(meaning, scope)
  local arguments, builder = meaning.arguments, debug.getinfo(meaning.build, "u")
  for index = math.max(builder.nparams, 1), builder.isvararg and 0 or arguments.n do
    local extra = arguments[index]
    if extra ~= nil and (type(extra) ~= "table" or next(extra) ~= nil or meanings[extra]) then
      words.mistake("this %s has more arguments than it takes", meaning.kind)
    end
  end
  return meaning.build(scope, table.unpack(arguments, 1, arguments.n))
end

--- Builds what a handle stands for.
---@param scope Scope
---@param handle any
---@param kind "action"|"step"|"preamble"
---@return table
function api.build(scope, handle, kind)
  local meaning = meanings[handle]
  if not meaning or meaning.kind ~= kind then
    local example = { action = "expect.ATTACH_REQUEST {}", step = "step(1, ...)", preamble = "switched_off()" }
    local found = meaning and "this " .. meaning.kind or handle == nil and "nothing" or "a " .. type(handle)
    at_line(meaning and meaning.line, words.mistake, "expected something like %s, not %s", example[kind], found)
  end
  meaning.used = true
  local built = at_line(meaning.line, build_checked, meaning, scope)
  built.line = meaning.line
  return built
end

--- An action that the file names and no step has is a check that would never be made. A function may still perform it.
---@param scope Scope
function api.must_all_be_used(scope)
  for _, meaning in ipairs(scope.has_functions and {} or tasks.current().named) do
    if not meaning.used then words.mistake("case:%d: this action is in no step", meaning.line) end
  end
end

local function count_action()
  local task = tasks.current()
  task.actions = (task.actions or 0) + 1
  if task.actions > MOST_ACTIONS then
    words.mistake("more than %d actions in one step: an endless loop?", MOST_ACTIONS)
  end
end

--- A step may be a function. There, naming an action performs it: none can be forgotten and so never checked.
local function scripted(scope, body)
  if debug.getinfo(body, "S").source ~= tasks.CHUNK then
    words.mistake("an action needs its brackets, as in mmi.switch_off()")
  end
  scope.has_functions = true
  local function run()
    local task = tasks.current()
    local outer = task.script
    task.script = scope
    -- One budget for all functions, or steps that never wait could keep the loop from turning for an hour.
    if not outer then sandbox.time_spent(scope.computed) end
    local result = body()
    task.script, scope.computed = outer, sandbox.time_spent()
    if result == false then words.mistake("the function returned false; call fail(REASON) to fail the device") end
    if meanings[result] then api.build(scope, result, "action").run() end
  end
  return { name = "Scripted step", run = run }
end

---@param rat string
---@param cells table<string, Cell>
---@return Scope
function api.scope(rat, cells)
  local scope = { rat = rat, cells = cells, expected = {}, deletes = {}, checked = {}, computed = 0 }
  function scope.prepare(handle)
    return type(handle) == "function" and scripted(scope, handle) or api.build(scope, handle, "action")
  end
  return scope
end

--- The constructor of an action; `...` are its first arguments.
local function action(build, ...)
  local first = table.pack(...)
  return function(...)
    local arguments = table.move(table.pack(...), 1, select("#", ...), first.n + 1, { table.unpack(first, 1, first.n) })
    local handle = hand_out("action", build, table.unpack(arguments, 1, first.n + select("#", ...)))
    local scope = tasks.current().script
    if not scope then return handle end
    count_action()
    return scope.prepare(handle).run()
  end
end

--- A table in which a missing name is a mistake: a misspelt constant would be nil, and its check would vanish.
local function strict(what, members)
  return setmetatable(members, { __index = function(_, key) words.unknown(what, key, members) end })
end

local function per_message(build, members)
  return setmetatable(members, { __index = function(_, name) return action(build, tostring(name)) end })
end

local function build_step(scope, label, ...)
  if math.type(label) ~= "integer" and not (type(label) == "string" and string.match(label, "^%w[%w.-]*$")) then
    words.mistake('a step starts with its label, such as 3 or "14a"')
  end
  scope.checked = {}
  local step = actions.prepare_all(scope, ...)
  step.label, step.fields = tostring(label):sub(1, 16), scope.checked
  return step
end

local OFFER_KEYS = { tmsi = "string", ptmsi = "string", signature = "string", guti = "string", t3402 = "number",
                     identity = "string", force_to_standby = "boolean" }

local function offer_of(scope, given)
  local offer = words.options(given, OFFER_KEYS)
  offer.identity, offer.tmsi = offer.tmsi or offer.identity, nil
  if rats[scope.rat].has_gmm then offer.ptmsi = offer.ptmsi or "P-TMSI-1" end
  local values, details = fields.values(fields.message("ATTACH_ACCEPT", "dl", scope.rat), offer)
  offer.identity = values.identity
  local holds = { ptmsi = values.ptmsi, signature = values.signature, guti = values.guti,
                  tmsi = rats[scope.rat].has_gmm and values.identity or nil }
  return offer, details ~= "" and " (" .. details .. ")" or "", holds
end

local NO_IDENTITIES = { ptmsi = Stored.NONE, tmsi = Stored.NONE }
local ERASED = { GMM = NO_IDENTITIES, EMM = { guti = Stored.NONE } }

---@type table<string, fun(scope: Scope, given: table?): Preamble>
local PREAMBLES = {
  switched_off = function() return { text = "The device is off", holds = {}, run = function() end } end,
  no_identities = function(scope)
    return { text = "The device has only its IMSI, and is off", run = preambles.erased,
             holds = ERASED[rats[scope.rat].packet_protocol] }
  end,
  attached = function(scope, given)
    local offer, details, holds = offer_of(scope, given)
    return { text = "The device is attached" .. details, holds = holds, leaves_on = true,
             run = function() preambles.attached(offer) end }
  end,
  idle_updated = function(scope, given)
    local offer, details, holds = offer_of(scope, given)
    if offer.identity == settings.imsi and not (given or {}).ptmsi then
      return { text = "The device is updated, with no TMSI or P-TMSI, and off", holds = NO_IDENTITIES,
               run = function() preambles.updated_with_imsi(scope.deletes.gprs_cksn) end }
    end
    return { text = "The device has been registered" .. details .. ", and is off", holds = holds,
             run = function() preambles.registered(offer) end }
  end,
}

api.default_preamble = PREAMBLES.switched_off

local function in_step(work)
  return function(argument)
    local scope = tasks.current().script
    if not scope then words.mistake("this can be called only inside a step's function") end
    count_action()
    return work(argument, scope)
  end
end

local function one_line(text)
  return tostring(text):sub(1, 500)
end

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

local TIMERS = { T3310 = 15, T3311 = 15, T3302 = 720, T3410 = 15, T3411 = 10, T3402 = 720 }

--- A fresh set of globals, so that no case can change another's.
---@param case fun(description: table): any
---@return table
function api.environment(case)
  local env = pick(_G, "assert error ipairs next pairs select tonumber tostring type")
  env.string = pick(string, SAFE_STRING)
  env.table = pick(table, "concat unpack")
  env.table.insert, env.table.remove = bounded(table.insert), bounded(table.remove)
  env.math = pick(math, "abs ceil floor fmod huge max min tointeger")

  env.case = case
  env.pics = strict("PICS key", pick(settings.pics, table.concat(words.keys(settings.pics), " ")))
  env.one_of, env.drawn_from, env.absent, env.present = fields.one_of, fields.drawn_from, fields.absent, fields.present
  env.deleted = fields.deleted
  env.fail = in_step(function(text)
    if not judge.holds("script", false) then judge.fail("script", one_line(text)) end
  end)
  env.inconclusive = in_step(function(text) judge.inconclusive("%s", one_line(text)) end)
  env.log = in_step(function(text) judge.note("%s", one_line(text)) end)
  env.perform = in_step(function(handle, scope) return api.build(scope, handle, "action").run() end)
  function env.step(...) return hand_out("step", build_step, ...) end
  function env.seconds(count) return actions.span(count) end
  function env.minutes(count) return actions.span(actions.span(count) * 60) end
  function env.timer(name, seconds) return { name = name, seconds = seconds } end
  for name, seconds in pairs(TIMERS) do env[name] = env.timer(name, seconds) end
  for name in pairs(nas.names()) do env[recorder.constant(name)] = name end
  for name, build in pairs(PREAMBLES) do
    env[name] = function(...) return hand_out("preamble", build, ...) end
  end

  env.send = per_message(actions.send, { hex = action(actions.send_hex) })
  env.expect = per_message(actions.expect, { data_block = action(actions.data_block) })
  env.page = strict("kind of page", { cs = action(actions.page, "cs"), ps = action(actions.page, "ps") })
  env.cell = strict("cell action", { on = action(actions.cell, true), off = action(actions.cell, false) })
  env.mmi = strict("MMI action", {
    switch_on = action(actions.switch_on), switch_off = action(actions.mmi, "switch_off"),
    remove_power = action(actions.mmi, "remove_power"), attach = action(actions.attach),
    detach = action(actions.mmi, "detach"), set_mode = action(actions.set_mode),
  })
  for name in string.gmatch([[release start_security silence no_response wait stand_by within elapsed remark void when
    optional establishment_cause reselection location_update complete_eps_attach accept_eps_attach]], "%S+") do
    env[name] = action(actions[name])
  end
  return strict("name", env)
end

--- Words an error of the user's code with its file and line.
---@param path string
---@param problem any
---@param line integer?
---@return string
function api.locate(path, problem, line)
  local text = type(problem) == "string" and problem:sub(1, 400) or "an error that is a " .. type(problem)
  local own_line, rest = string.match(text, "^case:(%d+): (.*)")
  line = own_line or line
  return ("%s%s: %s"):format(path, line and ":" .. line or "", rest or text)
end

return api
