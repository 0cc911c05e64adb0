--- What is done to the device itself, by a driver or by the operator.
local Tap = require "run.tap"
local commands = require "network.commands"
local context = require "run.context"
local device = require "run.device"
local inbox = require "run.inbox"
local judge = require "run.judge"
local nas = require "nas"
local presence = require "run.presence"
local recorder = require "prompt.recorder"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"
local words = require "words"

local mmi = {}

local DETACH_SECONDS = 5 -- for which a device that is switched off tries to detach (24.008 4.7.4.1.1)
local OWED_DETACH_SECONDS = 60 -- that a preamble waits for the detach of a device that is attached

local function any_message(uplink)
  return uplink.conn.owner == "device" and not uplink.needs_no_step
end

local function request_to_attach(uplink)
  return any_message(uplink) and (uplink.name == "ATTACH_REQUEST" or uplink.name == "ROUTING_AREA_UPDATE_REQUEST")
end

local function request_to_detach(uplink)
  return any_message(uplink) and (uplink.name == "DETACH_REQUEST" or uplink.going_off)
end

local function switch_off_message(uplink)
  return uplink.conn.owner ~= "foreign" and uplink.going_off
end

---@class MmiAction
---@field name string
---@field prompt string
---@field source string? as a case writes it
---@field undone_by string? the action that the next case needs if this one is the last
---@field shows (fun(uplink: UplinkMessage): boolean)? picks the messages that prove it done, without the operator
---@field causes boolean? a message from before it cannot be the one that it is to bring about
---@field seconds number? how long the device is then awaited at least
---@field pixit string? the key that states how long it takes

---@type table<string, MmiAction>
mmi.ACTIONS = {
  switch_on = { name = "Switch on", prompt = "Switch the device on.", source = "mmi.switch_on()",
                shows = any_message, causes = true, seconds = presence.SEARCH_SECONDS, pixit = "boot" },
  switch_off = { name = "Switch off", prompt = "Switch the device off with its button.", source = "mmi.switch_off()",
                 shows = switch_off_message, causes = true, pixit = "switch_off" },
  remove_power = { name = "Remove power", prompt = "Remove the device's power.", source = "mmi.remove_power()" },
  attach = { name = "Start an attach", prompt = "Make the device attach for packet service.", source = "mmi.attach()",
             shows = request_to_attach, seconds = presence.SEARCH_SECONDS },
  detach = { name = "Start a detach", prompt = "Make the device detach from packet service, and leave it on.",
             source = "mmi.detach()", shows = request_to_detach, causes = true },
  mode_a = { name = "Set mode A", prompt = "Set the device to operation mode A.", source = 'mmi.set_mode "A"' },
  mode_b = { name = "Set mode B", prompt = "Set the device to operation mode B.", source = 'mmi.set_mode "B"' },
  mode_c = { name = "Set mode C", source = 'mmi.set_mode "C"',
             prompt = "Set the device to operation mode C, for calls only, so that it does not attach for GPRS." },
  mode_cg = { name = "Set mode C for GPRS", source = 'mmi.set_mode "CG"',
              prompt = "Set the device to operation mode C, for GPRS only." },
  mode_eps = { name = "Set PS mode", prompt = "Set the device to attach for EPS services only." },
  mode_combined = { name = "Set CS/PS mode", prompt = "Set the device to attach for EPS and non-EPS services." },
  detach_cs = { name = "Start an IMSI detach", source = "mmi.detach_cs()", shows = request_to_detach, causes = true,
                prompt = "Make the device detach from circuit-switched service only, and leave it on." },
  attach_cs = { name = "Start an IMSI attach", prompt = "Make the device attach for non-GPRS services.",
                source = "mmi.attach { non_gprs = true }", shows = request_to_attach,
                seconds = presence.SEARCH_SECONDS },
  detach_all = { name = "Start a full detach", source = "mmi.detach_all()", shows = request_to_detach, causes = true,
                 prompt = "Make the device detach from all service, and leave it on.",
                 -- 27.007 7.3: a modem stays deregistered until a PLMN selection is asked for.
                 undone_by = settings.mmi_driver == "at" and "automatic_plmn" or nil },
  remove_sim = { name = "Remove the SIM", prompt = "Take the SIM out, and leave the device on.",
                 source = "mmi.remove_sim()", shows = request_to_detach, causes = true, undone_by = "insert_sim" },
  insert_sim = { name = "Insert the SIM", prompt = "Put the SIM back in.", source = "mmi.insert_sim()",
                 shows = any_message, causes = true, seconds = presence.SEARCH_SECONDS, pixit = "boot" },
  send_data = { name = "Send data", prompt = "Make the device send packet data.", source = "mmi.send_data()",
                causes = true },
  select_plmn = { name = "Select a PLMN", prompt = "Select the PLMN %s by hand.", shows = any_message,
                  seconds = presence.SEARCH_SECONDS, pixit = "reselection", undone_by = "automatic_plmn" },
  automatic_plmn = { name = "Select automatically", prompt = "Set the device to select its PLMN automatically.",
                     source = "mmi.automatic_plmn()" },
  clear_forbidden = { name = "Clear the forbidden PLMNs", prompt = "Empty the SIM's list of forbidden PLMNs." },
}

local DONE_BY = {
  builtin = "done", at = "done by AT command", command = "done by command",
  operator = "the operator says that it is done", device = "seen on the air",
}

--- Has a message that `shows` picks come since the event `after`?
---@param shows fun(uplink: UplinkMessage): boolean
---@param after integer
local function has_shown(shows, after)
  for _, conn in ipairs(device().connections) do
    local uplink = conn.request
    if uplink and uplink.seq > after and shows(uplink) then return true end
  end
  return false
end

---@alias MmiOptions { prompt: string?, may_refuse: boolean?, non_gprs: boolean?, plmn: string?, source: string? }

--- What would undo the actions so far. It outlives a run, since a case can end with the SIM out.
---@type table<string, true>
local undoing = {}

--- The actions that this run has had done.
---@type fun(): table<string, true>
local done = context.part(function() return {} end)

--- The options of a manual selection.
---@param typed string
---@return MmiOptions
function mmi.selecting(typed)
  local area = nas.area(typed .. "-1", false) or words.mistake("a PLMN is MCC-MNC, not '%s'", typed:sub(1, 40))
  local plmn = area:sub(1, -3)
  return { plmn = plmn, prompt = mmi.ACTIONS.select_plmn.prompt:format(plmn),
           source = ("mmi.select_plmn %q"):format(plmn) }
end

---@param action string a key of ACTIONS
---@param options MmiOptions?
function mmi.perform(action, options)
  options = options or {}
  local about, flow, after = mmi.ACTIONS[action], judge.flow(), device().seq
  if flow.before_prompt and not Tap.is_awaited(flow) then flow.before_prompt() end
  if options.source or about.source then recorder.add(options.source or about.source) end
  local prompt = options.prompt or about.prompt
  local pending = commands.start { kind = "mmi", action = action, text = prompt, guided = flow.guided,
                                   plmn = options.plmn }
  local started = ss.now()
  local function is_done() return pending.outcome or about.shows and has_shown(about.shows, after) end
  judge.await(('"%s" to be done'):format(about.name), is_done)
  if not pending.outcome then
    commands.withdraw_prompts(flow.by_hand)
    tasks.wait(function() return pending.outcome end)
  end

  local outcome = pending.outcome
  if not outcome.ok and not (options.may_refuse and outcome.value == "refused") then
    judge.inconclusive("%s: %s", about.name:lower(), outcome.text)
  end
  undoing[action], done()[action] = nil, true
  if about.undone_by then undoing[about.undone_by] = true end
  if about.causes then flow.floor = after end
  judge.extend(settings.timeout(settings.pixit[about.pixit] or 0))
  judge.mark({ air = math.max(outcome.air, started), seq = outcome.seq }, '"' .. about.name .. '"', about.seconds)
  judge.note("%s", outcome.ok and DONE_BY[outcome.name] or outcome.text or "done")
end

--- Puts back what an earlier case has left undone.
function mmi.undo()
  if undoing.insert_sim then mmi.perform("insert_sim", { may_refuse = true }) end
  if not undoing.automatic_plmn then return end
  -- A real device takes this only while it is on, and one that is left in manual mode would fail the case.
  if settings.link ~= "builtin" then mmi.perform("switch_on", { prompt = "If the device is off, switch it on." }) end
  mmi.perform("automatic_plmn", { may_refuse = settings.link == "builtin" })
end

---@return string the action that turns this device off
function mmi.off_action()
  return settings.pics.switch_off_button and "switch_off" or "remove_power"
end

--- For the preambles: turns the device off, whatever state it is in, and gives its detach the time to come.
---@param prompt string?
---@param usual_seconds number? how long it takes, unless the device file says
function mmi.power_down(prompt, usual_seconds)
  local after = device().seq
  mmi.perform(mmi.off_action(), { prompt = prompt })
  local seconds = settings.pixit.switch_off or usual_seconds or device().account.owes_detach and OWED_DETACH_SECONDS or
    1
  local deadline = ss.now() + settings.watch_time(seconds + DETACH_SECONDS)
  judge.waiting("the device to go off", deadline)
  tasks.wait(function() return has_shown(switch_off_message, after) end, deadline)
  tasks.sleep(settings.micros(1))
end

--- A device that attaches unasked needs no prompt.
---@param options MmiOptions?
function mmi.attach(options)
  if options and options.may_refuse then presence.await() end -- or it would refuse for want of a cell
  local uplink = inbox.peek()
  if uplink then return judge.note("the device has sent %s unasked", uplink.label) end
  -- A device that is still attached for packet service ignores the command for that (27.007 10.1.9).
  mmi.perform(options and options.non_gprs and done().detach_cs and "attach_cs" or "attach", options)
end

--- The action that puts the device into a mode, or nil if it has no other. Mode A serves where a case asks for B.
---@param mode "A"|"B"|"C"|"CG"
---@return string?
function mmi.mode_action(mode)
  local pics, count = settings.pics, 0
  for _, has in ipairs { pics.mode_a, pics.mode_b, pics.mode_c or pics.mode_c_then_b } do
    if has then count = count + 1 end
  end
  if mode == "B" and not pics.mode_b then mode = "A" end
  local action = "mode_" .. mode:lower()
  return count > 1 and (pics[action] or mode == "C" or mode == "CG" and pics.mode_c) and action or nil
end

---@param mode "A"|"B"|"C"|"CG"
function mmi.set_mode(mode)
  local action = mmi.mode_action(mode)
  if not action then return judge.note("the device has no other mode") end
  mmi.perform(action)
end

--- The operator's answer, or nil if there is no operator.
---@param question string
---@return string?
function mmi.ask(question)
  local outcome = commands.perform({ kind = "mmi", action = "ask", text = question }).outcome
  return outcome.ok and (outcome.value or "") or nil
end

return mmi
