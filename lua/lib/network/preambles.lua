--- Initial conditions, reached by signalling from whatever state the device arrives in.
local commands = require "network.commands"
local device = require "run.device"
local downlink = require "network.downlink"
local expectation = require "run.expectation"
local inbox = require "run.inbox"
local judge = require "run.judge"
local mmi = require "network.mmi"
local procedures = require "network.procedures"
local rats = require "rats"
local servers = require "run.servers"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"

local preambles = {}

local GPRS_NOT_ALLOWED = 7
local NOTHING_ALLOWED = 8
local IMPLICITLY_DETACHED = 10
local PLMN_NOT_ALLOWED = 11
local ALWAYS_SWITCHED = 3 -- cells A to C, which a bench may have left on
local COVERAGE_LOSS_SECONDS = 15
local SWITCH_OFF_SECONDS = 15 -- unless stated: how long a device may take where the SS cannot see it go
local PAGES, PAGE_SECONDS = 3, 10

local function finish_serving()
  local function is_quiet() return servers.idle() and ss.now() - device().active >= settings.micros(1) end
  local limit = ss.now() + settings.timeout(20)
  judge.waiting("the device to be served, and quiet", limit)
  repeat tasks.sleep(settings.micros(0.25)) until is_quiet() or ss.now() > limit
end

local function set_mode(case)
  local rat, pics = rats[case.rat], settings.pics
  if rat.has_gmm and pics.gsm then mmi.set_mode(rat.iu_mode and "A" or "B") end
  if rat.has_emm and pics.eps_attach and pics.combined_attach then
    mmi.perform("mode_" .. (case.attach or settings.combines and "combined" or "eps"))
  end
end

--- The SIM keeps its forbidden PLMNs, and can be written only while the device is on.
local function restore_sim()
  mmi.perform("switch_on", { prompt = "If the device is off, switch it on." })
  mmi.perform "clear_forbidden"
end

--- Puts the case's first cell on the air and leaves the device off.
---@param case Case
function preambles.begin(case)
  local first = case.first_cell
  for index, name in ipairs(commands.CELL_NAMES) do
    if name ~= first.name and (index <= ALWAYS_SWITCHED or ss.is_on(name)) then
      local cell = case.scope.cells[name] or commands.describe_cell(index <= ALWAYS_SWITCHED and name or "A", first.rat)
      cell.name = name
      commands.set_cell(cell, false, true)
    end
  end
  commands.set_cell(first, true)
  mmi.undo()
  if case.roams then restore_sim() end
  mmi.power_down(settings.pics.switch_off_button and "If the device is on, switch it off." or
    "If the device has power, remove it.")
  set_mode(case)
  preambles.finish(true)
end

--- Nothing from the preamble is left over for the first step.
---@param device_is_off boolean
function preambles.finish(device_is_off)
  if not servers.idle() then finish_serving() end
  servers.stop_all()
  for _, conn in ipairs(device().connections) do
    if device_is_off and conn.owner and conn.owner ~= "foreign" and conn.open and not conn.connectionless then
      downlink.release_connection(conn)
    end
  end
  device():forget_messages()
end

local UPDATE_REJECTS = { ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = "ROUTING_AREA_UPDATE_REJECT",
                         ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = "TRACKING_AREA_UPDATE_REJECT" }

--- A device that thinks itself attached is made to attach.
local function reject_update(uplink)
  downlink.send_named(UPDATE_REJECTS[uplink.key], { cause = IMPLICITLY_DETACHED })
  downlink.release()
end

---@class Opening what a device that is switched on starts with
---@field name string
---@field label string
---@field keys string[]
---@field may_need_asking boolean?

local ATTACH = { name = "ATTACH_REQUEST", label = "ATTACH REQUEST", may_need_asking = true,
                 keys = { "GMM.ATTACH_REQUEST", "EMM.ATTACH_REQUEST" } }
local LOCATION_UPDATE = { name = "LOCATION_UPDATING_REQUEST", label = "LOCATION UPDATING REQUEST",
                          keys = { "MM.LOCATION_UPDATING_REQUEST" } }

--- Switches the device on and answers its request with `answer`, and all else as a plain network would.
---@param opening Opening
---@param answer fun(request: UplinkMessage)
local function start(opening, answer)
  local started, done, problem = false, false, nil
  local own = {}
  local function on_request(request)
    if done then return end
    started = true
    for key in pairs(UPDATE_REJECTS) do own[key] = nil end
    answer(request)
    done = true
  end
  for _, key in ipairs(opening.keys) do own[key] = on_request end
  for key in pairs(UPDATE_REJECTS) do own[key] = reject_update end
  local malformed
  servers.add {
    handlers = procedures.network(own, function(uplink) malformed = uplink end),
    on_end = function(failure)
      if failure and started and not done then problem = failure end
    end,
  }

  mmi.perform("switch_on")
  local needs_asking = opening.may_need_asking and not settings.pics.auto_attach
  if needs_asking and rats[commands.serving().rat].has_gmm and not started then mmi.perform("attach") end
  local deadline = judge.deadline()
  judge.waiting(opening.label, deadline)
  if not tasks.wait(function() return started or malformed end, deadline) then
    expectation.overdue(opening.name, opening.label)
  end
  judge.extend(ss.now() - judge.flow().since) -- each start has the whole time
  if not started then
    judge.look_at(malformed)
    judge.inconclusive("%s came", inbox.describe(malformed))
  end
  judge.await("the end of that procedure", function() return done or problem end)
  if problem then error(problem, 0) end
  finish_serving()
end

local function attach(answer)
  start(ATTACH, answer)
end

--- A combined attach brings no key for calls: that takes a page and a connection of its own.
---@param identity string?
local function hand_out_circuit_key(identity)
  local rat, answered = commands.serving().rat, false
  if not identity or not rats[rat].has_gmm or device().account.stored:only "cs_attached" ~= "yes" then return end
  local function authenticate(uplink)
    answered = true
    inbox.take(uplink)
    procedures.hand_out_key "cs"
    downlink.release()
  end
  servers.add { handlers = { ["RR.PAGING_RESPONSE"] = authenticate }, once = true, on_end = judge.warn }
  for _, conn in ipairs(rats[rat].iu_mode and device():releasable_connections() or {}) do
    downlink.release_connection(conn)
  end
  for _ = 1, PAGES do
    if not answered then downlink.page("cs", identity) end
    judge.await("PAGING RESPONSE", function() return answered end, ss.now() + settings.timeout(PAGE_SECONDS))
  end
  finish_serving()
end

local function power_down()
  mmi.power_down()
  preambles.finish(true)
end

---@param offer Offer
local function accept_attach(offer)
  attach(function(request) procedures.accept_attach(request, offer, true) end)
end

--- On GSM a device answers to its old P-TMSI too, until it gets a frame on the new TLLI (24.008 4.7.1.5.1). One that an
--- earlier case has left must not count where the steps page it as another phone's.
---@param offer Offer
local function accept_attach_alone(offer)
  attach(function(request)
    procedures.accept_attach(request, offer, true)
    local old = request.fields.identity or ""
    if request.conn.connectionless and old:sub(1, 5) == "tmsi:" and old ~= device().given.ptmsi then
      procedures.try("IDENTITY_REQUEST", { identity_type = "imsi", force_to_standby = offer.force_to_standby },
        "IDENTITY_RESPONSE")
    end
  end)
end

--- Attached, and left on.
---@param offer Offer
function preambles.attached(offer)
  accept_attach_alone(offer)
  if rats[commands.serving().rat].gb_mode then hand_out_circuit_key(offer.identity) end -- UMTS is to stay connected
  preambles.finish(false)
end

--- Attached, and with no connection.
---@param offer Offer
function preambles.idle(offer)
  accept_attach_alone(offer)
  hand_out_circuit_key(offer.identity)
  for _, conn in ipairs(device():releasable_connections()) do downlink.release_connection(conn) end
  tasks.sleep(settings.micros(1))
  preambles.finish(false)
end

--- Updated by MM in a cell that asks for an IMSI attach, with a TMSI and a key, and idle.
---@param tmsi string
function preambles.location_updated(tmsi)
  start(LOCATION_UPDATE, function()
    if not rats[commands.serving().rat].iu_mode then procedures.hand_out_key "cs" end
    procedures.accept_location_update(tmsi)
  end)
  preambles.finish(false)
end

--- Holding the identities of the offer and keys, and off.
---@param offer Offer
function preambles.registered(offer)
  accept_attach(offer)
  hand_out_circuit_key(offer.identity)
  if not offer.signature then return power_down() end
  -- A detach uses the P-TMSI signature up (24.008 4.7.1.3), so the device goes off where it cannot send one.
  local cell = commands.serving()
  commands.set_cell(cell, false)
  local deadline = ss.now() + settings.watch_time(COVERAGE_LOSS_SECONDS)
  judge.waiting("the device to lose the cell", deadline)
  tasks.wait(nil, deadline)
  mmi.power_down(nil, settings.pics.switch_off_button and SWITCH_OFF_SECONDS or nil)
  preambles.finish(true)
  commands.set_cell(cell, true)
end

--- Updated in the location area with no TMSI and no P-TMSI, and off. The IMSI in the accept takes the TMSI away
--- (24.008 4.7.3.2.3.1), and cause 7 the P-TMSI, the RAI and the GPRS key, until the next switch-on (4.7.4.2.2).
---@param with_gprs_key boolean? which takes one more start, with an attach that goes no further than the challenge
function preambles.updated_with_imsi(with_gprs_key)
  attach(function(request)
    procedures.accept_attach(request, { ptmsi = "P-TMSI-3", identity = settings.imsi }, true)
    procedures.try("DETACH_REQUEST", { detach_type = "no-reattach", cause = GPRS_NOT_ALLOWED }, "DETACH_ACCEPT")
  end)
  hand_out_circuit_key(settings.imsi)
  power_down()
  if not with_gprs_key then return end
  attach(function() procedures.hand_out_key "ps" end)
  power_down()
end

--- With nothing but its IMSI, and off: cause 8 erases all the rest, and is obeyed without security (24.008 4.7.3.2.4).
function preambles.erased()
  attach(function()
    downlink.send_named("ATTACH_REJECT", { cause = NOTHING_ALLOWED })
    downlink.release()
  end)
  power_down()
end

--- Turned away under security, where there is any, and off.
---@param cause integer|string
function preambles.rejected(cause)
  attach(function()
    procedures.establish_security()
    downlink.send_named("ATTACH_REJECT", { cause = cause })
    downlink.release()
  end)
  power_down()
end

--- With the PLMN of a cell forbidden, and off.
---@param cell Cell
function preambles.forbid(cell)
  local first = commands.serving()
  commands.set_cell(first, false)
  commands.set_cell(cell, true)
  preambles.rejected(PLMN_NOT_ALLOWED)
  commands.set_cell(cell, false)
  commands.set_cell(first, true)
end

return preambles
