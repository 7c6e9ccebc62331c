local M = {}

---@class tenure.Status
---@field loading boolean
---@field disciplines string[]
---@field files integer
---@field unresolved integer
---@field problems string[]
---@field notes string[]

---@type table<integer, tenure.Status>
local statuses = {}

---@param client_id integer
---@param status tenure.Status
function M.set_status(client_id, status)
  statuses[client_id] = status
  vim.cmd.redrawstatus()
end

--- The current buffer's server, or else any that runs.
---@return vim.lsp.Client?
function M.client()
  return vim.lsp.get_clients({ name = 'tenure', bufnr = 0 })[1] or vim.lsp.get_clients({ name = 'tenure' })[1]
end

---@param client vim.lsp.Client?
---@return tenure.Status?
function M.status(client)
  client = client or vim.lsp.get_clients({ name = 'tenure', bufnr = 0 })[1]
  return client and statuses[client.id]
end

--- Text for 'statusline', such as "Tenure: universe, 3 unresolved".
---@return string
function M.statusline()
  local status = M.status()
  if not status then
    return ''
  end
  local details = status.loading and { 'loading' } or vim.list_slice(status.disciplines)
  if status.unresolved > 0 then
    table.insert(details, status.unresolved .. ' unresolved')
  end
  return #details > 0 and 'Tenure: ' .. table.concat(details, ', ') or 'Tenure'
end

return M
