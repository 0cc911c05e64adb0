--- Standing orders: how the SS answers a request between cases, some number of times or until told otherwise.
local context = require "run.context"
local downlink = require "network.downlink"
local fields = require "dsl.fields"
local judge = require "run.judge"
local procedures = require "network.procedures"
local rats = require "rats"
local words = require "words"

---@class Order
---@field verb "accept"|"reject"|"ignore"
---@field request Message
---@field given table<string, any> the fields of the answer
---@field is_plain boolean the reject goes without security
---@field left integer? nil until it is cleared
---@field text string as it was typed, less its count

local orders = {}

local MOST, MOST_TIMES = 32, 100000

---@class Answers
---@field accept string? the message whose fields an order to accept can set
---@field accepts (fun(uplink: UplinkMessage, given: table))?
---@field reject string?
---@field of_session boolean? it comes on a connection that has its security, and its answer takes its transaction

local function plain_network(uplink, given)
  procedures.ROUTINE[uplink.key](uplink, given)
end

local function accept_attach(request, given)
  local has_gmm = rats[request.conn.rat].has_gmm
  local offer = has_gmm and { ptmsi = "P-TMSI-1", signature = "SIG-1", identity = "TMSI-1" } or {}
  procedures.accept_attach(request, words.merged(offer, given))
end
orders.accept_attach = accept_attach

local function accept_call()
  if not procedures.protect_on_umts "cs" then downlink.send_named("CM_SERVICE_ACCEPT") end -- 24.008 4.5.1.1
end

local function accept_deactivation(uplink, given)
  downlink.send_named("DEACTIVATE_PDP_CONTEXT_ACCEPT", words.merged({ ti = uplink.fields.ti }, given))
end

local function of_session(reject)
  return { reject = reject, of_session = true }
end

--- Every request that a device can start.
---@type table<string, Answers>
local REQUESTS = {
  ["MM.LOCATION_UPDATING_REQUEST"] = { accept = "LOCATION_UPDATING_ACCEPT", accepts = plain_network,
                                       reject = "LOCATION_UPDATING_REJECT" },
  ["MM.CM_SERVICE_REQUEST"] = { accepts = accept_call, reject = "CM_SERVICE_REJECT" },
  ["MM.CM_REESTABLISHMENT_REQUEST"] = { accepts = accept_call, reject = "CM_SERVICE_REJECT" },
  ["MM.IMSI_DETACH_INDICATION"] = { accepts = plain_network },
  ["GMM.ATTACH_REQUEST"] = { accept = "ATTACH_ACCEPT", accepts = accept_attach, reject = "ATTACH_REJECT" },
  ["GMM.DETACH_REQUEST"] = { accept = "DETACH_ACCEPT", accepts = plain_network },
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = { accept = "ROUTING_AREA_UPDATE_ACCEPT", accepts = plain_network,
                                          reject = "ROUTING_AREA_UPDATE_REJECT" },
  ["GMM.SERVICE_REQUEST"] = { accepts = plain_network, reject = "SERVICE_REJECT" },
  ["EMM.ATTACH_REQUEST"] = { accept = "ATTACH_ACCEPT", accepts = accept_attach, reject = "ATTACH_REJECT" },
  ["EMM.DETACH_REQUEST"] = { accepts = plain_network },
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = { accept = "TRACKING_AREA_UPDATE_ACCEPT", accepts = plain_network,
                                           reject = "TRACKING_AREA_UPDATE_REJECT" },
  ["EMM.SERVICE_REQUEST"] = { accepts = plain_network, reject = "SERVICE_REJECT" },
  ["EMM.EXTENDED_SERVICE_REQUEST"] = { reject = "SERVICE_REJECT" },
  ["SM.ACTIVATE_PDP_CONTEXT_REQUEST"] = of_session "ACTIVATE_PDP_CONTEXT_REJECT",
  ["SM.ACTIVATE_SECONDARY_PDP_CONTEXT_REQUEST"] = of_session "ACTIVATE_SECONDARY_PDP_CONTEXT_REJECT",
  ["SM.MODIFY_PDP_CONTEXT_REQUEST"] = of_session "MODIFY_PDP_CONTEXT_REJECT",
  ["SM.DEACTIVATE_PDP_CONTEXT_REQUEST"] = { accept = "DEACTIVATE_PDP_CONTEXT_ACCEPT", accepts = accept_deactivation },
  ["ESM.PDN_CONNECTIVITY_REQUEST"] = of_session "PDN_CONNECTIVITY_REJECT",
  ["ESM.PDN_DISCONNECT_REQUEST"] = of_session "PDN_DISCONNECT_REJECT",
  ["ESM.BEARER_RESOURCE_ALLOCATION_REQUEST"] = of_session "BEARER_RESOURCE_ALLOCATION_REJECT",
  ["ESM.BEARER_RESOURCE_MODIFICATION_REQUEST"] = of_session "BEARER_RESOURCE_MODIFICATION_REJECT",
}

--- In the order in which they were given. They outlast the cases that run meanwhile.
---@type Order[]
local standing = {}

local function first_for(key)
  for index, order in ipairs(standing) do
    if order.request.key == key then return order, index end
  end
  return nil
end

local function request_named(name, rat)
  if not name then words.mistake("say which request, such as ATTACH_REQUEST") end
  local request = fields.message(name, "ul", rat)
  if not REQUESTS[request.key] then words.mistake("%s is no request that a device starts", request.name) end
  return request
end

local function count_of(typed)
  local times = typed and math.tointeger(tonumber(typed))
  if typed and not (times and times >= 1 and times <= MOST_TIMES) then
    words.mistake("times must be a number from 1 to %d", MOST_TIMES)
  end
  return times
end

local function check_answer(order, rat)
  local answers, name = REQUESTS[order.request.key], order.request.name
  if order.verb == "reject" and not answers.reject then
    words.mistake("%s has no reject; it can be accepted or ignored", name)
  elseif order.verb == "accept" and not answers.accepts then
    words.mistake("sscon carries no calls or user data, so %s can only be rejected or ignored", name)
  elseif order.verb == "reject" and not order.given.cause then
    words.mistake("say why, as in `auto reject %s cause=17`", name)
  elseif answers[order.verb] then
    fields.values(fields.message(answers[order.verb], "dl", rat), order.given)
  elseif next(order.given) then
    words.mistake("`auto %s %s` sends nothing that has fields", order.verb, name)
  end
end

--- An order waits behind those for the same request that have a count, and takes the place of one that has none.
---@param verb "accept"|"reject"|"ignore"
---@param name string?
---@param typed table<string, string>
---@param rat string
---@return string reply
function orders.add(verb, name, typed, rat)
  local order = { verb = verb, request = request_named(name, rat), left = count_of(typed.times), given = {} }
  local parts = { verb, order.request.name }
  order.is_plain = verb == "reject" and typed.protection == "none"
  for _, field in ipairs(words.keys(typed)) do
    local is_field = field ~= "times" and not (order.is_plain and field == "protection" and rats[rat].has_gmm)
    if is_field then order.given[field] = typed[field] == "absent" and fields.absent or typed[field] end
    parts[#parts + 1] = field ~= "times" and field .. "=" .. typed[field] or nil
  end
  order.text = table.concat(parts, " ")
  check_answer(order, rat)

  for index = #standing, 1, -1 do
    local other = standing[index]
    if other.request.key == order.request.key and not other.left then table.remove(standing, index) end
  end
  if #standing >= MOST then words.mistake("%d orders are standing already; `auto clear` ends them", MOST) end
  local waits = first_for(order.request.key) ~= nil
  standing[#standing + 1] = order
  return ("%s %s%s, %s"):format(waits and "after that, will" or "will", order.text,
    order.request.protocol == "EMM" and " on LTE" or "",
    order.left == 1 and "once" or order.left and order.left .. " times" or "until `auto clear`")
end

---@param name string? only those for this request
---@param rat string
---@return string reply
function orders.clear(name, rat)
  local key, before = name and request_named(name, rat).key, #standing
  for index = before, 1, -1 do
    if not key or standing[index].request.key == key then table.remove(standing, index) end
  end
  return ("cleared %d order%s"):format(before - #standing, before - #standing == 1 and "" or "s")
end

--- For the screen and for other programs.
---@param index integer
---@return { verb: string, request: string, left: integer?, text: string }?
function orders.describe(index)
  local order = standing[index]
  return order and { verb = order.verb, request = order.request.name, left = order.left,
                     text = order.text .. (order.left and " times=" .. order.left or "") }
end

--- The message whose fields an order can set, or "".
---@param verb string
---@param key string
---@return string? nil if there can be no such order
function orders.answer(verb, key)
  local answers = REQUESTS[key]
  return answers and ({ accept = answers.accepts and (answers.accept or ""), reject = answers.reject,
                        ignore = "" })[verb:lower()]
end

--- No order holds in a case.
---@param key string
---@return boolean
function orders.cover(key)
  return not context.run() and first_for(key) ~= nil
end

--- A device may distrust a reject that has no integrity protection (24.008 4.1.1.6A, 24.301 5.3.7b).
local function reject(uplink, order)
  local answers, conn = REQUESTS[uplink.key], uplink.conn
  if answers.of_session then
    local transaction = { ti = uplink.fields.ti, pti = uplink.fields.pti }
    return downlink.send_named(answers.reject, words.merged(transaction, order.given))
  end
  if not order.is_plain and not conn.secured then procedures.establish_security(conn.domain) end
  downlink.send_named(answers.reject, order.given)
  downlink.release()
end

--- Answers a request that an order covers.
---@param uplink UplinkMessage
function orders.carry_out(uplink)
  local order, index = first_for(uplink.key)
  order.left = order.left and order.left - 1
  if order.left == 0 then table.remove(standing, index) end
  judge.log(true, ("standing order: %s%s"):format(order.text,
    order.left == 0 and ", for the last time" or order.left and (", %d more"):format(order.left) or ""), uplink)
  if order.verb == "reject" then reject(uplink, order) end
  if order.verb == "accept" then REQUESTS[uplink.key].accepts(uplink, order.given) end
end

return orders
