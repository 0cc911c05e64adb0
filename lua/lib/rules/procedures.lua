--- Rules on which procedure a device may start, where, when, and of which type.
local Stored = require "rules.stored"
local areas = require "areas"
local discriminators = require "discriminators"
local rats = require "rats"
local settings = require "settings"
local shown = require "rules.shown"
local words = require "words"

local TOLERANCE = 0.9
local BAR_SECONDS = 30 * 60 -- T3247 may lift a bar from then on (24.008 4.1.1.6A)
local UNDER_WAY = settings.micros(2)
local SERVICE_SECONDS = { GMM = 15, EMM = 5 } -- T3317, T3417
local SECONDS_PER_DECIHOUR = 360

--- What a barred device must not start, with the domain that it is for.
local BARRED = {
  ["MM.LOCATION_UPDATING_REQUEST"] = "cs", ["MM.CM_SERVICE_REQUEST"] = "cs", ["MM.IMSI_DETACH_INDICATION"] = "cs",
  ["GMM.ATTACH_REQUEST"] = "ps", ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = "ps", ["GMM.SERVICE_REQUEST"] = "ps",
  ["EMM.ATTACH_REQUEST"] = "ps", ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = "ps", ["EMM.SERVICE_REQUEST"] = "ps",
}

local function keeps_out(rule, wording)
  return function(uplink, account)
    local domain, cell = BARRED[uplink.key], uplink.cell
    if not cell or shown.is_emergency(uplink) then return nil end
    for _, bar in ipairs(account.bars) do
      local here = not bar.area or bar.area == areas.plmn(cell.area) or bar.area == areas.location(cell.area)
      if bar.rule == rule and here and bar.domains[domain] and uplink.began > bar.since and
        uplink.air - bar.since < settings.device_time(BAR_SECONDS) then
        return wording:format(uplink.label, bar.why)
      end
    end
    return nil
  end
end

--- The mobility messages that only an attached device sends.
local NEEDS_CONTEXT = { ROUTING_AREA_UPDATE_REQUEST = true, TRACKING_AREA_UPDATE_REQUEST = true, SERVICE_REQUEST = true,
                        EXTENDED_SERVICE_REQUEST = true, UPLINK_NAS_TRANSPORT = true }

local function needs_context(uplink, account)
  if uplink.conn.domain ~= "ps" or uplink.answers or uplink.malformed then return false end
  local request = account.requests.GMM
  if uplink.key == "frame" then return not request or request.uplink.going_off and uplink.label == "LLC UI" end
  local protocol = discriminators.protocol(uplink.octets)
  return NEEDS_CONTEXT[uplink.name] or uplink.protocol == "ESM" and uplink.name ~= "ESM_STATUS" or
    rats[uplink.conn.rat].has_gmm and (protocol == "SMS" or protocol == "SM")
end

local function no_context(uplink, account)
  local slot = account.attachment(uplink.conn.rat)
  if account.stored:only(slot) ~= "no" or not needs_context(uplink, account) then return nil end
  local belief = account.stored.beliefs[slot]
  local may_cross = belief.by_network and not NEEDS_CONTEXT[uplink.name] and
    (uplink.key == "frame" or not belief.acknowledged) -- a frame of another SAPI need not keep its place
  if may_cross and uplink.began - belief.since < UNDER_WAY then return nil end
  return ("%s came from a device that is not attached after %s"):format(uplink.label, belief.why)
end

local function type_complaint(uplink, field, reason)
  return ("%s has the type '%s', %s"):format(uplink.label, uplink.shown[field], reason)
end

--- A value with no word reads as its number. Later releases have put some of those of EMM to use.
local function is_reserved(uplink, field)
  return tonumber(uplink.fields[field]) ~= nil and not (uplink.protocol == "EMM" and settings.pics.after_the_texts)
end

local function attach_type(uplink, account)
  if is_reserved(uplink, "attach_type") then return type_complaint(uplink, "attach_type", "which is not in use") end
  if account.is_combined(uplink) and (uplink.nmo or 1) ~= 1 then
    return type_complaint(uplink, "attach_type", "which needs network operation mode I")
  end
  return nil
end

local function detach_type(uplink, account)
  local kind, off = uplink.fields.detach_type, uplink.fields.power_off == "yes"
  if is_reserved(uplink, "detach_type") then return type_complaint(uplink, "detach_type", "which is not in use") end
  if kind ~= "gprs" and (uplink.nmo or 1) ~= 1 then
    return type_complaint(uplink, "detach_type", "which needs network operation mode I")
  end
  local pressed = account.button_pressed and uplink.began > account.button_pressed and not settings.by_operator
  local repeated = account.requests[uplink.protocol] and account.requests[uplink.protocol].uplink.name == uplink.name
  if pressed and not off and not repeated then return "DETACH REQUEST does not say that the device is switched off" end
  if off and kind ~= "combined" and uplink.nmo == 1 and account.stored:only "cs_attached" == "yes" then
    return type_complaint(uplink, "detach_type", "though the device is attached for calls too")
  end
  return nil
end

local function imsi_detach(uplink, account)
  if not uplink.nmo then return nil end
  local stored = account.stored
  if rats[uplink.conn.rat].gb_mode and not uplink.cell.att then
    return "IMSI DETACH INDICATION came in a cell that does not ask for it"
  end
  if stored:only "cs_attached" == "no" and stored.beliefs.cs_attached.why == "its own DETACH REQUEST" then
    return "IMSI DETACH INDICATION came after a detach that was for calls too"
  end
  local combined = uplink.nmo == 1 and uplink.cell.gprs and stored:only "gprs_attached" == "yes"
  return combined and uplink.conn.first == uplink and "IMSI DETACH INDICATION came in place of a combined detach" or nil
end

--- 24.008 4.4.1 to 4.4.3
local function location_update_type(uplink, account)
  local stored, cell, kind = account.stored, uplink.cell, uplink.fields.update_type
  local here = areas.location(cell.area)
  local elsewhere = not stored:allows("lai", here) or stored:only "cs_updated" == "no" or uplink.fields.lai ~= here
  if kind ~= "normal" and elsewhere then return "though the device is not updated in this location area" end
  if not rats[uplink.conn.rat].gb_mode then return nil end -- a femtocell has an ATT flag and a T3212 of its own
  if kind == "periodic" and cell.t3212 == 0 then return "though the cell has no periodic updating" end
  if kind == "imsi-attach" and not cell.att then return "though the cell does not ask for it" end
  local updated = stored:only "lai" == here and stored:only "cs_updated" == "yes"
  if kind ~= "imsi-attach" and updated and cell.att and account.just_on then
    return "expected IMSI attach from a device that is switched on where it is updated"
  end
  local belief = stored.beliefs.cs_attached
  if kind == "periodic" and updated and stored:only "cs_attached" == "yes" and belief.since > (cell.since or 0) and
    uplink.air - belief.since < settings.device_time(cell.t3212 * SECONDS_PER_DECIHOUR * TOLERANCE) then
    return "before T3212 has run out"
  end
  return nil
end

--- 24.008 4.7.2.2, 4.7.5; 24.301 5.3.5, 5.5.3.2.2
local function packet_update_type(uplink, account)
  local stored, timer = account.stored, account.stored:only "periodic_timer"
  if account.is_combined(uplink) and (uplink.nmo or 1) ~= 1 then return "which needs network operation mode I" end
  if uplink.fields.update_type == "ra" and uplink.nmo == 1 and stored:only "cs_attached" == "yes" and
    not uplink.beside_call then
    return "though the device is attached for calls too, in network operation mode I"
  end
  if uplink.fields.update_type ~= "periodic" then return nil end
  local seconds = tonumber(timer or "")
  if not stored:allows(uplink.protocol == "EMM" and "last_tai" or "rai", uplink.cell.area) then
    return "in a new area"
  end
  if timer == "off" or seconds == 0 then return "though periodic updating is off" end
  local since = stored.beliefs.periodic_timer and stored.beliefs.periodic_timer.since
  if seconds and uplink.air - since < settings.device_time(seconds * TOLERANCE) then
    return "before its timer has run out"
  end
  return nil
end

local UPDATE_TYPES = {
  LOCATION_UPDATING_REQUEST = location_update_type,
  ROUTING_AREA_UPDATE_REQUEST = packet_update_type,
  TRACKING_AREA_UPDATE_REQUEST = packet_update_type,
}

local function update_type(uplink, account)
  local reason = is_reserved(uplink, "update_type") and "which is not in use" or
    uplink.cell and UPDATE_TYPES[uplink.name](uplink, account)
  return reason and type_complaint(uplink, "update_type", reason) or nil
end

local function retry_timer(uplink, account)
  local retry = not shown.is_emergency(uplink) and account.retry
  if not retry or uplink.cell ~= account.cell then return nil end
  local seconds = settings.device_seconds(uplink.air - retry.since)
  if seconds >= retry.seconds * TOLERANCE then return nil end
  return ("ATTACH REQUEST came %s after %s, before %s (%s) had run out"):format(words.span(seconds), retry.after,
    retry.timer, words.span(retry.seconds))
end

--- 24.008 4.7.13, 24.301 5.6.1.1
local function service_request(uplink, account)
  if rats[uplink.conn.rat].gb_mode then return "SERVICE REQUEST came on GSM, which has no such procedure" end
  if not uplink.cell then return nil end
  local stored, slot = account.stored, uplink.protocol == "EMM" and "last_tai" or "rai"
  if uplink.fields.service_type == "data" and stored:only "sessions" == Stored.NONE then
    return "SERVICE REQUEST is for data, though the device has no PDP context"
  end
  local request = account.requests[uplink.protocol]
  if request and request.uplink.conn == uplink.conn and not uplink.conn.secured and
    uplink.air - request.uplink.air < settings.device_time(SERVICE_SECONDS[uplink.protocol] * TOLERANCE) then
    return ("SERVICE REQUEST came while %s was unanswered"):format(request.uplink.label)
  end
  if stored:only(slot) == Stored.NONE or stored:allows(slot, uplink.cell.area) then return nil end
  return "SERVICE REQUEST came from an area that the device is not registered in"
end

local function call_request(uplink, account)
  if shown.is_emergency(uplink) then return nil end
  if uplink.conn.awaits_release then return "CM SERVICE REQUEST followed an update that had no follow-on proceed" end
  local belief = account.stored.beliefs.cs_updated
  if account.stored:only "cs_updated" ~= "no" or uplink.began <= belief.since then return nil end
  return ("CM SERVICE REQUEST came from a device that is not updated after %s"):format(belief.why)
end

---@type Rule[]
return {
  { name = "forbidden-area", clause = "24.008 4.2.2.3, 4.4.1; 24.301 5.3.2", fault = "ignore-forbidden-la",
    check = keeps_out("forbidden-area", "%s came from an area that is forbidden after %s"), about = words.keys(BARRED),
    demands = "A device asks for nothing in an area or a PLMN that a cause has forbidden",
    lawful = "after switch-off or 30 min; emergency" },
  { name = "invalid-sim", clause = "24.008 4.2.2.4, 4.2.4.2.4; 24.301 5.2.2.3.5", fault = "ignore-invalid-sim",
    check = keeps_out("invalid-sim", "%s came though the SIM is invalid after %s"), about = words.keys(BARRED),
    demands = "A device asks for nothing in a domain that a cause has made its SIM invalid for",
    lawful = "after switch-off or 30 min; in another area after an unprotected reject, from Release 13; emergency" },
  { name = "no-context", clause = "24.008 4.7.4.2.2, 6.1.1; 24.301 5.6.1.1", check = no_context,
    fault = "pdp-request-in-forbidden-la",
    demands = "A device that is not attached sends no update, service request, session management or other frame",
    lawful = "what was under way when it was detached; answers; frames during an attach" },
  { name = "service-request", clause = "24.008 4.7.13, 24.301 5.6.1.1", check = service_request,
    fault = "no-update-in-new-area", about = { "SERVICE_REQUEST" },
    demands = "A service request comes only from an area that the device is registered in, never on GSM, one at a " ..
      "time, and for data only with a PDP context" },
  { name = "cm-service-request", clause = "24.008 4.2.2.2, 4.4.4.6, 4.5.1.1", check = call_request,
    fault = "call-while-not-updated", about = { "CM_SERVICE_REQUEST" },
    demands = "A device asks for an MM connection only when it is updated, and on that of a location update only " ..
      "after follow-on proceed",
    lawful = "emergency" },
  { name = "attach-type", clause = "24.008 4.7.3, 10.5.5.2; 24.301 9.9.3.11", check = attach_type,
    fault = "reserved-attach-type", about = { "ATTACH_REQUEST" },
    demands = "The attach type is one in use, and combined only in network operation mode I",
    lawful = "combined and while IMSI attached for each other" },
  { name = "update-type", clause = "24.008 4.4.1 to 4.4.3, 4.7.5; 24.301 5.5.3.2.2", check = update_type,
    fault = "imsi-attach-typed-periodic", about = words.keys(UPDATE_TYPES),
    demands = "The type of an update fits its reason: IMSI attach at switch-on where updated, periodic only after " ..
      "its timer and in the same area, combined in network operation mode I and only there",
    lawful = "an update at any time that is not called periodic; a retry of the same type; a plain one in a call" },
  { name = "detach-type", clause = "24.008 4.7.4.1.1, 24.301 5.5.2.2.1", check = detach_type,
    fault = "wrong-power-off-flag", about = { "DETACH_REQUEST" },
    demands = "A detach at switch-off says so, and in network operation mode I, and only there, is for calls too",
    lawful = "a detach that was under way when the button was pressed" },
  { name = "imsi-detach", clause = "24.008 4.1.1.2.1, 4.3.4", check = imsi_detach, fault = "imsi-detach-as-well",
    about = { "IMSI_DETACH_INDICATION" },
    demands = "IMSI DETACH INDICATION comes only where the ATT flag asks for it, and never for a combined detach",
    lawful = "on Iuh, where the SS cannot see the flag or the mode, any until the device has made a combined request" },
  { name = "retry-timer", clause = "24.008 4.7.3.1.5, 24.301 5.5.1.2.6", check = retry_timer, fault = "t3311-short",
    measures_time = true, about = { "ATTACH_REQUEST" },
    demands = "After a failed attach the next waits for T3311 or T3411, less 10 %",
    lawful = "in another cell, after an MMI action, or for an emergency" },
}
