--- Procedures that many cases go through on the way, each as one action. All their checks count as the step's.
local actions = require "dsl.actions"
local control = require "dsl.control"
local device = require "run.device"
local downlink = require "network.downlink"
local fields = require "dsl.fields"
local inbox = require "run.inbox"
local judge = require "run.judge"
local mmi = require "network.mmi"
local presence = require "run.presence"
local procedures = require "network.procedures"
local rats = require "rats"
local settings = require "settings"
local ss = require "ss"
local words = require "words"

---@type table<string, Builder>
local macros = {}

local sequence, OMITTED = control.sequence, control.OMITTED

local SAME_CONNECTION_SECONDS = 1.5 -- that 36.523-3 waits for an attach before it releases
local PAGE_SECONDS = 10

local function named(name, list)
  local action = sequence(list)
  action.name = name
  return action
end

local function copy_of(given)
  local copy = {}
  for key, value in pairs(type(given) == "table" and given or words.options(given, {})) do copy[key] = value end
  return copy
end

local function must_have(scope, fact, what)
  if not rats[scope.rat][fact] then words.mistake("this macro is for %s", what) end
end

--- A GPRS link has no release.
local function release(scope)
  return rats[scope.rat].gb_mode and OMITTED or actions.release(scope)
end

local function eps_macro(name, text, run)
  return function(scope, given)
    must_have(scope, "has_emm", "LTE")
    local offer = copy_of(given)
    local details = select(2, fields.values(fields.message("ATTACH_ACCEPT", "dl", scope.rat), offer))
    return { name = name, text = text:format(details ~= "" and " (" .. details .. ")" or ""), seconds = 1,
             run = function() run(device():connection "ps", offer) end }
  end
end

macros.complete_eps_attach = eps_macro("Complete the attach",
  "Authentication, NAS security, ESM information if deferred, ATTACH ACCEPT%s with the default bearer, ATTACH COMPLETE",
  procedures.complete_eps_attach)
macros.accept_eps_attach = eps_macro("Accept the attach",
  "ESM information if deferred, ATTACH ACCEPT%s with the default bearer, ATTACH COMPLETE",
  function(conn, offer)
    procedures.fetch_session_information(conn)
    procedures.accept_eps_attach(offer)
  end)

--- With the acceptance of the default bearer in it.
function macros.attach_complete(scope)
  must_have(scope, "has_emm", "LTE")
  local action = actions.expect(scope, "ATTACH_COMPLETE")
  action.text, action.run = "ATTACH COMPLETE, accepting the default bearer", procedures.expect_attach_complete
  return action
end

function macros.esm_information(scope)
  must_have(scope, "has_emm", "LTE")
  return { name = "ESM information", text = "ESM INFORMATION REQUEST and RESPONSE, if the device has deferred that",
           run = function() procedures.fetch_session_information(device():connection "ps") end }
end

local CHALLENGES = { cs = "MM_AUTHENTICATION_", GMM = "AUTHENTICATION_AND_CIPHERING_", EMM = "AUTHENTICATION_" }

--- Authentication and the security mode. GSM has neither integrity protection nor, here, ciphering.
function macros.establish_security(scope, domain)
  local rat = rats[scope.rat]
  if domain ~= nil and (domain ~= "cs" or rat.has_emm) then words.mistake('the domain can be "cs", but not on LTE') end
  if not rat.has_radio_security then return OMITTED end
  local challenge = CHALLENGES[domain or rat.packet_protocol]
  return named("Authentication and security", {
    actions.send(scope, challenge .. "REQUEST"),
    actions.expect(scope, challenge .. "RESPONSE"),
    rat.has_emm and sequence { actions.send(scope, "SECURITY_MODE_COMMAND"),
                               actions.expect(scope, "SECURITY_MODE_COMPLETE") } or actions.start_security(scope),
  })
end

--- 24.008 4.7.3.1.3, 4.7.5.1.3: only a new identity is confirmed.
local function accept_in_gmm(scope, procedure, given)
  local offer = copy_of(given)
  if rats[scope.rat].gb_mode and offer.force_to_standby == nil then offer.force_to_standby = true end -- that is idle
  local accept = actions.send(scope, procedure .. "_ACCEPT", offer)
  local values = fields.values(fields.message(procedure .. "_ACCEPT", "dl", scope.rat), offer)
  local confirms = values.ptmsi or values.identity and values.identity ~= settings.imsi
  local complete = actions.expect(scope, procedure .. "_COMPLETE")
  if not confirms and procedure == "ATTACH" and offer.ptmsi == nil then -- the SS adds one for an attach with the IMSI
    local send = accept.run
    function accept.run()
      local request = (device():connection "ps" or {}).request
      send()
      if request and request.fields.identity == settings.imsi then complete.run() end
    end
  end
  return { macros.establish_security(scope), accept, confirms and complete or OMITTED, release(scope) }
end

--- From after ATTACH REQUEST until the device is idle.
function macros.register(scope, given)
  local on_lte = rats[scope.rat].has_emm
  return named("Accept the attach",
    on_lte and { macros.complete_eps_attach(scope, given), release(scope) } or accept_in_gmm(scope, "ATTACH", given))
end

--- From after ROUTING AREA UPDATE REQUEST until the device is idle.
function macros.accept_update(scope, given)
  must_have(scope, "has_gmm", "GSM and UMTS")
  return named("Accept the update", accept_in_gmm(scope, "ROUTING_AREA_UPDATE", given))
end

--- A reject, protected where that can be done, and the release.
function macros.reject(scope, name, given)
  local message = fields.message(name, "dl", scope.rat)
  local is_cs = message.protocol == "MM"
  if message.name:sub(-7) ~= "_REJECT" then words.mistake("%s is no reject", message.name) end
  return named(message.label, { macros.establish_security(scope, is_cs and "cs" or nil),
                                actions.send(scope, name, given), is_cs and actions.release(scope) or release(scope) })
end

--- A page for packet service, the answer, and back to idle.
function macros.answers_page(scope, identity, given)
  local rat, request = rats[scope.rat], copy_of(given)
  local page = actions.page(scope, "ps", identity)
  if rat.gb_mode then
    words.options(given, {})
    return named(page.name .. ", answered", { page, actions.data_block(scope) })
  end
  if rat.has_gmm then request.service_type = "paging-response" end
  return named(page.name .. ", answered", { page, actions.expect(scope, "SERVICE_REQUEST", request),
                                            rat.has_emm and actions.start_security(scope) or
                                              macros.establish_security(scope), release(scope) })
end

--- The same for a call.
function macros.answers_call(scope, identity, given)
  must_have(scope, "has_gmm", "GSM and UMTS")
  local page = actions.page(scope, "cs", identity)
  return named(page.name .. ", answered", { page, actions.expect(scope, "PAGING_RESPONSE", given),
                                            actions.release(scope) })
end

function macros.ignores(scope, domain, identity, seconds)
  local page = actions.page(scope, domain, identity)
  return named(page.name .. ", ignored", { page, actions.no_response(scope, seconds or PAGE_SECONDS) })
end

--- Switches an attached device off. One that has a button must detach.
function macros.power_off(scope, given)
  local request = copy_of(given)
  request.power_off = true
  local detach = sequence { actions.expect(scope, "DETACH_REQUEST", request), release(scope) }
  local off = actions.mmi(scope, "switch_off")
  return named(off.name, { off, settings.pics.switch_off_button and detach or release(scope) })
end

--- In a new area a device that does not attach by itself may update its location, and is then told to.
function macros.prompt_attach(scope)
  must_have(scope, "has_gmm", "GSM and UMTS")
  if settings.pics.auto_attach_outstanding then return OMITTED end
  local update = actions.location_update(scope)
  local function run()
    local allow = judge.flow().allow
    if allow then allow(update, true) end
    presence.await_move()
    mmi.attach()
  end
  return { name = mmi.ACTIONS.attach.name, text = mmi.ACTIONS.attach.prompt, run = run }
end

--- A device that has to attach again may do so on the connection that it has, or on a new one.
function macros.await_reattach(scope)
  local function run()
    local deadline = ss.now() + settings.watch_time(SAME_CONNECTION_SECONDS)
    if rats[scope.rat].gb_mode or not inbox.await(deadline) then
      if not rats[scope.rat].gb_mode then downlink.release() end
      if not settings.pics.auto_reattach then mmi.attach() end
    else
      judge.note("the device goes on with the connection that it has")
    end
  end
  return { name = "Release, unless it attaches", seconds = SAME_CONNECTION_SECONDS, run = run,
           text = "Unless the device attaches at once: release, and start the attach if it does not do so by itself" }
end

return macros
