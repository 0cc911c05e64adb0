--- The words of the case language.
local actions = require "dsl.actions"
local fields = require "dsl.fields"
local handles = require "dsl.handles"
local initial_conditions = require "dsl.initial_conditions"
local judge = require "run.judge"
local nas = require "nas"
local recorder = require "prompt.recorder"
local settings = require "settings"
local standard = require "dsl.standard"
local words = require "words"

local environment = {}

local action, hand_out, in_step = handles.action, handles.hand_out, handles.in_step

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

local function one_line(text)
  return tostring(text):sub(1, 500)
end

local TIMERS = { T3310 = 15, T3311 = 15, T3302 = 720, T3410 = 15, T3411 = 10, T3402 = 720 }

local CONSTANTS = {}
for name in pairs(nas.names()) do CONSTANTS[recorder.constant(name)] = name end

--- A fresh set of globals, so that no case can change another's.
---@param case fun(description: table): any
---@return table
function environment.new(case)
  local env = standard.globals()
  env.case = case
  env.pics = strict("PICS key", {})
  for key, value in pairs(settings.pics) do env.pics[key] = value end
  env.one_of, env.drawn_from, env.absent, env.present = fields.one_of, fields.drawn_from, fields.absent, fields.present
  env.deleted = fields.deleted
  env.fail = in_step(function(text)
    if not judge.holds("script", false) then judge.fail("script", one_line(text)) end
  end)
  env.inconclusive = in_step(function(text) judge.inconclusive("%s", one_line(text)) end)
  env.log = in_step(function(text) judge.note("%s", one_line(text)) end)
  env.perform = in_step(function(handle, scope) return handles.build(scope, handle, "action").run() end)
  function env.step(...) return hand_out("step", build_step, ...) end
  function env.seconds(count) return actions.span(count) end
  function env.minutes(count) return actions.span(actions.span(count) * 60) end
  function env.timer(name, seconds) return { name = name, seconds = seconds } end
  for name, seconds in pairs(TIMERS) do env[name] = env.timer(name, seconds) end
  for constant, name in pairs(CONSTANTS) do env[constant] = name end
  for name, build in pairs(initial_conditions) do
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

return environment
