--- After the last step: waits for an RRC tap that is behind, and judges what could not be judged in its time. To wait
--- in a step would let the device's timers run out.
local Tap = require "run.tap"
local audit = require "run.audit"
local book = require "rules.book"
local causes = require "run.causes"
local device = require "run.device"
local judge = require "run.judge"
local settings = require "settings"
local ss = require "ss"
local tap_match = require "run.tap_match"
local tasks = require "run.tasks"
local words = require "words"

local late_tap = {}

local RULES = { ["access-cause"] = true, ["rrc-identity"] = true } -- those that read the request
local USUAL_SETUP = settings.micros(2) -- by which a request is on the air before its connection
local NOTICEABLE = settings.micros(0.5)

local function span(micros)
  return words.span(math.max(micros, 0) / 1e6)
end

--- The silences after a page, in which even a request counts.
local function unanswered_pages(flow)
  local found = {}
  for _, silence in ipairs(flow.silences) do
    if string.find(silence.during, "^not answer") then found[#found + 1] = silence end
  end
  return found
end

local function is_caught_up(match)
  local trial = match.steady
  return trial and trial.narrow and #trial.strays == 0 and trial.paired >= Tap.CONVINCING
end

---@return Match
local function await_requests(pages)
  local tap, ended = device().tap, ss.now()
  local quiet_until = pages[1] and pages[#pages].to or tap.began
  local limit = math.max(tap.openings[#tap.openings].conn.opened.air, quiet_until) + Tap.TIMEOUT
  judge.extend(math.max(limit - ended, 0))
  judge.waiting("the RRC tap, which is behind", limit)
  while true do
    local match, heard = tap_match.find(device(), ended), tap.heard
    local deadline = is_caught_up(match) and math.min(quiet_until + match.steady.most + USUAL_SETUP, limit) or limit
    if ss.now() >= deadline then return match end
    tasks.wait(function() return tap.heard ~= heard end, deadline)
  end
end

--- The longest lag, if no request is lost: then the last ones belong together.
local function worst_lag(tap)
  local most, index = 0, #tap.openings
  for back = #tap.requests, 1, -1 do
    for _ = 1, math.min(tap.requests[back].times, index) do
      most, index = math.max(most, tap.requests[back].air - tap.openings[index].conn.opened.air), index - 1
    end
  end
  return index == 0 and most or nil
end

--- What is wrong with the tap.
local function describe(match)
  local tap, trial = device().tap, match.steady or match.lossy
  if not trial then
    local most = worst_lag(tap)
    return most and ("the RRC tap is not steady, and up to %s late"):format(span(most)) or
      ("the RRC tap has given requests for only %d of %d connections: it loses some, or is over %s late"):format(
        match.requests, match.connections, span(Tap.TIMEOUT))
  end
  local late = trial.most >= NOTICEABLE and ("is %s late"):format(span(trial.most)) or nil
  local lossy = trial.lost > 0 and ("has lost %d of %d requests"):format(trial.lost, trial.lost + trial.paired) or nil
  if lossy and late and trial.most > Tap.TIMEOUT then lossy = "link.tap_timeout is shorter" end
  return "the RRC tap " .. (late and lossy and late .. " and " .. lossy or late or lossy or "is not ahead of Iuh")
end

local function advise(format, ...)
  ss.emit { kind = "log", name = "bench", text = format:format(...) }
end

local function step_that_took(run, opening)
  for _, step in ipairs(run.case.steps) do
    local record = run.records[step.label]
    if record and record.ref == opening.conn.first.seq then return step.label end
  end
  return opening.label
end

local function apply_rules(run, opening, access)
  local opens = { name = access.name, cause = access.cause, identity = access.identity }
  local uplink = setmetatable({ opens = opens, breaches = {} }, { __index = opening.conn.first })
  for _, rule in ipairs(book.rules) do
    local text = RULES[rule.name] and rule.check(uplink, { stored = opening.stored })
    if text and not audit.waives_general(rule.name) then
      local waiver = settings.waivers[rule.name]
      text = ("%s (rule %s, %s)"):format(text, rule.name, rule.clause)
      table.insert(uplink.breaches, { rule = rule, text = text, waiver = waiver and rule.name })
      judge.log(false, text .. (waiver and "; waived: " .. waiver or ""), uplink)
    end
  end
  run.ledger:note(uplink, step_that_took(run, opening))
end

local function doubt(run, label, format, ...)
  run.unproven = run.unproven or { label = label, text = format:format(...) }
end

local function judge_connections(run, match, ended, trouble)
  local has_step = {}
  for _, cause in ipairs(run.flow.unseen) do has_step[cause.conn] = true end
  for _, opening in ipairs(device().tap.openings) do
    local conn, access = opening.conn, match.certain[opening.conn]
    local judged = conn.access and not conn.access.doubtful
    if conn.opened.air <= ended and conn.first and conn.first.breaches then
      local excused = has_step[conn] or opening.inherited
      if access and not judged then
        apply_rules(run, opening, access)
      elseif judged and access and not tap_match.alike(access, conn.access) or not judged and not excused then
        doubt(run, step_that_took(run, opening), "the RRC CONNECTION REQUEST for %s is not known: %s", conn.first.label,
          trouble)
      end
    end
  end
end

local function judge_silence(run, match, page, trouble)
  if not match.steady then
    return doubt(run, page.label, "a request in answer to the page may have been missed: %s", trouble)
  end
  for _, trial in ipairs(match.trials) do
    for _, access in ipairs(trial.strays) do
      if not access.timely and access.air - trial.least > page.from and
        access.air - trial.most - USUAL_SETUP <= page.to then
        return doubt(run, page.label, "an %s that led to no connection may have answered the page: %s", access.name,
          trouble)
      end
    end
  end
end

--- A connection that shares the RRC connection of another has that one's request, unless it may have had its own.
local function request_of(conn, match)
  if not conn.beside then return match.certain[conn] end
  for _, access in ipairs(match.steady and match.steady.strays or {}) do
    if access.seq > conn.beside.opened.seq then return nil end
  end
  return request_of(conn.beside, match)
end

local function judge_causes(run, match, trouble)
  local unseen = run.flow.unseen
  run.flow.unseen = {}
  for _, cause in ipairs(unseen) do
    local access = request_of(cause.conn, match)
    if access and access.cause then
      causes.judge_late(run, cause, access)
    else
      cause.trouble = trouble
      table.insert(run.flow.unseen, cause)
    end
  end
end

--- The pairs that were made as they came, if the tap has been prompt to the end.
---@return Match?
local function prompt_match(tap)
  local last = tap.openings[#tap.openings].conn.access
  if not tap:prompt_for() or not last or last.doubtful then return nil end
  local match = { certain = {}, steady = { strays = {} } }
  for _, opening in ipairs(tap.openings) do match.certain[opening.conn] = opening.conn.access end
  for _, access in ipairs(tap.requests) do
    if not access.conn then table.insert(match.steady.strays, access) end
  end
  return match
end

--- Leaves in the flow the causes that stay unseen, and in the run what else the tap keeps from being proven.
---@param run Run
function late_tap.settle(run)
  local tap, ended, pages = device().tap, ss.now(), unanswered_pages(run.flow)
  if not tap.openings[1] or Tap.TIMEOUT == 0 and not tap.requests[1] then return end
  local match, trouble = prompt_match(tap), "the RRC tap has a request that led to no connection"
  if not match then
    match = await_requests(pages)
    if match.requests == 0 then
      trouble = ("the RRC tap has given nothing in %s"):format(span(ss.now() - tap.began))
      advise("%s: feed it, or set link.tap = no", trouble)
      -- Where a step asks for a cause, the operator stands in for the tap.
      return not run.flow.unseen[1] and judge_connections(run, match, ended, trouble)
    end
    trouble = describe(match)
    if not match.steady or match.steady.most >= NOTICEABLE then
      advise("%s: feed it with nothing between that buffers, as sscon-qcsuper does", trouble)
    end
    for _, page in ipairs(pages) do judge_silence(run, match, page, trouble) end
  end
  judge_connections(run, match, ended, trouble)
  judge_causes(run, match, trouble)
end

return late_tap
