--- Looks at each uplink message before any case does: finds out whose it is, turns strangers away, and deals with
--- what real devices send on their own account.
local bench = require "network.commands"
local device = require "run.device"
local downlink = require "network.downlink"
local exchanges = require "network.exchanges"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local recorder = require "prompt.recorder"
local scrutiny = require "rules.scrutiny"
local servers = require "run.servers"
local settings = require "settings"
local ss = require "ss"
local tasks = require "run.tasks"
local uplink = require "run.uplink"

local attendant = {
  --- Outside a case, an identity that we do not know is taken for the device's, and nothing is sent unasked.
  trusting = true,
  --- The keys of the messages that the case has steps for, and so answers itself.
  ---@type table<string, boolean>
  expected = {},
  in_preamble = false,
}

-- A network asks five times (24.008 4.7.8.4). In a step that would outlast the device's own timer.
local IDENTITY_ATTEMPTS, IDENTITY_ATTEMPTS_IN_STEP = 5, 2
local IDENTITY_WAIT = settings.patience(6) -- T3370, T3470
local REPEAT_WINDOW = settings.micros(math.max(3 * math.min(settings.time_scale, 1), 0.25))
local CROSSING = settings.micros(0.5) -- an accept and a request this close may have crossed
local ANSWER_TO_OPERATOR = settings.patience(5)
local RESYNCHRONISATIONS = 2
local MOST_CHORES = 64

local NO_SUITABLE_CELLS = "15" -- 24.008 4.7.3.1.4: a phone looks elsewhere, and forgets it at switch-off
local SERVICE_NOT_SUPPORTED = "32"

local chores = 0
local excused_until = -1
--- How often the device had been turned off when the preamble ended, while its detach may still come.
local preamble_switch_offs

--- Runs beside the case. What goes wrong in it is only a warning.
local function chore(body)
  if chores >= MOST_CHORES then return false end
  chores = chores + 1
  return tasks.spawn(body, {
    flow = judge.new_flow { on_the_side = true },
    on_end = function(problem)
      chores = chores - 1
      judge.warn(problem)
    end,
  })
end

function attendant.reset()
  chores, attendant.expected, excused_until, preamble_switch_offs = 0, {}, -1, nil
end

--- What the preamble has asked for or set off may still come, and is then no matter for the case.
function attendant.end_preamble()
  attendant.in_preamble = false
  preamble_switch_offs = device.account.power == "off" and device.account.switch_offs or nil
  for _, conn in ipairs(device.connections) do
    for _, exchange in ipairs(conn.exchanges) do exchange.spare = true end
  end
end

--- The operator has sent something in the middle of a case, which is not to trip over the answer.
function attendant.excuse_answers()
  excused_until = ss.now() + ANSWER_TO_OPERATOR
end

---@return boolean
function attendant.idle()
  return chores == 0
end

local function tell(conn, name, values)
  return conn.open and downlink.transmit_message(conn, fields.message(name, "dl", conn.rat), values).outcome
end

local function release(conn)
  if device.is_releasable(conn) then downlink.release_connection(conn) end
end

local REJECTS = {
  ATTACH_REQUEST = "ATTACH_REJECT", SERVICE_REQUEST = "SERVICE_REJECT",
  LOCATION_UPDATING_REQUEST = "LOCATION_UPDATING_REJECT", ROUTING_AREA_UPDATE_REQUEST = "ROUTING_AREA_UPDATE_REJECT",
  TRACKING_AREA_UPDATE_REQUEST = "TRACKING_AREA_UPDATE_REJECT",
}

local function turn_away(item)
  if item.benign then return end
  judge.log(true, ("%s is from another phone%s, which is turned away"):format(item.label,
    item.conn.imsi and " (IMSI " .. item.conn.imsi .. ")" or ""), item)
  chore(function()
    if REJECTS[item.name] then tell(item.conn, REJECTS[item.name], { cause = NO_SUITABLE_CELLS }) end
    release(item.conn)
  end)
end

local function is_idle_signalling(item)
  return item.conn.rat == "utran" and item.fields.service_type ~= "paging-response"
end

--- Ordinary behaviour, by message: `when` narrows it, and `answer` is what it needs from the network, unless
--- the case has a step for such a message and it is not answered `always`.
---@type table<string, { when: (fun(item: Item): any)?, answer: fun(item: Item)?, always: boolean? }>
local ORDINARY = {
  ["MM.MM_NULL"] = {}, -- 24.008 9.2.19
  ["SM.SM_STATUS"] = { when = function(item) return item.provoked end },
  ["ESM.ESM_STATUS"] = { when = function(item) return item.provoked end },
  ["RR.CLASSMARK_CHANGE"] = {},
  ["RR.UTRAN_CLASSMARK_CHANGE"] = {},
  ["RR.MEASUREMENT_REPORT"] = {},
  ["RR.GPRS_SUSPENSION_REQUEST"] = {},
  ["SM.ACTIVATE_PDP_CONTEXT_REQUEST"] = {
    answer = function(item)
      local values = { ti = item.fields.ti, ti_flag = "yes", cause = SERVICE_NOT_SUPPORTED }
      tell(item.conn, "ACTIVATE_PDP_CONTEXT_REJECT", values)
    end,
  },
  ["ESM.PDN_CONNECTIVITY_REQUEST"] = {
    answer = function(item)
      tell(item.conn, "PDN_CONNECTIVITY_REJECT", { pti = item.fields.pti, cause = SERVICE_NOT_SUPPORTED })
    end,
  },
  ["GMM.SERVICE_REQUEST"] = { -- the way to a PDP context on UMTS
    when = function(item) return device.attached and is_idle_signalling(item) end,
    always = true,
    answer = function(item)
      local conn = item.conn
      bench.perform { kind = "secure", rat = conn.rat, domain = conn.domain, conn = conn.id }
      -- 24.008 4.7.13.3: security mode accepts it only from idle, and without that a device discards the accept.
      if conn.secured and conn.first ~= item then tell(conn, "SERVICE_ACCEPT", {}) end
      tasks.sleep(settings.micros(1))
      if conn.request == item then release(conn) end
    end,
  },
}

--- A USIM that is ahead in SQN is not at fault (33.102 6.3.5). The failure is the case's if this does not mend it.
local function resynchronise(item)
  local conn, challenge = item.conn, item.conn.challenge
  if item.fields.cause ~= "synch-failure" or not item.fields.auts or not (challenge and challenge.message) then
    return false
  end
  conn.resynchronised = (conn.resynchronised or 0) + 1
  if conn.resynchronised > RESYNCHRONISATIONS then return false end
  conn.auts = item.fields.auts
  local task = chore(function() downlink.transmit_message(conn, challenge.message, challenge.values) end)
  if not task then return false end
  local report = task.on_end
  task.on_end = function(problem)
    item.benign = not problem
    report(problem)
  end
  judge.log(true, "the USIM is ahead in SQN: resynchronising", item)
  return true
end

local function is_ordinary(item)
  if item.malformed or item.flaw or item.integrity == "failed" then return false end
  if item.unknown then return item.octets:sub(2, 2) == "6" end -- RR has many messages that mean nothing here
  local ordinary = ORDINARY[item.key]
  if not ordinary or (ordinary.when and not ordinary.when(item)) then return false end
  if ordinary.answer and (ordinary.always or not attendant.expected[item.key]) then
    judge.log(true, item.label .. " is not part of the test, and is answered on the side", item)
    chore(function() ordinary.answer(item) end)
  end
  return true
end

local function report_by_hand(item)
  local right = item.name and uplink.response_is_right(item)
  if right ~= nil then judge.log(right, right and "RES is right" or "RES is wrong", item) end
end

local function receive(item)
  device.heard, device.latest = true, item
  device.late_switch_off = item.stale and device.is_going_off(item) and item or nil
  device.touch(item.conn)
  if item.integrity == "failed" then judge.log(false, item.label .. " has a wrong MAC", item) end
  if item.malformed then judge.log(false, inbox.describe(item), item) end
  scrutiny.message(item)
  if item.stale or item.repeated or item.on_the_side or item.answers and item.answers.spare then
    item.benign, item.def = true, nil -- so that no step takes it
    return
  end
  device.follow(item)
  item.answers_page = item.name == "PAGING_RESPONSE" or item.name == "SERVICE_REQUEST" and not is_idle_signalling(item)
  item.benign = is_ordinary(item) or resynchronise(item)
  if item.benign then return end
  preamble_switch_offs = nil
  item.benign = not attendant.trusting and item.air <= excused_until
  if attendant.trusting or item.benign then report_by_hand(item) end
  recorder.received(item)
end

--- Deals with the messages that waited for their connection's owner to be known.
local function assign(conn, owner)
  if owner == "unknown" and device.stranger and device.heard then
    -- The device uses identities that we gave it, and there is another phone about.
    owner = "stranger"
  end
  conn.owner, conn.identifying = owner, nil
  if owner == "unknown" then device.unidentified = conn.request end
  for _, item in ipairs(device.inbox) do
    if item.conn == conn and not item.assigned then
      item.assigned = true
      if owner == "unknown" and (item.benign or item.stale) then item.benign, item.def = true, nil end
      local key = device.temporary_key(item.fields.identity or item.fields.ptmsi)
      if key and owner ~= "unknown" then device.learn(key, owner) end
      if owner == "stranger" then turn_away(item) end
      if owner == "device" then
        receive(item)
        scrutiny.report(item)
      end
    end
  end
  if owner == "stranger" then device.discard(function(item) return item.conn == conn end) end
  servers.dispatch()
end

local function ask_identity(conn)
  local name = conn.rat == "eutran" and "EMM_" or conn.domain == "cs" and "MM_" or "GMM_"
  conn.owner, conn.identifying = nil, true
  return chore(function()
    for attempt = 1, IDENTITY_ATTEMPTS do
      if attempt > IDENTITY_ATTEMPTS_IN_STEP and not attendant.in_preamble then break end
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
local function recognise(item)
  local conn, identity = item.conn, item.fields.identity or item.fields.ptmsi or item.s_tmsi
  if item.integrity == "verified" or conn.owner == "device" then return "device" end
  local holder = device.whose(identity)
  if holder == "stranger" and identity:sub(1, 5) == "imsi:" then
    conn.imsi = identity:sub(6)
    device.stranger = conn.imsi
  end
  return holder or conn.owner == "stranger" and "stranger" or attendant.trusting and "device" or nil
end

--- The same request again at once. After a reject it is a new attempt, however soon it comes.
local function is_repeat(item)
  local conn = item.conn
  local first = conn.request
  if not first or first.octets ~= item.octets or item.air - first.air > REPEAT_WINDOW then return false end
  if conn.latest ~= first and not conn.latest.benign then return false end
  if item.name == "SERVICE_REQUEST" then return false end -- 24.008 4.7.13.1
  return item.name ~= nil and item.name:sub(-8) == "_REQUEST" and not (conn.rejected and conn.rejected > first.air)
end

--- 24.008 4.7.3.1.6 d, 24.301 5.5.1.2.7 d: a request that is repeated after the accept gets the accept again.
local function answer_repeat(item)
  local conn, accept = item.conn, item.conn.accept
  if not accept or accept.air < conn.request.air or item.began < accept.air + CROSSING or not exchanges.owed(conn) then
    return judge.log(true, item.label .. " is a repeat, and gets no answer of its own", item)
  end
  judge.log(true, item.label .. " is repeated after its accept, which is sent again", item)
  chore(function() downlink.transmit(conn, accept.octets, { spare = true }) end)
end

local function is_late_switch_off(item)
  return preamble_switch_offs == device.account.switch_offs and device.is_going_off(item)
end

---@param item Item
function attendant.hear(item)
  if item.key == "frame" then return scrutiny.other(item) end
  local conn = item.conn
  local owner = recognise(item)
  if is_repeat(item) then
    item.benign, item.repeated = true, true
    answer_repeat(item)
  elseif item.name == "IDENTITY_RESPONSE" and (conn.asked or 0) > 0 then
    item.benign, item.on_the_side, conn.asked = true, true, conn.asked - 1
  elseif owner ~= "stranger" and is_late_switch_off(item) then
    item.benign, item.stale = true, true
    judge.log(false, item.label .. " is late from the preamble, and is not judged; state pixit.switch_off", item)
    chore(function() release(conn) end)
  elseif item.name and (item.name:sub(-8) == "_REQUEST" and item.protocol ~= "SM" and item.protocol ~= "ESM" and
    item.name ~= "GPRS_SUSPENSION_REQUEST" or not conn.request) then
    conn.request = item
  end
  conn.first, conn.latest = conn.first or item, item
  device.enqueue(item)

  if owner then return assign(conn, owner) end
  if conn.identifying then return end
  if device.is_going_off(item) or not ask_identity(conn) then assign(conn, "unknown") end
end

return attendant
