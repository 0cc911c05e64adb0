--- Finds the requests of a tap that is late but steady. It tries every lag: under each, the requests keep their order,
--- and each comes within a narrow window after its connection. A request is a connection's for certain only if no
--- connection is left without one, and all the lags that do so agree on it.
local Tap = require "run.tap"
local settings = require "settings"

--- What one lag makes of the requests.
---@class Trial
---@field first table<Connection, Access> the earliest request that each connection can have
---@field last table<Connection, Access> and the latest
---@field paired integer
---@field score number the same, and a little for a connection that needs no request
---@field lost integer connections with no request
---@field strays Access[] requests with no connection
---@field least Micros the shortest time from a connection to its request
---@field most Micros and the longest
---@field low Micros the window for that time
---@field high Micros
---@field narrow boolean

---@class Match
---@field certain table<Connection, Access>
---@field trials Trial[] the best
---@field steady Trial? one of them that is to be believed
---@field lossy Trial? one that would be, but for a few lost requests
---@field requests integer
---@field connections integer

local tap_match = {}

local PAIRS_PER_STRAY = 5 -- that make a request with no connection likelier than a wrong lag
local WINDOW, STEP = settings.micros(2.5), settings.micros(0.5) -- so that any jitter of 2 s fits
local TIGHT = settings.micros(1)
--- Lags past the timeout are tried too, or a shorter one might be taken for the true one.
local LONGEST_LAG = Tap.TIMEOUT + settings.micros(80)

--- Pairs each connection with the first request in its window, going forwards (way 1) or backwards (way -1).
local function pair_in_order(openings, requests, low, high, way)
  local found, next_request = {}, way == 1 and 1 or #requests
  for index = way == 1 and 1 or #openings, way == 1 and #openings or 1, way do
    local conn = openings[index].conn
    while requests[next_request] do
      local lag = requests[next_request].air - conn.opened.air
      if way == 1 and lag > high or way == -1 and lag < low then break end
      next_request = next_request + way
      if lag >= low and lag <= high then
        found[conn] = requests[next_request - way]
        break
      end
    end
  end
  return found
end

---@return Trial
local function try(openings, requests, low, high, ended)
  local trial = { first = pair_in_order(openings, requests, low, high, 1), paired = 0, score = 0, lost = 0, strays = {},
                  low = low, high = high, least = high, most = low, narrow = high - low <= WINDOW }
  for _, opening in ipairs(openings) do
    local access, opened = trial.first[opening.conn], opening.conn.opened.air
    if opened <= ended and access then
      trial.paired, trial.score = trial.paired + 1, trial.score + (opening.inherited and 0.25 or 1)
      trial.least, trial.most = math.min(trial.least, access.air - opened), math.max(trial.most, access.air - opened)
    elseif opened <= ended and not opening.inherited then
      trial.lost = trial.lost + 1
    end
  end
  return trial
end

--- What was asked for before the run needs no connection.
local function find_strays(trial, requests, began)
  local used = {}
  for _, access in pairs(trial.first) do used[access] = true end
  for _, access in ipairs(requests) do
    if access.air - trial.most > began and not used[access] and not access.may_repeat then
      table.insert(trial.strays, access)
    end
  end
end

--- Whether two requests say the same.
---@param one Access?
---@param other Access?
---@return boolean
function tap_match.alike(one, other)
  return one ~= nil and other ~= nil and one.cause == other.cause and one.identity == other.identity
end

local function add_best(best, openings, requests, width, ended)
  for low = -Tap.SETUP, LONGEST_LAG, STEP do
    local trial = try(openings, requests, low, low + width, ended)
    if best[1] and trial.score > best[1].score then best = {} end
    if not best[1] or trial.score == best[1].score and trial.score > 0 then best[#best + 1] = trial end
  end
  return best
end

--- A tight window tells close connections apart, and serves if it explains as much.
local function best_trials(openings, requests, ended)
  local prompt = try(openings, requests, -Tap.SETUP, 0, ended) -- with a base station that takes its time
  local best = add_best({ prompt }, openings, requests, WINDOW, ended)
  local tight = add_best({}, openings, requests, TIGHT, ended)
  return tight[1].score == best[1].score and tight[1].paired >= Tap.CONVINCING and tight or best
end

--- Cases repeat themselves, so a wrong lag may fit much of a run. It leaves connections or requests over.
local function weigh(match, trial)
  if trial.lost == 0 and #trial.strays <= (trial.narrow and trial.paired // PAIRS_PER_STRAY or 0) then
    match.steady = trial
  elseif #trial.strays == 0 and trial.paired >= Tap.CONVINCING then
    match.lossy = trial
  end
end

---@param device Device
---@param ended Micros when the steps ended; later connections only account for their requests
---@return Match
function tap_match.find(device, ended)
  local openings, requests = {}, {}
  for _, opening in ipairs(device.tap.openings) do
    if opening.conn.owner ~= "foreign" then openings[#openings + 1] = opening end
  end
  for _, access in ipairs(device.tap.requests) do
    if device:whose(access.identity) ~= "foreign" then requests[#requests + 1] = access end
  end

  local match = { certain = {}, trials = best_trials(openings, requests, ended), requests = #requests,
                  connections = #openings }
  for _, trial in ipairs(device.tap.overflowed and {} or match.trials) do
    trial.last = pair_in_order(openings, requests, trial.low, trial.high, -1)
    find_strays(trial, requests, device.tap.began)
    weigh(match, trial)
  end
  for _, opening in ipairs(match.steady and openings or {}) do
    local conn = opening.conn
    local access, agreed = match.steady.first[conn], true
    for _, trial in ipairs(match.trials) do
      agreed = agreed and tap_match.alike(access, trial.first[conn]) and tap_match.alike(access, trial.last[conn])
    end
    match.certain[conn] = agreed and access or nil
  end
  return match
end

return tap_match
