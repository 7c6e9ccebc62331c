local M = {}

---@param message string
---@param level? integer
local function say(message, level)
  vim.notify('Tenure: ' .. message, level)
end

---@param client vim.lsp.Client
---@param command string
---@param arguments any[]
---@param on_result fun(result: table)
local function execute(client, command, arguments, on_result)
  client:request('workspace/executeCommand', { command = command, arguments = arguments }, function(failure, result)
    if failure then
      say(failure.message, vim.log.levels.ERROR)
    else
      on_result(result)
    end
  end)
end

---@param client vim.lsp.Client
---@param findings { uri: string, diagnostic: lsp.Diagnostic }[]
local function list_findings(client, findings)
  if #findings == 0 then
    return say('no private state gets out of its object')
  end
  local items = vim.tbl_map(function(finding)
    local location = { uri = finding.uri, range = finding.diagnostic.range }
    local item = vim.lsp.util.locations_to_items({ location }, client.offset_encoding)[1]
    item.text = finding.diagnostic.message:match('[^\n]*')
    return item
  end, findings)
  vim.fn.setqflist({}, ' ', { title = 'Tenure audit', items = items })
  vim.cmd.copen()
end

---@class tenure.Command
---@field choices string[] The first is the default.
---@field run fun(client: vim.lsp.Client, choice: string?)

---@type table<string, tenure.Command>
local commands = {
  audit = {
    choices = { 'on', 'off' },
    run = function(client, choice)
      execute(client, 'tenure.audit', { choice == 'on' }, function(result)
        if choice == 'on' then
          list_findings(client, result.findings)
        end
      end)
    end,
  },
  write = {
    choices = { 'file', 'workspace' },
    run = function(client, choice)
      execute(client, 'tenure.writeInferred', choice == 'file' and { vim.uri_from_bufnr(0) } or {}, function(result)
        say(result.files == 0 and 'nothing to write' or ('buffers changed: %d; :wall saves them'):format(result.files))
      end)
    end,
  },
  graph = {
    choices = { 'class', 'package', 'workspace' },
    run = function(client, choice)
      execute(client, 'tenure.graph', choice == 'workspace' and {} or { vim.uri_from_bufnr(0), choice }, function(graph)
        local file = vim.fn.tempname() .. '.html'
        vim.fn.writefile(vim.split(graph.html, '\n'), file)
        local _, failure = vim.ui.open(file)
        say(failure and ('open %s in a browser'):format(file) or graph.title)
      end)
    end,
  },
  restart = {
    choices = {},
    run = function(client)
      local buffers = vim.tbl_keys(client.attached_buffers)
      client:stop(true)
      vim.wait(2000, function()
        return vim.lsp.get_client_by_id(client.id) == nil
      end)
      for _, buffer in ipairs(buffers) do
        vim.lsp.start(client.config, { bufnr = buffer })
      end
    end,
  },
}

---@param words string[]
function M.run(words)
  local command, client = commands[words[1]], require('tenure').client()
  if not command or words[3] or (words[2] and not vim.list_contains(command.choices, words[2])) then
    say(('there is no command `%s`; see :help :Tenure'):format(table.concat(words, ' ')), vim.log.levels.ERROR)
  elseif not client then
    say('the server is not running; :edit a Java file, or see :checkhealth tenure', vim.log.levels.ERROR)
  else
    command.run(client, words[2] or command.choices[1])
  end
end

---@param lead string The word being typed.
---@param line string
---@return string[]
function M.complete(lead, line)
  local command = commands[line:match('Tenure%s+(%S+)%s')]
  local words = vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, command and command.choices or vim.tbl_keys(commands))
  table.sort(words)
  return words
end

return M
