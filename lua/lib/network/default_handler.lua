--- Looks at each uplink message before any case does: finds out whose it is, turns foreign UEs away, and deals with
--- what real devices send on their own account.
local commands = require "network.commands"
local context = require "run.context"
local device = require "run.device"
local discriminators = require "discriminators"
local downlink = require "network.downlink"
local exchanges = require "network.exchanges"
local expectation = require "run.expectation"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local orders = require "prompt.orders"
local rats = require "rats"
local recorder = require "prompt.recorder"
local retries = require "prompt.retries"
local scrutiny = require "rules.scrutiny"
local servers = require "run.servers"
local sessions = require "network.sessions"
local settings = require "settings"
local ss = require "ss"
local station = require "run.station"
local tasks = require "run.tasks"

local default_handler = {}

-- A network asks five times (24.008 4.7.8.4). During a step, five would outlast the device's own timer.
local IDENTITY_ATTEMPTS, IDENTITY_ATTEMPTS_IN_STEP = 5, 2
local IDENTITY_WAIT = settings.timeout(6) -- T3370, T3470
local CROSSING = settings.micros(0.5) -- an accept and a request this close may have crossed
local ANSWER_TO_OPERATOR = settings.timeout(5)
local RESYNCHRONISATIONS = 2
local MOST_BACKGROUND_TASKS = 64

local NO_SUITABLE_CELLS = "15" -- 24.008 4.7.3.1.4: a phone looks elsewhere, and forgets it at switch-off

---@class HandlerState
---@field background_tasks integer
---@field excused_until Micros answers to the operator need no step
---@field preamble_switch_offs integer? the account's count when the preamble ended, while its detach may still come

---@type fun(): HandlerState
local state = context.part(function() return { background_tasks = 0, excused_until = -1 } end)

--- Runs beside the case. What goes wrong in it is only a warning.
local function in_background(body)
  if state().background_tasks >= MOST_BACKGROUND_TASKS then return false end
  state().background_tasks = state().background_tasks + 1
  return tasks.spawn(body, {
    flow = judge.new_flow { on_the_side = true },
    on_end = function(problem)
      state().background_tasks = state().background_tasks - 1
      judge.warn(problem)
    end,
  })
end

--- What the preamble has asked for or set off may still come, and is then no matter for the case.
function default_handler.end_preamble()
  state().preamble_switch_offs = device().account.power == "off" and device().account.switch_offs or nil
  for _, conn in ipairs(device().connections) do
    for _, exchange in ipairs(conn.exchanges) do exchange.spare = true end
  end
end

--- The operator has sent something in the middle of a case. For a while, no step has to expect what comes.
function default_handler.excuse_answers()
  state().excused_until = ss.now() + ANSWER_TO_OPERATOR
end

---@return Micros
function default_handler.excused_until()
  return state().excused_until
end

---@return boolean
function default_handler.idle()
  return state().background_tasks == 0
end

local function tell(conn, name, values)
  return conn.open and downlink.transmit_message(conn, fields.message(name, "dl", conn.rat), values).outcome
end

local function release(conn)
  if conn.open and not conn.connectionless then downlink.release_connection(conn) end
end

local REJECTS = {
  ATTACH_REQUEST = "ATTACH_REJECT", SERVICE_REQUEST = "SERVICE_REJECT",
  LOCATION_UPDATING_REQUEST = "LOCATION_UPDATING_REJECT", ROUTING_AREA_UPDATE_REQUEST = "ROUTING_AREA_UPDATE_REJECT",
  TRACKING_AREA_UPDATE_REQUEST = "TRACKING_AREA_UPDATE_REJECT",
}

local function turn_away(uplink)
  if uplink.needs_no_step then return end
  judge.log(true, ("%s is from another phone%s, which is turned away"):format(uplink.label,
    uplink.conn.imsi and " (IMSI " .. uplink.conn.imsi .. ")" or ""), uplink)
  in_background(function()
    if REJECTS[uplink.name] then tell(uplink.conn, REJECTS[uplink.name], { cause = NO_SUITABLE_CELLS }) end
    release(uplink.conn)
  end)
end

local function is_idle_signalling(uplink)
  return rats[uplink.conn.rat].iu_mode and uplink.fields.service_type ~= "paging-response"
end

---@class Ordinary
---@field when (fun(uplink: UplinkMessage): any)? narrows it
---@field answer fun(uplink: UplinkMessage)? what it needs from the network, unless the case has a step for it
---@field always boolean? it is answered even then

--- What real devices send on their own account, by message.
---@type table<string, Ordinary>
local ORDINARY = {
  ["MM.MM_NULL"] = {}, -- 24.008 9.2.19
  ["SM.SM_STATUS"] = { when = function(uplink) return uplink.provoked end },
  ["ESM.ESM_STATUS"] = { when = function(uplink) return uplink.provoked end },
  ["RR.CLASSMARK_CHANGE"] = {},
  ["RR.UTRAN_CLASSMARK_CHANGE"] = {},
  ["RR.MEASUREMENT_REPORT"] = {},
  ["RR.GPRS_SUSPENSION_REQUEST"] = {},
  ["ESM.ESM_DATA_TRANSPORT"] = {},
  ["GMM.SERVICE_REQUEST"] = { -- the way to a PDP context on UMTS
    when = function(uplink)
      local is_step = context.run() and not context.run().in_preamble and context.run().case.scope.expects_signalling
      return device().attached and is_idle_signalling(uplink) and not is_step
    end,
    always = true,
    answer = function(uplink)
      local conn = uplink.conn
      commands.perform { kind = "secure", rat = conn.rat, domain = conn.domain, conn = conn.id }
      -- 24.008 4.7.13.3: from idle, the security mode is the accept. A device discards an accept that is not protected.
      if conn.secured and conn.first ~= uplink then tell(conn, "SERVICE_ACCEPT", {}) end
      tasks.sleep(settings.micros(1))
      if conn.request == uplink then release(conn) end
    end,
  },
}
for key, answer in pairs(sessions.ANSWERS) do
  ORDINARY[key] = { answer = function(uplink) tell(uplink.conn, answer(uplink.fields)) end }
end

--- A USIM that is ahead in SQN is not at fault (33.102 6.3.5). The failure is the case's if this does not mend it.
local function resynchronise(uplink)
  local conn, challenge = uplink.conn, uplink.conn.challenge
  if uplink.fields.cause ~= "synch-failure" or not uplink.fields.auts or not (challenge and challenge.message) then
    return false
  end
  conn.auts = challenge.flaw and uplink.fields.auts or conn.auts
  if challenge.flaw then return false end
  conn.resynchronised = (conn.resynchronised or 0) + 1
  if conn.resynchronised > RESYNCHRONISATIONS then return false end
  conn.auts = uplink.fields.auts
  local task = in_background(function()
    local pending = downlink.transmit_message(conn, challenge.message, challenge.values)
    if conn.challenge then conn.challenge.renewal = pending.command.message end
  end)
  if not task then return false end
  local report = task.on_end
  task.on_end = function(problem)
    uplink.needs_no_step = not problem
    report(problem)
  end
  judge.log(true, "the USIM is ahead in SQN: resynchronising", uplink)
  return true
end

local function has_step_for(uplink)
  return context.run() and context.run().case.scope.expected[uplink.key]
end

local function is_ordinary(uplink)
  if uplink.malformed or uplink.flaw or uplink.integrity == "failed" then return false end
  if uplink.unknown then return discriminators.protocol(uplink.octets) == "RR" end -- it has many that mean nothing here
  local ordinary = ORDINARY[uplink.key]
  if not ordinary or orders.cover(uplink.key) or (ordinary.when and not ordinary.when(uplink)) then return false end
  if ordinary.answer and (ordinary.always or not has_step_for(uplink)) then
    judge.log(true, uplink.label .. " is not part of the test, and is answered on the side", uplink)
    in_background(function() ordinary.answer(uplink) end)
  end
  return true
end

local function report_by_hand(uplink)
  local right = uplink.name and expectation.response_is_right(uplink)
  if right ~= nil then judge.log(right, right and "RES is right" or "RES is wrong", uplink) end
end

local function receive(uplink)
  device():note_own(uplink)
  station.place(uplink)
  if uplink.integrity == "failed" then judge.log(false, uplink.label .. " has a wrong MAC", uplink) end
  if uplink.malformed then judge.log(false, inbox.describe(uplink), uplink) end
  scrutiny.message(uplink)
  if uplink.stale or uplink.repeated or uplink.on_the_side or uplink.answers and uplink.answers.spare then
    uplink.needs_no_step, uplink.def = true, nil -- so that no step takes it
    return
  end
  device():follow(uplink)
  if not context.run() then retries.heard(uplink) end
  uplink.answers_page = uplink.name == "PAGING_RESPONSE" or uplink.name == "SERVICE_REQUEST" and
    not is_idle_signalling(uplink)
  uplink.needs_no_step = is_ordinary(uplink) or resynchronise(uplink)
  if uplink.needs_no_step then return end
  state().preamble_switch_offs = nil
  uplink.needs_no_step = context.run() ~= nil and uplink.air <= state().excused_until and not uplink.conn.taker
  uplink.excused = uplink.needs_no_step
  if not context.run() or uplink.needs_no_step then report_by_hand(uplink) end
  recorder.received(uplink)
end

--- Deals with the messages that waited for their connection's owner to be known.
local function assign(conn, owner)
  if owner == "unknown" and device().foreign_imsi and device().heard then
    -- The device uses identities that we gave it, and there is another phone about.
    owner = "foreign"
  end
  conn.owner, conn.identifying = owner, nil
  if owner == "unknown" then device():note_unidentified(conn) end
  for _, uplink in ipairs(device().inbox) do
    if uplink.conn == conn and not uplink.assigned then
      uplink.assigned = true
      local ends_last_case = uplink.going_off and context.run() and context.run().in_preamble
      if owner == "unknown" and (uplink.needs_no_step or uplink.stale or ends_last_case) then
        uplink.needs_no_step, uplink.def = true, nil
      end
      if owner ~= "unknown" then device():learn(uplink.fields.identity or uplink.fields.ptmsi, owner) end
      if owner == "foreign" then turn_away(uplink) end
      if owner == "device" then
        receive(uplink)
        scrutiny.report(uplink)
      end
    end
  end
  if owner == "foreign" then device():discard(function(uplink) return uplink.conn == conn end) end
  servers.dispatch()
end

local function ask_identity(conn)
  local name = (conn.domain == "cs" and "MM" or rats[conn.rat].packet_protocol) .. "_"
  conn.owner, conn.identifying = nil, true
  return in_background(function()
    for attempt = 1, IDENTITY_ATTEMPTS do
      if attempt > IDENTITY_ATTEMPTS_IN_STEP and not (context.run() and context.run().in_preamble) then break end
      if conn.identifying then
        conn.asked = (conn.asked or 0) + 1
        local outcome = tell(conn, name .. "IDENTITY_REQUEST", { identity_type = "imsi" })
        if attempt > 1 and outcome and outcome.unrecorded then break end
      end
      if tasks.wait(function() return not (conn.identifying and conn.open) end, ss.now() + IDENTITY_WAIT) then break end
    end
    if conn.identifying then assign(conn, "unknown") end
  end)
end

---@return string? owner
local function recognise(uplink)
  local conn, identity = uplink.conn, uplink.fields.identity or uplink.fields.ptmsi or uplink.s_tmsi
  if uplink.integrity == "verified" or conn.owner == "device" then return "device" end
  local holder = device():whose(identity)
  if holder == "foreign" and identity:sub(1, 5) == "imsi:" then
    conn.imsi = identity:sub(6)
    device():note_foreign(conn.imsi)
  end
  -- Outside a case, an identity that the SS does not know is taken for the device's, and nothing is sent unasked.
  return holder or conn.owner == "foreign" and "foreign" or not context.run() and "device" or nil
end

--- 24.008 4.7.3.1.6 d, 24.301 5.5.1.2.7 d: a request that is repeated after the accept gets the accept again.
local function answer_repeat(uplink)
  local conn, accept = uplink.conn, uplink.conn.accept
  if not accept or accept.air < conn.request.air or uplink.began < accept.air + CROSSING or
    not exchanges.owed(conn) then
    return judge.log(true, uplink.label .. " is a repeat, and gets no answer of its own", uplink)
  end
  judge.log(true, uplink.label .. " is repeated after its accept, which is sent again", uplink)
  in_background(function() downlink.transmit(conn, accept.octets, { spare = true }) end)
end

local function is_late_switch_off(uplink)
  return state().preamble_switch_offs == device().account.switch_offs and uplink.going_off
end

---@param uplink UplinkMessage
function default_handler.hear(uplink)
  if uplink.key == "frame" then return scrutiny.other(uplink) end
  local conn = uplink.conn
  local owner = recognise(uplink)
  if exchanges.is_repeat(uplink) then
    uplink.needs_no_step, uplink.repeated = true, true
    answer_repeat(uplink)
  elseif uplink.name == "IDENTITY_RESPONSE" and (conn.asked or 0) > 0 then
    uplink.needs_no_step, uplink.on_the_side, conn.asked = true, true, conn.asked - 1
  elseif owner ~= "foreign" and is_late_switch_off(uplink) then
    uplink.needs_no_step, uplink.stale = true, true
    judge.log(false, uplink.label .. " is late from the preamble, and is not judged; state pixit.switch_off", uplink)
    in_background(function() release(conn) end)
  elseif exchanges.is_request(uplink) then
    conn.request = uplink
  end
  conn.first, conn.latest = conn.first or uplink, uplink
  device():enqueue(uplink)

  if owner then return assign(conn, owner) end
  if conn.identifying then return end
  if uplink.going_off or not ask_identity(conn) then assign(conn, "unknown") end
end

return default_handler
