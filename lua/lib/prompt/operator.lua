--- The operator's hold on a run. A request becomes an event, and only the event acts, so that a replay can repeat it.
local aftermath = require "prompt.aftermath"
local default_handler = require "network.default_handler"
local ss = require "ss"
local words = require "words"

local operator = {
  --- Whether a person has asked for a hold. In a replay nobody has, and the clock must run on through it.
  present = false,
}

--- Breakpoints that wait for the next case.
---@type string[]
local waiting = {}

local function need_run(run)
  if not run then words.mistake("no case is running") end
end

---@type table<string, { check: fun(run: Run?, text: string?), act: fun(run: Run, text: string?) }>
local REQUESTS = {
  pause = {
    check = function(run)
      need_run(run)
      if run.held then words.mistake("the case is paused already; `continue` goes on") end
    end,
    act = function(run) run:hold(true) end,
  },
  continue = {
    check = function(run)
      need_run(run)
      if not run.held and not run.hold_next then words.mistake("the case is not paused") end
    end,
    act = function(run)
      run.hold_next = false
      run:hold(false)
    end,
  },
  step = {
    check = need_run,
    act = function(run)
      run.hold_next = true
      run:hold(false)
    end,
  },
  ["break"] = {
    check = function(run, label)
      if not label then words.mistake("break needs the label of a step") end
      if run and not run.by_label[label] then words.unknown("step", label, run.by_label) end
    end,
    act = function(run, label) run.breakpoints[label or ""] = true end,
  },
  skip = { check = need_run, act = function(run) run:skip() end },
  abort = { check = need_run, act = function(run, reason) run:abandon(reason or "aborted by the operator") end },
  note = {
    check = function(_, text)
      if not text then words.mistake("note needs a text") end
    end,
    act = function() end,
  },
  manual = {
    check = function() end,
    act = function(run, line)
      line = (line or ""):sub(1, 60)
      run:intervene(("`%s` by hand"):format(line))
      if run.step.label == "preamble" then return end -- a preamble answers whatever comes
      default_handler.excuse_answers()
      aftermath.follow(run, line)
    end,
  },
}

local HOLDING = { pause = true, step = true, ["break"] = true }

---@param run Run?
---@param name string
---@param text string?
function operator.request(run, name, text)
  if not REQUESTS[name] then words.unknown("action", name, REQUESTS) end
  text = text ~= "" and text or nil
  REQUESTS[name].check(run, text)
  operator.present = operator.present or HOLDING[name] or false
  if name == "break" and not run then
    waiting[#waiting + 1] = text
  else
    ss.emit { kind = "operator", name = name, text = text }
  end
end

---@param run Run
function operator.case_started(run)
  for _, label in ipairs(waiting) do
    if run.by_label[label] then
      ss.emit { kind = "operator", name = "break", text = label }
    else
      ss.emit { kind = "log", text = ("this case has no step %s to break at"):format(label) }
    end
  end
  waiting = {}
end

---@param run Run
---@param event table
function operator.hear(run, event)
  local request = REQUESTS[event.name]
  if request then request.act(run, event.text) end
end

return operator
