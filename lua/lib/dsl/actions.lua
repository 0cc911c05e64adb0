--- The actions that steps are made of. Each builder checks its arguments when the case is read, so that a mistake
--- shows before any device is touched, and returns what to do when the step's turn comes.
local StepState = require "run.step_state"
local causes = require "run.causes"
local cell_updates = require "run.cell_updates"
local device = require "run.device"
local downlink = require "network.downlink"
local expectation = require "run.expectation"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local mmi = require "network.mmi"
local nas = require "nas"
local procedures = require "network.procedures"
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local silence = require "run.silence"
local ss = require "ss"
local tasks = require "run.tasks"
local words = require "words"

---@class Action
---@field name string short, for the list of steps
---@field text string?
---@field direction "ul"|"dl"|nil
---@field seconds number? about how long it takes
---@field opens Message? the device's message that it starts with
---@field expects Message? the first that it must have
---@field may_take Message? the first that it takes, if it runs and the device sends it
---@field window { from: string, to: string?, timer: Timer }? the timer that it checks
---@field omitted boolean? it is for another radio access
---@field run fun(): any

--- What a builder knows of the case.
---@class Scope
---@field rat string
---@field cells table<string, Cell>
---@field on_air table<string, Cell>? while a case is read, the cells that are on after the steps so far
---@field line_ups Cell[][]? and each set of those
---@field steps table<string, Step|false> those read so far, by label; false for one of another radio access
---@field in_order Step[]?
---@field prefix string? of the labels, while steps are read again
---@field conditions any[] of the only_if() that are being read
---@field expected table<string, boolean> the keys of the messages that have a step
---@field deletes table<Slot, boolean> what the steps check to be deleted, and so the preamble must hand out
---@field checked table<string, boolean> the fields that the step which is being read checks
---@field expects_emergency boolean?
---@field expects_signalling boolean? a step takes a GMM SERVICE REQUEST that answers no page
---@field has_functions boolean?
---@field computed Micros the processor time that those have taken
---@field prepare fun(handle: any): Action

--- A builder gets the scope, and then its arguments as the case wrote them: of any type, until it has checked them.
---@alias Builder fun(scope: Scope, ...: any): Action

local actions = {}

local LONGEST_SECONDS = 4 * 3600
local MODES = { A = true, B = true, C = true, CG = true }

---@param value any
---@return number
function actions.span(value)
  if type(value) ~= "number" or not (value > 0 and value <= LONGEST_SECONDS) then
    words.mistake("expected a time such as seconds(10), of four hours at most")
  end
  return value
end

local function text_of(value, length)
  if type(value) ~= "string" then words.mistake("expected text in quotes, not a %s", type(value)) end
  return value:sub(1, length or 300)
end

local function identity_of(value)
  return words.must(nas.identity(text_of(value)))
end

--- The label of an earlier step, which in steps that are read again is that of the same round.
---@param scope Scope
---@param label any
---@return string
function actions.earlier(scope, label)
  local again = scope.prefix and scope.prefix .. tostring(label)
  return scope.steps[again] and again or tostring(label)
end

local function cause_of(rat, value)
  local known = rats[rat].causes
  if not known[text_of(value)] then words.unknown("establishment cause", value, known) end
  return value
end

local function with_details(label, details)
  return details ~= "" and label .. ": " .. details or label
end

---@type Builder
function actions.send(scope, name, given)
  local message = fields.message(name, "dl", scope.rat)
  local values, details = fields.values(message, given)
  return { name = message.label, text = with_details(message.label, details), direction = "dl", seconds = 0.5,
           run = function() downlink.send(message, values) end }
end

---@type Builder
function actions.send_hex(_, hex)
  local octets = words.must(nas.hex(text_of(hex, -1)))
  local label = nas.decode(octets, "dl").label or "Message"
  return { name = label, text = label .. ": " .. octets, direction = "dl", seconds = 0.5,
           run = function() downlink.send_hex(octets) end }
end

---@type Builder
function actions.send_again(_)
  return { name = "The same again", text = "The last message, once more", direction = "dl", seconds = 0.5,
           run = downlink.repeat_answered }
end

---@type Builder
function actions.expect(scope, name, given)
  local message = fields.message(name, "ul", scope.rat)
  local matchers, details = fields.matchers(message, given, scope)
  scope.expected[message.key] = true
  for _, matcher in ipairs(matchers) do
    scope.checked[matcher.field] = true
    if matcher.deleted then scope.deletes[shown.SLOTS[message.key][matcher.field]] = true end
    if matcher.field == "attach_type" and matcher.accepts "emergency" then scope.expects_emergency = true end
    if matcher.field == "service_type" and matcher.accepts "signalling" then scope.expects_signalling = true end
  end
  local function run()
    local uplink = expectation.expect(message, matchers)
    return uplink and uplink.fields
  end
  return { name = message.label, text = with_details(message.label, details), direction = "ul", seconds = 0.5,
           opens = message, expects = message, run = run }
end

---@type Builder
function actions.data_block(scope)
  if not rats[scope.rat].gb_mode then words.mistake("only GPRS has RLC data blocks") end
  return { name = "UPLINK RLC DATA BLOCK", text = "The device answers with a TBF and an UPLINK RLC DATA BLOCK",
           direction = "ul", seconds = 1.5, run = expectation.expect_data_block }
end

---@type Builder
function actions.cell_update(scope, given)
  if not rats[scope.rat].gb_mode then words.mistake("only GPRS has cell updates") end
  local matchers, details = fields.frame_matchers(given, scope)
  for _, matcher in ipairs(matchers) do scope.checked[matcher.field] = true end
  return { name = "Cell update", text = with_details("An LLC frame updates the cell", details), direction = "ul",
           seconds = 1.5, run = function() cell_updates.expect(matchers) end }
end

---@type Builder
function actions.no_cell_update(scope, seconds)
  if not rats[scope.rat].gb_mode then words.mistake("only GPRS has cell updates") end
  return { name = "No cell update for " .. words.span(actions.span(seconds)), seconds = seconds,
           run = function() cell_updates.expect_none(seconds) end }
end

---@type Builder
function actions.page(_, domain, identity, cause)
  identity, cause = identity_of(identity), cause and cause_of("utran", cause)
  local name = ("Page %s (%s)"):format(nas.name_of(identity), domain:upper())
  return { name = name, text = with_details(name, cause or ""), direction = "dl", seconds = 3,
           run = function() downlink.page(domain, identity, cause) end }
end

---@type Builder
function actions.release(_, given)
  local resume = words.options(given, { resume_gprs = "boolean" }).resume_gprs
  return { name = "Release", text = "Release the connection" .. (resume and ", with GPRS resumption" or ""),
           direction = "dl", seconds = 1, run = function() downlink.release(resume) end }
end

---@type Builder
function actions.start_security(scope)
  if not rats[scope.rat].has_radio_security then words.mistake("start_security is for UMTS and LTE") end
  return { name = "Start security", direction = "dl", run = downlink.secure }
end

---@type Builder
function actions.silence(_, seconds)
  return { name = "No message for " .. words.span(actions.span(seconds)), seconds = seconds,
           run = function() silence.no_message(seconds) end }
end

---@type Builder
function actions.no_response(_, seconds)
  local span = words.span(actions.span(seconds))
  return { name = "No answer for " .. span, text = "No answer to the page, not even a channel request, for " .. span,
           seconds = seconds, run = function() silence.no_response(seconds) end }
end

---@type Builder
function actions.wait(_, seconds)
  local name = "Wait " .. words.span(actions.span(seconds))
  local function run()
    local deadline = ss.now() + settings.device_time(seconds)
    judge.waiting(name:lower(), deadline)
    tasks.wait(nil, deadline)
    judge.flow().since = deadline
  end
  return { name = name, seconds = seconds, run = run }
end

--- Like `wait`, but it ends when the device speaks, so that the next step can say how early that was.
---@type Builder
function actions.stand_by(_, seconds)
  local name = "Stand by for " .. words.span(actions.span(seconds))
  local function run()
    local deadline = judge.flow().since + settings.device_time(seconds)
    judge.flow().earliest = judge.flow().since + settings.device_time(seconds * (1 - expectation.TOLERANCE))
    judge.waiting("the device's timers", deadline)
    inbox.await(deadline)
  end
  return { name = name, text = name .. ", with no answer to the device", run = run }
end

---@type Builder
function actions.within(_, seconds)
  local span = words.span(actions.span(seconds))
  return { name = "", text = "Within " .. span,
           run = function() judge.flow().timeout, judge.flow().timed = settings.watch_time(seconds), true end }
end

local function window_of(scope, given)
  local timer = words.options(given.timer, { name = "string", seconds = "number" })
  if not given.from or not timer.name then words.mistake("write elapsed { from = STEP, to = STEP, timer = T3311 }") end
  timer.seconds, timer.at_least = actions.span(timer.seconds), given.at_least
  return { from = actions.earlier(scope, given.from), to = given.to and actions.earlier(scope, given.to),
           timer = timer }
end

---@type Builder
function actions.elapsed(scope, given)
  local window = window_of(scope, words.options(given, { from = "any", to = "any", timer = "table",
                                                         at_least = "boolean" }))
  local timer = window.timer
  local name = ("%s (%s)"):format(timer.name, words.span(timer.seconds))
  local function run()
    local flow = judge.flow_of_steps "elapsed"
    local start, stop = flow.marks[window.from], flow.last
    if window.to then stop = flow.marks[window.to] end
    if not start or not stop or stop == start then
      judge.inconclusive("%s cannot be measured: nothing happened in a step at its end", timer.name)
    end
    expectation.check_timer(start, stop, timer)
  end
  local text = ("%s, %s, from step %s%s"):format(name, timer.at_least and "less 10 % or later" or "+/- 10 %",
    window.from, window.to and " to step " .. window.to or "")
  return { name = "Check " .. name, text = text, seconds = timer.seconds, window = window, run = run }
end

--- What follows means something only while a timer of the device runs, and an operator can be too slow for that.
---@type Builder
function actions.still_running(scope, given)
  local window = window_of(scope, words.options(given, { from = "any", timer = "table" }))
  local timer = window.timer
  local function run()
    local start = judge.flow_of_steps("still_running").marks[window.from]
    local lag = device().account.button_pressed and settings.pixit.switch_off or 0
    local seconds = start and settings.device_seconds(ss.now() - start.air) + lag
    if seconds and seconds > timer.seconds * (1 - expectation.TOLERANCE) then
      judge.inconclusive("%s have passed since %s%s, so %s may have run out", words.span(seconds), start.what,
        lag > 0 and " by the time that the device is off" or "", timer.name)
    end
  end
  if not scope.steps[window.from] then words.mistake("there is no step %s before it", window.from:sub(1, 16)) end
  return { name = "", text = ("before %s from step %s runs out"):format(timer.name, window.from), run = run }
end

---@type Builder
function actions.establishment_cause(scope, cause, given)
  local if_any = words.options(given, { if_any = "boolean" }).if_any
  local name = "Cause: " .. string.gsub(cause_of(scope.rat, cause), "%-", " ")
  return { name = name, text = "Establishment " .. name:lower(), run = function() causes.check(cause, if_any) end }
end

---@type Builder
function actions.remark(_, text)
  return { name = text_of(text), run = function() end }
end

---@type Builder
function actions.void()
  return { name = "Void", run = function() judge.step().state = StepState.NOT_RUN end }
end

---@type Builder
function actions.mmi(_, action)
  if action == "switch_off" then action = mmi.off_action() end
  local about = mmi.ACTIONS[action]
  return { name = about.name, text = about.prompt, seconds = 2, run = function() mmi.perform(action) end }
end

--- An action that the device may rightly refuse in the state that it is in.
---@type Builder
function actions.request(_, action, given)
  local options, about = words.options(given, { may_refuse = "boolean" }), mmi.ACTIONS[action]
  return { name = about.name, text = about.prompt, seconds = 2, run = function() mmi.perform(action, options) end }
end

---@type Builder
function actions.select_plmn(_, plmn)
  local options = mmi.selecting(text_of(plmn))
  return { name = "Select PLMN " .. options.plmn, text = options.prompt, seconds = 5,
           run = function() mmi.perform("select_plmn", options) end }
end

---@type Builder
function actions.attach(_, given)
  local options, about = words.options(given, { may_refuse = "boolean", non_gprs = "boolean" }), mmi.ACTIONS.attach
  options.prompt = options.non_gprs and "Make the device attach for non-GPRS services." or about.prompt
  return { name = about.name, text = options.prompt, run = function() mmi.attach(options) end }
end

---@type Builder
function actions.set_mode(_, mode)
  if not MODES[mode] then words.mistake('a mode is "A", "B", "C" or "CG"') end
  local about = mmi.ACTIONS[mmi.mode_action(mode) or "mode_" .. mode:lower()]
  return { name = about.name, text = about.prompt, run = function() mmi.set_mode(mode) end }
end

--- Without automatic attach, a location update may come first, and the attach has to be asked for.
---@type Builder
function actions.switch_on(scope, given)
  local attach = words.options(given, { attach = "boolean" }).attach
  local action = actions.mmi(scope, "switch_on")
  if not attach or settings.pics.auto_attach or rats[scope.rat].has_emm then return action end
  local update = actions.location_update(scope)
  local function run()
    local allow = judge.flow().allow -- by hand there is none, and the operator answers
    if allow then allow(update, true) end
    action.run()
    mmi.attach()
  end
  return { name = "Switch on and attach", text = action.text .. " " .. mmi.ACTIONS.attach.prompt, seconds = 3,
           run = run }
end

---@type Builder
function actions.location_update(scope, given)
  local request = {}
  for key, value in pairs(type(given) == "table" and given or words.options(given, {})) do request[key] = value end
  local tmsi = request.new_tmsi and identity_of(request.new_tmsi)
  request.new_tmsi = nil
  local opening = actions.expect(scope, "LOCATION_UPDATING_REQUEST", request)
  local function run()
    if opening.run() then procedures.accept_location_update(tmsi) end
  end
  return { name = "Location update", text = "Location update: " .. opening.text, direction = "ul", seconds = 3,
           opens = opening.opens, expects = opening.opens, run = run }
end

return actions
