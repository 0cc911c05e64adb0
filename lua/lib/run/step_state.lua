--- The states of a step, as stack/core/outcome.h has them. A misspelt one is an error, and not nil.

---@alias StepState "running"|"ok"|"failed"|"inconclusive"|"skipped"|"not-run"|"pending"

return setmetatable({
  RUNNING = "running", OK = "ok", FAILED = "failed", INCONCLUSIVE = "inconclusive", SKIPPED = "skipped",
  NOT_RUN = "not-run",
  PENDING = "pending", -- an optional step that is still open; it is never reported
}, { __index = function(_, key) error(("there is no step state %s"):format(key)) end })
