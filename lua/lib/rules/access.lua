--- Rules on how a message reaches the network: the cell, the cause of the request for a channel, and the TLLI.
local Stored = require "rules.stored"
local areas = require "areas"
local nas = require "nas"
local rats = require "rats"
local settings = require "settings"
local tllis = require "tllis"
local words = require "words"

local function is_forbidden(cell, account)
  for _, bar in ipairs(account.bars) do
    if bar.rule == "forbidden-area" and bar.area == areas.location(cell.area) then return true end
  end
  return false
end

local function serving_cell(uplink, account)
  local cell = uplink.cell
  if not cell or not cell.since or uplink.began <= cell.since then return nil end
  if not cell.on then return ("%s came on cell %s, which is off"):format(uplink.label, cell.name) end
  if uplink.name ~= "ATTACH_REQUEST" or uplink.fields.attach_type == "emergency" or not is_forbidden(cell, account) then
    return nil
  end
  for _, name in ipairs(words.keys(account.cells)) do
    local other = account.cells[name]
    if other.on and other.rat == cell.rat and not is_forbidden(other, account) then
      return ("%s came on the forbidden cell %s, and not on cell %s"):format(uplink.label, cell.name, name)
    end
  end
  return nil
end

local function set_of(list)
  local set = {}
  for word in string.gmatch(list, "%S+") do set[word] = true end
  return set
end

local REGISTRATION = set_of "registration delay-tolerant-access inter-rat-cell-reselection inter-rat-cell-change-order"
local UPDATE = set_of "registration delay-tolerant-access inter-rat-cell-reselection inter-rat-cell-change-order \z
                       call-re-establishment"
local DETACH = set_of "detach delay-tolerant-access"
local SIGNALLING = set_of "mo-signalling high-priority-access delay-tolerant-access"

--- By radio access and message: the usual cause, and all that are lawful.
---@type table<string, table<string, { [1]: string, [2]: table<string, boolean>? }>>
local CAUSES = {
  geran = { -- 44.018 table 9.1.8.1, in a cell that sets NECI
    ["MM.LOCATION_UPDATING_REQUEST"] = { "location-updating" },
    ["MM.IMSI_DETACH_INDICATION"] = { "other-sdcch-procedure" },
    ["RR.PAGING_RESPONSE"] = { "answer-to-paging" },
  },
  utran = { -- 24.008 annex L.1
    ["MM.LOCATION_UPDATING_REQUEST"] = { "registration", REGISTRATION },
    ["GMM.ATTACH_REQUEST"] = { "registration", REGISTRATION },
    ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = { "registration", UPDATE },
    ["MM.IMSI_DETACH_INDICATION"] = { "detach", DETACH },
    ["GMM.DETACH_REQUEST"] = { "detach", DETACH },
  },
  eutran = { -- 24.301 annex D.1
    ["EMM.ATTACH_REQUEST"] = { "mo-signalling", SIGNALLING },
    ["EMM.DETACH_REQUEST"] = { "mo-signalling", SIGNALLING },
    ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = {
      "mo-signalling", set_of "mo-signalling high-priority-access delay-tolerant-access mt-access mo-voice-call" },
    ["EMM.SERVICE_REQUEST"] = {
      "mo-data or mt-access", set_of "mo-data mt-access high-priority-access delay-tolerant-access mo-voice-call \z
                                      mo-exception-data emergency" },
  },
}
for _, rat in ipairs(rats) do assert(CAUSES[rat.name], "no establishment causes for " .. rat.name) end

local LOW_PRIORITY_FROM = 10
--- Any procedure may have these for what its user does, which no case asks for (24.008 L.1, 24.301 D.1).
local URGENT = set_of "emergency emergency-call mo-exception-data"

local WITH_CAUSE = {}
for _, by_message in pairs(CAUSES) do WITH_CAUSE = words.merged(WITH_CAUSE, by_message) end

local function cause(uplink)
  local access, row = uplink.opens, CAUSES[uplink.conn.rat][uplink.key]
  if not access or not access.cause or access.doubtful or not row or uplink.fields.attach_type == "emergency" then
    return nil
  end
  if URGENT[access.cause] and not uplink.in_case then return nil end
  local too_new = access.cause == "delay-tolerant-access" and settings.pics.release < LOW_PRIORITY_FROM
  if access.cause == row[1] or row[2] and row[2][access.cause] and not too_new then return nil end
  return ("the %s for %s has the cause '%s', expected '%s'"):format(access.name, uplink.label,
    string.gsub(access.cause, "%-", " "), (string.gsub(row[1], "%-", " ")))
end

--- A request for packet access has seven references to draw from: by chance this comes once in six million.
local SAME_REFERENCES = 9

local function random_reference(uplink, account)
  if not uplink.opens or uplink.opens.octets ~= account.channel_request or account.same_requests < SAME_REFERENCES then
    return nil
  end
  return ("%d CHANNEL REQUESTs in a row had the same random reference"):format(account.same_requests)
end

local LOCAL, FOREIGN, RANDOM = "local", "foreign", -1
local UNDER_WAY = settings.micros(2) -- for frames that were queued when the P-TMSI was given

--- Adds the TLLI of one kind that comes from a P-TMSI.
local function derive(allowed, ptmsi, kind)
  allowed[("the %s one of %s"):format(kind, nas.name_of(ptmsi))] = tllis.of(ptmsi, kind)
end

--- By name, the TLLIs that a frame may come on; "a random one" stands for any such. Nil if the SS cannot say.
---@return table<string, integer>?
local function allowed_tllis(uplink, account)
  local stored, request, allowed = account.stored, account.requests.GMM, {}
  local belief, attached = stored.beliefs.ptmsi, stored.beliefs.gprs_attached
  local attach = account.last_attach
  local accepts_detach = uplink.name == "DETACH_ACCEPT" and uplink.answers ~= nil
  local was_attached = stored:only "gprs_attached" == "yes" or accepts_detach and attached and attached.values.yes
  if uplink.key == "GMM.ATTACH_REQUEST" then
    if uplink.fields.identity == settings.imsi then return { ["a random one"] = RANDOM } end
    derive(allowed, uplink.fields.identity or "", FOREIGN)
    return next(allowed) and allowed
  elseif request and request.uplink.name == "ATTACH_REQUEST" and uplink.key ~= "GMM.DETACH_REQUEST" then
    return request.uplink.tlli and { ["that of its ATTACH REQUEST"] = request.uplink.tlli }
  elseif uplink.key == "GMM.ATTACH_COMPLETE" and uplink.answers and attach and attach.tlli then
    allowed["that of its ATTACH REQUEST"] = attach.tlli
    for _, ptmsi in ipairs { uplink.answers.message.fields.ptmsi or "", attach.fields.identity } do
      derive(allowed, ptmsi, LOCAL)
      derive(allowed, ptmsi, FOREIGN)
    end
    return allowed
  elseif not belief or belief.values[Stored.NONE] or not was_attached or
    uplink.answers and uplink.answers.confirm and uplink.last_word == "COMPLETE" then
    return nil
  end

  local settled = uplink.cell and stored:only "rai" == uplink.cell.area and stored:only "gprs_updated" == "yes"
  local moved = uplink.cell and not stored:allows("rai", uplink.cell.area) or stored:only "gprs_updated" == "no"
  local queued = (uplink.key == "frame" or not account.completed) and uplink.began - attached.since < UNDER_WAY
  if queued and uplink.key == "frame" then return nil end
  for ptmsi in pairs(belief.values) do
    if not (moved and uplink.key == "GMM.ROUTING_AREA_UPDATE_REQUEST") then derive(allowed, ptmsi, LOCAL) end
    if not settled or queued or accepts_detach then derive(allowed, ptmsi, FOREIGN) end
  end
  return allowed
end

local function tlli(uplink, account)
  local allowed = uplink.tlli and allowed_tllis(uplink, account)
  if not allowed then return nil end
  for _, value in pairs(allowed) do
    if value == RANDOM and tllis.is_random(uplink.tlli) or value == uplink.tlli then return nil end
  end
  return ("%s came on the TLLI %08x, expected %s"):format(uplink.label, uplink.tlli,
    table.concat(words.keys(allowed), " or "))
end

local function suspension_tlli(uplink, account)
  local belief, observed = account.stored.beliefs.ptmsi, tonumber(uplink.fields.tlli or "", 16)
  if not belief or not observed or belief.values[Stored.NONE] then return nil end
  local allowed = {}
  for ptmsi in pairs(belief.values) do
    derive(allowed, ptmsi, LOCAL)
    derive(allowed, ptmsi, FOREIGN)
  end
  for _, value in pairs(allowed) do
    if value == observed then return nil end
  end
  return ("%s has TLLI = %08x, expected %s"):format(uplink.label, observed, table.concat(words.keys(allowed), " or "))
end

local SUSPENSION_CAUSES = { ["RR.PAGING_RESPONSE"] = "mobile-terminating",
                            ["MM.LOCATION_UPDATING_REQUEST"] = "location-update" }

local function suspension(uplink, account)
  if uplink.key == "release" then
    return uplink.conn.suspension_due and uplink.air >= uplink.conn.suspension_due and
      ("no GPRS SUSPENSION REQUEST followed %s"):format(uplink.conn.first.label) or nil
  end
  local due = SUSPENSION_CAUSES[uplink.conn.first.key]
  if due and uplink.fields.cause ~= due and uplink.fields.cause ~= "no-dtm" then
    return ("%s has the cause '%s' after %s"):format(uplink.label, uplink.shown.cause, uplink.conn.first.label)
  end
  return suspension_tlli(uplink, account)
end

---@type Rule[]
return {
  { name = "serving-cell", clause = "24.008 4.2.1.2, 44.018 3.3.1.1.2", check = serving_cell,
    fault = "attach-on-wrong-cell",
    demands = "A message comes on a cell that is on, and an attach on one that is allowed, if there is such a cell",
    lawful = "one that began before the cell went off; emergency" },
  { name = "access-cause", clause = "44.018 9.1.8, 24.008 L.1, 24.301 D.1", check = cause,
    fault = "wrong-establishment-cause", about = words.keys(WITH_CAUSE),
    demands = "A channel or connection is asked for with the cause of the procedure that it is for",
    lawful = "high priority; delay tolerant from Release 10; emergency; exception data outside a case; either " ..
      "kind of packet access; any cause that the RRC tap does not tie to one connection" },
  { name = "random-reference", clause = "44.018 3.3.1.1.2", check = random_reference, fault = "fixed-random-reference",
    only_if = "gb_mode",
    demands = "Each CHANNEL REQUEST for packet access has a newly drawn reference",
    lawful = "the same eight times in a row" },
  { name = "tlli", clause = "24.008 4.7.1.4.1", check = tlli, fault = "never-adopts-new-tlli", only_if = "gb_mode",
    demands = "The TLLI is random with the IMSI, foreign in an attach with a P-TMSI and in an update from " ..
      "elsewhere, and local once attached",
    lawful = "old or new for the COMPLETE and for frames that were queued; foreign while not updated" },
  { name = "gprs-suspension", clause = "44.018 3.4.25.2, 9.1.13b", check = suspension, fault = "no-suspension",
    about = { "GPRS_SUSPENSION_REQUEST", "release" },
    demands = "An attached device in mode B suspends GPRS on an RR connection, with its TLLI and the fitting cause",
    lawful = "none on a connection that ends within 3 s; the cause for no DTM" },
}
