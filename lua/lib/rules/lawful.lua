--- What a device may do though no step expects it. That spoils a case, but is no fault: the verdict is INCONC, and
--- names it. The general rules judge such a message all the same.
local discriminators = require "discriminators"
local rats = require "rats"
local settings = require "settings"

local lawful = {}

local CALL_OR_SMS = "a call or a short message is outside this case"
local MOBILITY_PROTOCOLS = { MM = true, EMM = true, GMM = true }

local function always(text)
  return function() return text end
end

--- 24.008 4.7.5.1, 24.301 5.5.3.2.2: the network cannot see every reason for one.
local function own_update(uplink)
  if uplink.owed == "IMSI detach" and uplink.fields.update_type == "combined-imsi-attach" then
    return "24.008 4.7.4.2.2 and 24.301 5.5.2.3.2 let a device answer a detach of its IMSI with the update alone"
  elseif uplink.owed == "IMSI detach" then
    return "a device ignores a detach of its IMSI that crosses an update (24.008 4.7.5.1.5 g)"
  end
  return uplink.attached and not uplink.owed and "an attached device may update its area for reasons of its own"
end

local function switch_off()
  return settings.by_operator and "was it switched off too soon?" or "a device may switch itself off"
end

--- 24.008 4.7.4, 24.301 5.5.2.1
local function own_detach(uplink)
  if uplink.fields.power_off == "yes" then return switch_off() end
  if not uplink.attached and not uplink.attaching or uplink.owed == "DETACH REQUEST" then return nil end
  return uplink.after_refusal and "the SS has refused it a data connection, and it may detach for that" or
    "a device may detach of its own accord"
end

local function emergency_attach(uplink)
  return uplink.fields.attach_type == "emergency" and "an emergency attach is outside this case"
end

--- 24.008 4.1.1.2, 4.4.2
local function location_update(uplink)
  local cell = uplink.cell
  if not uplink.nmo then
    return "that is lawful unless the cell is in network operation mode I, which the SS cannot see on Iuh"
  elseif uplink.fields.update_type == "periodic" and (cell.t3212 > 0 or not rats[uplink.conn.rat].gb_mode) then
    return "its periodic location update is due"
  end
  return cell.gprs and uplink.nmo ~= 1 and not uplink.cs_attached and
    "outside network operation mode I a device updates its location on its own"
end

local function status(uplink)
  return uplink.provoked and "it answers what the SS sent beside the steps, or need not understand"
end

---@type table<string, fun(uplink: UplinkMessage): string|false|nil>
local BY_MESSAGE = {
  ["MM.CM_SERVICE_REQUEST"] = always(CALL_OR_SMS),
  ["EMM.EXTENDED_SERVICE_REQUEST"] = always(CALL_OR_SMS),
  ["EMM.UPLINK_NAS_TRANSPORT"] = always(CALL_OR_SMS),
  ["SM.DEACTIVATE_PDP_CONTEXT_REQUEST"] = always "a device may give up a PDP context",
  ["ESM.PDN_DISCONNECT_REQUEST"] = always "a device may give up a PDN connection",
  ["EMM.SERVICE_REQUEST"] = function(uplink)
    return uplink.access and uplink.access.cause == "mo-data" and
      "the device has data of its own to send: turn its mobile data off"
  end,
  ["GMM.ROUTING_AREA_UPDATE_REQUEST"] = own_update,
  ["EMM.TRACKING_AREA_UPDATE_REQUEST"] = own_update,
  ["MM.LOCATION_UPDATING_REQUEST"] = location_update,
  ["GMM.DETACH_REQUEST"] = own_detach,
  ["EMM.DETACH_REQUEST"] = own_detach,
  ["MM.IMSI_DETACH_INDICATION"] = switch_off,
  ["GMM.ATTACH_REQUEST"] = emergency_attach,
  ["EMM.ATTACH_REQUEST"] = emergency_attach,
  ["MM.MM_STATUS"] = status, ["GMM.GMM_STATUS"] = status, ["EMM.EMM_STATUS"] = status,
  ["SM.SM_STATUS"] = status, ["ESM.ESM_STATUS"] = status, ["RR.RR_STATUS"] = status,
}

--- Why a message that no step expects is no fault, if it is none.
---@param uplink UplinkMessage
---@return string?
function lawful.reason(uplink)
  if uplink.malformed or uplink.integrity == "failed" then return nil end
  local protocol = discriminators.protocol(uplink.octets)
  if uplink.key == "?" and uplink.unknown and not MOBILITY_PROTOCOLS[protocol] then
    return protocol == "ESM" and "a change of its bearers is outside this case" or CALL_OR_SMS
  elseif uplink.fields.cause == "mac-failure" then
    local forged = uplink.answers and uplink.answers.forged
    return (forged or not uplink.key_is_right) and "are sim.algorithm, sim.k and sim.opc those of its SIM?" or nil
  end
  return BY_MESSAGE[uplink.key] and BY_MESSAGE[uplink.key](uplink) or nil
end

--- What the reader should check before blaming the device for it.
---@param uplink UplinkMessage
---@return string
function lawful.hint(uplink)
  local by_mm = uplink.key == "MM.LOCATION_UPDATING_REQUEST" and uplink.cell and uplink.cell.gprs and
    uplink.nmo == 1
  if not by_mm or not uplink.first_request or not settings.pics.auto_attach then return "" end
  return "; network operation mode I needs a combined attach (24.008 4.1.1.2.1): is pics.auto_attach right?"
end

return lawful
