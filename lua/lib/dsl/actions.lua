--- The actions that steps are made of. Each builder checks its arguments when the case is read, so that a mistake
--- shows before any device is touched, and returns what to do when the step's turn comes.
local StepState = require "run.step_state"
local causes = require "run.causes"
local commands = require "network.commands"
local device = require "run.device"
local downlink = require "network.downlink"
local expectation = require "run.expectation"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local mmi = require "network.mmi"
local nas = require "nas"
local presence = require "run.presence"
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
---@field window { from: string, to: string?, timer: Timer }? the timer that it checks
---@field run fun(): any

--- What a builder knows of the case.
---@class Scope
---@field rat string
---@field cells table<string, Cell>
---@field on_air table<string, string>? while a case is read, the area of each cell that is on after the steps so far
---@field line_ups string[][]? and each set of those
---@field expected table<string, boolean> the keys of the messages that have a step
---@field deletes table<Slot, boolean> what the steps check to be deleted, and so the preamble must hand out
---@field checked table<string, boolean> the fields that the step which is being read checks
---@field expects_emergency boolean?
---@field has_functions boolean?
---@field computed Micros the processor time that those have taken
---@field prepare fun(handle: any): Action

--- A builder gets the scope, and then its arguments as the case wrote them: of any type, until it has checked them.
---@alias Builder fun(scope: Scope, ...: any): Action

local actions = {}

local LONGEST_SECONDS = 4 * 3600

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
function actions.expect(scope, name, given)
  local message = fields.message(name, "ul", scope.rat)
  local matchers, details = fields.matchers(message, given)
  scope.expected[message.key] = true
  for _, matcher in ipairs(matchers) do
    scope.checked[matcher.field] = true
    if matcher.deleted then scope.deletes[shown.SLOTS[message.key][matcher.field]] = true end
    if matcher.field == "attach_type" and matcher.accepts "emergency" then scope.expects_emergency = true end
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

---@type Builder
function actions.elapsed(_, given)
  local window = words.options(given, { from = "any", to = "any", timer = "table" })
  local timer = words.options(window.timer, { name = "string", seconds = "number" })
  if not window.from or not timer.name then words.mistake("write elapsed { from = STEP, to = STEP, timer = T3311 }") end
  window = { from = tostring(window.from), to = window.to and tostring(window.to), timer = timer }
  local name = ("%s (%s)"):format(timer.name, words.span(actions.span(timer.seconds)))
  local function run()
    local flow = judge.flow_of_steps "elapsed"
    local start, stop = flow.marks[window.from], flow.last
    if window.to then stop = flow.marks[window.to] end
    if not start or not stop or stop == start then
      judge.inconclusive("%s cannot be measured: nothing happened in a step at its end", timer.name)
    end
    expectation.check_timer(start, stop, timer)
  end
  local text = ("%s, +/- 10 %%, from step %s%s"):format(name, window.from, window.to and " to step " .. window.to or "")
  return { name = "Check " .. name, text = text, seconds = timer.seconds, window = window, run = run }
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

--- The time in which the device finds the cell that has just come on. It ends when the device speaks.
---@type Builder
function actions.reselection()
  local function run()
    if not presence.await() then judge.note("the device needs no time to find the cell") end
  end
  return { name = "Wait for reselection", text = "The device is given the time to find the cell", run = run,
           seconds = settings.pixit.reselection or presence.SEARCH_SECONDS }
end

--- A new cell needs finding, which takes a phone its time.
---@type Builder
function actions.cell(scope, on, name, given)
  local cell = not given and scope.cells[name] or commands.describe_cell(name, scope.rat, given)
  local label = ("Cell %s %s"):format(name, on and "on" or "off")
  if scope.line_ups then
    local line_up = {}
    scope.on_air[name] = on and cell.area or nil
    for _, each in ipairs(words.keys(scope.on_air)) do line_up[#line_up + 1] = scope.on_air[each] end
    table.insert(scope.line_ups, line_up)
  end
  local function run()
    inbox.must_be_empty() -- it came in the old cell, and must not pass for an answer in the new one
    judge.mark(commands.set_cell(cell, on), label:sub(1, 1):lower() .. label:sub(2), presence.SEARCH_SECONDS)
    if on then judge.extend(settings.timeout(settings.pixit.reselection or 0)) end
    judge.note("%s", label)
  end
  return { name = label, text = on and label .. ": " .. nas.name_of(cell.area) or label, run = run }
end

---@type Builder
function actions.mmi(_, action)
  if action == "switch_off" then action = mmi.off_action() end
  local about = mmi.ACTIONS[action]
  return { name = about.name, text = about.prompt, seconds = 2, run = function() mmi.perform(action) end }
end

---@type Builder
function actions.attach(_, given)
  local options, about = words.options(given, { may_refuse = "boolean", non_gprs = "boolean" }), mmi.ACTIONS.attach
  options.prompt = options.non_gprs and "Make the device attach for non-GPRS services." or about.prompt
  return { name = about.name, text = options.prompt, run = function() mmi.attach(options) end }
end

---@type Builder
function actions.set_mode(_, mode)
  if mode ~= "A" and mode ~= "B" and mode ~= "C" then words.mistake('a mode is "A", "B" or "C"') end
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

local function eps_macro(name, text, run)
  ---@param scope Scope
  return function(scope, given)
    if not rats[scope.rat].has_emm then words.mistake("this macro is for LTE") end
    local offer = words.options(given, { guti = "string", t3402 = "number" })
    fields.values(fields.message("ATTACH_ACCEPT", "dl", "eutran"), offer)
    return { name = name, text = text, seconds = 1, run = function() run(device():connection "ps", offer) end }
  end
end

actions.complete_eps_attach = eps_macro("Complete the attach",
  "Authentication, NAS security, ESM information if deferred, ATTACH ACCEPT with the default bearer, ATTACH COMPLETE",
  procedures.complete_eps_attach)
actions.accept_eps_attach = eps_macro("Accept the attach",
  "ESM information if deferred, ATTACH ACCEPT with the default bearer, ATTACH COMPLETE",
  function(conn, offer)
    procedures.fetch_session_information(conn)
    procedures.accept_eps_attach(offer)
  end)

--- One action made of several, in turn.
---@param list Action[]
---@return Action
local function sequence(list)
  local whole, names, texts = { seconds = 0 }, {}, {}
  for index, action in ipairs(list) do
    if action.name ~= "" then names[#names + 1] = action.name end
    texts[index] = action.text or action.name
    whole.direction, whole.window = whole.direction or action.direction, whole.window or action.window
    whole.expects = whole.expects or action.expects
    whole.seconds = whole.seconds + (action.seconds or 0)
  end
  whole.name, whole.text, whole.opens = table.concat(names, ", "), table.concat(texts, "; "), list[1].opens
  function whole.run()
    for _, action in ipairs(list) do action.run() end
  end
  return whole
end

--- The action that a list of handles and functions stands for.
---@param scope Scope
---@return Action
function actions.prepare_all(scope, ...)
  local list = {}
  for index = 1, math.max(select("#", ...), 1) do list[index] = scope.prepare((select(index, ...))) end
  return sequence(list)
end

---@type Builder
function actions.when(scope, condition, ...)
  if type(condition) ~= "boolean" then words.mistake("the condition of when() must be true or false") end
  local action = actions.prepare_all(scope, ...)
  if condition then return action end
  local function run()
    local step = judge.step()
    step.state = #step.notes == 0 and StepState.NOT_RUN or nil
    judge.note("not for this PICS")
  end
  return { name = action.name, text = action.text .. " (not for this PICS)", direction = action.direction, run = run }
end

--- The device may do this at any time until its next message that the case expects.
---@type Builder
function actions.optional(scope, ...)
  local action = actions.prepare_all(scope, ...)
  if not action.opens then words.mistake("optional() needs something that starts with a message from the device") end
  local function run()
    local allow = judge.flow().allow or words.mistake("optional() is only for the steps of a case")
    allow(action)
  end
  return { name = action.name .. " (optional)", text = "Optional: " .. action.text, direction = action.direction,
           run = run }
end

return actions
