--- The words of the case language.
local actions = require "dsl.actions"
local cells = require "dsl.cells"
local control = require "dsl.control"
local fields = require "dsl.fields"
local handles = require "dsl.handles"
local initial_conditions = require "dsl.initial_conditions"
local judge = require "run.judge"
local macros = require "dsl.macros"
local nas = require "nas"
local recorder = require "prompt.recorder"
local settings = require "settings"
local standard = require "dsl.standard"
local steps = require "dsl.steps"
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

local function one_line(text)
  return tostring(text):sub(1, 500)
end

--- 24.008 tables 11.1 and 11.3, 24.301 table 10.2.1
local TIMERS = { T3210 = 20, T3211 = 15, T3214 = 20, T3240 = 10, T3302 = 720, T3310 = 15, T3311 = 15, T3314 = 44,
                 T3317 = 15, T3318 = 20, T3320 = 15, T3321 = 15, T3330 = 15, T3402 = 720, T3410 = 15, T3411 = 10,
                 T3417 = 5, T3418 = 20, T3420 = 15, T3421 = 15, T3430 = 15 }

--- The words for actions, by the module that has their builders.
local ACTIONS = {
  [actions] = [[release start_security silence no_response no_cell_update wait stand_by within elapsed remark void
    establishment_cause location_update still_running]],
  [cells] = "levels reselection",
  [control] = "when optional may rounds",
  [macros] = [[complete_eps_attach accept_eps_attach esm_information establish_security register accept_update
    attach_complete answers_page answers_call power_off prompt_attach await_reattach]],
}

local function guti(plmn, name)
  local own = nas.identity(tostring(name))
  if not own or own:sub(1, 5) ~= "guti:" then words.mistake('write guti("001-02", GUTI_1)') end
  return words.must(nas.identity(("guti:%s%s"):format(tostring(plmn), string.match(own, "^guti:%d+%-%d+(.*)"))))
end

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
  env.deleted, env.kept, env.IMEI, env.IMEISV, env.guti = fields.deleted, fields.kept, fields.IMEI, fields.IMEISV, guti
  env.random_tlli, env.foreign_tlli, env.local_tlli = fields.random_tlli, fields.foreign_tlli, fields.local_tlli
  env.fail = in_step(function(text)
    if not judge.holds("script", false) then judge.fail("script", one_line(text)) end
  end)
  env.inconclusive = in_step(function(text) judge.inconclusive("%s", one_line(text)) end)
  env.log = in_step(function(text) judge.note("%s", one_line(text)) end)
  env.perform = in_step(function(handle, scope) return handles.build(scope, handle, "action").run() end)
  function env.step(...) return hand_out("step", steps.step, ...) end
  function env.only_if(...) return hand_out("steps", steps.only_if, ...) end
  function env.again(...) return hand_out("steps", steps.again, ...) end
  function env.saw(...) return hand_out("condition", control.saw, true, ...) end
  function env.missed(...) return hand_out("condition", control.saw, false, ...) end
  function env.seconds(count) return actions.span(count) end
  function env.minutes(count) return actions.span(actions.span(count) * 60) end
  function env.timer(name, seconds) return { name = name, seconds = seconds } end
  for name, seconds in pairs(TIMERS) do env[name] = env.timer(name, seconds) end
  for constant, name in pairs(CONSTANTS) do env[constant] = name end
  for name, build in pairs(initial_conditions) do
    env[name] = function(...) return hand_out("preamble", build, ...) end
  end

  env.send = per_message(actions.send, { hex = action(actions.send_hex), again = action(actions.send_again) })
  env.expect = per_message(actions.expect, { data_block = action(actions.data_block),
                                             cell_update = action(actions.cell_update) })
  env.reject = per_message(macros.reject, {})
  env.page = strict("kind of page", { cs = action(actions.page, "cs"), ps = action(actions.page, "ps") })
  env.cell = strict("cell action", { on = action(cells.switch, true), off = action(cells.switch, false) })
  env.mmi = strict("MMI action", {
    switch_on = action(actions.switch_on), switch_off = action(actions.mmi, "switch_off"),
    remove_power = action(actions.mmi, "remove_power"), attach = action(actions.attach),
    detach = action(actions.mmi, "detach"), set_mode = action(actions.set_mode),
    detach_cs = action(actions.mmi, "detach_cs"), detach_all = action(actions.mmi, "detach_all"),
    remove_sim = action(actions.mmi, "remove_sim"), insert_sim = action(actions.mmi, "insert_sim"),
    send_data = action(actions.request, "send_data"), select_plmn = action(actions.select_plmn),
    automatic_plmn = action(actions.mmi, "automatic_plmn"),
  })
  env.on_gsm, env.on_umts = action(control.only_with, "gb_mode"), action(control.only_with, "iu_mode")
  env.ignores_page, env.ignores_call = action(macros.ignores, "ps"), action(macros.ignores, "cs")
  for module, names in pairs(ACTIONS) do
    for name in string.gmatch(names, "%S+") do env[name] = action(module[name]) end
  end
  return strict("name", env)
end

return environment
