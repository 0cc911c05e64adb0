--- The table of the runs that served last time. They are only tried first: nothing is taken from it on trust.
local witnesses = {}

---@type table<string, string[]> by device and case
local runs = {}

---@param path string with lines of CASE DEVICE FAULT@N...
function witnesses.read(path)
  for line in io.lines(path) do
    local id, device, faults = string.match(line, "^([^#%s]%S*) (%d+) (.*)")
    for fault in string.gmatch(faults or "", "%S+") do
      local key = device .. " " .. id
      runs[key] = runs[key] or {}
      table.insert(runs[key], fault)
    end
  end
end

---@param id string
---@param device integer
---@return string[] each as FAULT@N
function witnesses.of(id, device)
  return runs[device .. " " .. id] or {}
end

--- Says that a run has served.
---@param id string
---@param device integer
---@param fault string
function witnesses.report(id, device, fault)
  print(("witness %s %d %s"):format(id, device, fault))
end

return witnesses
