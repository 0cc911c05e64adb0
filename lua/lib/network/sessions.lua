--- Session management, as far as mobility management needs it: the default bearer of an EPS attach, and a refusal of
--- all else that a device asks for.
local fields = require "dsl.fields"
local judge = require "run.judge"
local nas = require "nas"
local words = require "words"

local sessions = {}

local SERVICE_NOT_SUPPORTED, UNKNOWN_PDP_CONTEXT, INVALID_TRANSACTION = "32", "43", "81"

-- From the ranges for documentation: 192.0.2.2 and ::2 for the device, 192.0.2.53 and 2001:db8::53 for DNS.
local IPV4, INTERFACE_ID = "c0000202", "0000000000000002"
local DNS_IPV4, DNS_IPV6 = "c0000235", "20010db8000000000000000000000053"
local LINK_MTU = ("%04x"):format(1358)

--- By the PDN type that is asked for (24.301 6.2.2, 9.9.4.9).
---@type table<string, { address: string, ipv4: boolean?, ipv6: boolean? }>
local PDN = {
  ipv4 = { address = "01" .. IPV4, ipv4 = true },
  ipv6 = { address = "02" .. INTERFACE_ID, ipv6 = true },
  ipv4v6 = { address = "03" .. INTERFACE_ID .. IPV4, ipv4 = true, ipv6 = true },
  ["non-ip"] = { address = "0500000000" },
}

--- The options of IPCP that ask for the first and the second DNS server (RFC 1877).
local IPCP_DNS = { ["81"] = true, ["83"] = true }
local CONFIGURE_REQUEST, CONFIGURE_NAK = "01", "03"

--- A Configure-Nak gives the values to ask for instead (RFC 1661 5.3).
---@param packet string
---@return string?
local function answer_ipcp(packet)
  local options, position = "", 9
  while packet:sub(1, 2) == CONFIGURE_REQUEST and position + 3 <= #packet do
    local kind, length = packet:sub(position, position + 1), tonumber(packet:sub(position + 2, position + 3), 16)
    if IPCP_DNS[kind] and #options < 24 then options = options .. kind .. "06" .. DNS_IPV4 end
    position = position + 2 * math.max(length, 2)
  end
  return options ~= "" and ("%s%s%04x%s"):format(CONFIGURE_NAK, packet:sub(3, 4), 4 + #options // 2, options) or nil
end

--- 24.008 10.5.6.3: by the identifier of a request, the IP version that it is for and its answer.
---@type table<string, { [1]: "ipv4"|"ipv6", [2]: fun(contents: string): string? }>
local OPTIONS = {
  ["8021"] = { "ipv4", answer_ipcp },
  ["000d"] = { "ipv4", function() return DNS_IPV4 end },
  ["0010"] = { "ipv4", function() return LINK_MTU end },
  ["0003"] = { "ipv6", function() return DNS_IPV6 end },
}

---@param asked string? the protocol configuration options of a request
---@param pdn table a row of PDN
---@return string?
local function answer_options(asked, pdn)
  local answers, answered, position = "", {}, 3
  while asked and position + 5 <= #asked do
    local id, length = asked:sub(position, position + 3), tonumber(asked:sub(position + 4, position + 5), 16)
    local option = not answered[id] and OPTIONS[id]
    local answer = option and pdn[option[1]] and option[2](asked:sub(position + 6, position + 5 + 2 * length))
    if answer then answers, answered[id] = ("%s%s%02x%s"):format(answers, id, #answer // 2, answer), true end
    position = position + 6 + 2 * length
  end
  return answers ~= "" and "80" .. answers or nil
end

--- The fields of the ESM message inside an LTE ATTACH REQUEST.
---@param conn Connection
---@return table<string, string>
function sessions.request(conn)
  return nas.decode(conn.request and conn.request.fields.esm or "", "ul").fields
end

--- ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST for the attach on a connection. What an ESM INFORMATION RESPONSE has
--- takes the place of what the request had (24.301 6.6.1.2.4).
---@param conn Connection
---@param bearer string
---@return string octets
function sessions.default_bearer(conn, bearer)
  local request, later = sessions.request(conn), conn.session_information or {}
  if conn.request and conn.request.name == "ATTACH_REQUEST" and not request.pdn_type then
    judge.inconclusive("the device asks for an attach without a PDN connection, which the SS does not offer")
  end
  local pdn = PDN[request.pdn_type] or PDN.ipv4
  local message = fields.message("ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST", "dl", "eutran")
  local apn = later.apn or request.apn
  return words.must(nas.encode(message.def, {
    bearer = bearer, pti = request.pti, pdn_address = pdn.address, apn = apn and nas.value(message.def, "apn", apn),
    options = answer_options(later.options or request.options, pdn),
    extended_options = answer_options(later.extended_options or request.extended_options, pdn),
  }))
end

local function by_ti(name, cause)
  return function(asked) return name, { ti = asked.ti, ti_flag = "yes", cause = cause } end
end

local function by_pti(name, cause)
  return function(asked) return name, { pti = asked.pti, cause = cause } end
end

--- The answer to each request that a device makes on its own account, with its fields.
---@type table<string, fun(asked: table<string, string>): string, table<string, string>>
sessions.ANSWERS = {
  ["SM.ACTIVATE_PDP_CONTEXT_REQUEST"] = by_ti("ACTIVATE_PDP_CONTEXT_REJECT", SERVICE_NOT_SUPPORTED),
  ["SM.ACTIVATE_SECONDARY_PDP_CONTEXT_REQUEST"] = by_ti("ACTIVATE_SECONDARY_PDP_CONTEXT_REJECT", UNKNOWN_PDP_CONTEXT),
  ["SM.MODIFY_PDP_CONTEXT_REQUEST"] = by_ti("SM_STATUS", INVALID_TRANSACTION), -- 24.008 8.3.2
  ["ESM.PDN_CONNECTIVITY_REQUEST"] = by_pti("PDN_CONNECTIVITY_REJECT", SERVICE_NOT_SUPPORTED),
  ["ESM.BEARER_RESOURCE_ALLOCATION_REQUEST"] = by_pti("BEARER_RESOURCE_ALLOCATION_REJECT", SERVICE_NOT_SUPPORTED),
  ["ESM.BEARER_RESOURCE_MODIFICATION_REQUEST"] = by_pti("BEARER_RESOURCE_MODIFICATION_REJECT", SERVICE_NOT_SUPPORTED),
  ["ESM.REMOTE_UE_REPORT"] = function(asked)
    return "REMOTE_UE_REPORT_RESPONSE", { bearer = asked.bearer, pti = asked.pti }
  end,
}

return sessions
