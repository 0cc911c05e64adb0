--- A case names actions, steps and preambles, and gets handles for them. They are built, and their mistakes found, when
--- the whole case is known.
local sandbox = require "sandbox"
local tasks = require "run.tasks"
local words = require "words"

local handles = {}

local MOST_ACTIONS = 10000 -- in one step: what ends a loop that waits in every round

---@alias HandleKind "action"|"step"|"steps"|"preamble"|"condition"

--- What a case holds is an empty handle; what it stands for is here.
---@type table<table, { kind: string, build: function?, arguments: table, line: integer? }>
local meanings = setmetatable({}, { __mode = "k" })

---@param kind HandleKind
---@param build function
---@return table handle
function handles.hand_out(kind, build, ...)
  local handle = {}
  meanings[handle] = { kind = kind, build = build, arguments = table.pack(...),
                       line = tasks.script_line(coroutine.running()) }
  local named = tasks.current().named
  if named and kind == "action" then named[#named + 1] = meanings[handle] end
  return handle
end

---@param value any
---@return HandleKind?
function handles.kind(value)
  return meanings[value] and meanings[value].kind
end

--- Does `work`, and blames a mistake in it on a line of the case.
local function at_line(line, work, ...)
  local ok, result = pcall(work, ...)
  if ok then return result end
  local located = type(result) ~= "string" or not line or string.match(result, "^case:%d+:")
  error(located and result or ("case:%d: %s"):format(line, result), 0)
end

--- An argument that its builder has no use for may be meant as a check. An empty table is only a way to call it.
local function build_checked(meaning, scope)
  local arguments, builder = meaning.arguments, debug.getinfo(meaning.build, "u")
  for index = math.max(builder.nparams, 1), builder.isvararg and 0 or arguments.n do
    local extra = arguments[index]
    if extra ~= nil and (type(extra) ~= "table" or next(extra) ~= nil or meanings[extra]) then
      words.mistake("this %s has more arguments than it takes", meaning.kind)
    end
  end
  return meaning.build(scope, table.unpack(arguments, 1, arguments.n))
end

--- Builds what a handle stands for.
---@param scope Scope
---@param handle any
---@param kind HandleKind
---@return table
function handles.build(scope, handle, kind)
  local meaning = meanings[handle]
  if not meaning or meaning.kind ~= kind then
    local example = { action = "expect.ATTACH_REQUEST {}", step = "step(1, ...)", preamble = "switched_off()",
                      condition = "true, false or saw(STEP)" }
    local found = meaning and "this " .. meaning.kind or handle == nil and "nothing" or "a " .. type(handle)
    at_line(meaning and meaning.line, words.mistake, "expected something like %s, not %s", example[kind], found)
  end
  meaning.used = true
  local built = at_line(meaning.line, build_checked, meaning, scope)
  built.line = meaning.line
  return built
end

--- An action that the file names and no step has is a check that would never be made.
function handles.must_all_be_used()
  for _, meaning in ipairs(tasks.current().named) do
    if not meaning.used then words.mistake("case:%d: this action is in no step", meaning.line) end
  end
end

local function count_action()
  local task = tasks.current()
  task.actions = (task.actions or 0) + 1
  if task.actions > MOST_ACTIONS then
    words.mistake("more than %d actions in one step: an endless loop?", MOST_ACTIONS)
  end
end

--- A step may be a function. There, naming an action performs it: none can be forgotten and so never checked.
local function scripted(scope, body)
  if debug.getinfo(body, "S").source ~= tasks.CHUNK then
    words.mistake("an action needs its brackets, as in mmi.switch_off()")
  end
  scope.has_functions = true
  local function run()
    local task = tasks.current()
    local outer = task.script
    task.script = scope
    -- One budget for all functions, or steps that never wait could keep the loop from turning for an hour.
    if not outer then sandbox.time_spent(scope.computed) end
    local result = body()
    task.script, scope.computed = outer, sandbox.time_spent()
    if result == false then words.mistake("the function returned false; call fail(REASON) to fail the device") end
    if meanings[result] then handles.build(scope, result, "action").run() end
  end
  return { name = "Scripted step", run = run }
end

---@param rat string
---@param cells table<string, Cell>
---@return Scope
function handles.scope(rat, cells)
  local scope = { rat = rat, cells = cells, expected = {}, deletes = {}, checked = {}, computed = 0, steps = {},
                  conditions = {} }
  function scope.prepare(handle)
    return type(handle) == "function" and scripted(scope, handle) or handles.build(scope, handle, "action")
  end
  return scope
end

--- The constructor of an action; `...` are its first arguments.
---@param build Builder
---@return function
function handles.action(build, ...)
  local first = table.pack(...)
  return function(...)
    local arguments = table.move(table.pack(...), 1, select("#", ...), first.n + 1, { table.unpack(first, 1, first.n) })
    local handle = handles.hand_out("action", build, table.unpack(arguments, 1, first.n + select("#", ...)))
    local scope = tasks.current().script
    if not scope then return handle end
    count_action()
    return scope.prepare(handle).run()
  end
end

--- A word that only a step's function may use.
---@param work fun(argument: any, scope: Scope): any
---@return function
function handles.in_step(work)
  return function(argument)
    local scope = tasks.current().script
    if not scope then words.mistake("this can be called only inside a step's function") end
    count_action()
    return work(argument, scope)
  end
end

--- Words an error of the user's code with its file and line.
---@param path string
---@param problem any
---@param line integer?
---@return string
function handles.locate(path, problem, line)
  local text = type(problem) == "string" and problem:sub(1, 400) or "an error that is a " .. type(problem)
  local own_line, rest = string.match(text, "^case:(%d+): (.*)")
  line = own_line or line
  return ("%s%s: %s"):format(path, line and ":" .. line or "", rest or text)
end

return handles
