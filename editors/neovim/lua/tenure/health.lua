local M = {}

local function check_binary()
  local command = vim.lsp.config.tenure.cmd
  if type(command) ~= 'table' then
    return vim.health.info('The server is started by a function of yours')
  end
  if vim.fn.executable(command[1]) == 0 then
    return vim.health.error(('`%s` is not an executable'):format(command[1]), {
      'Run `cargo install --locked --path server/tenure` in the Tenure sources',
      "Or name the binary: vim.lsp.config('tenure', { cmd = { '/path/to/tenure', 'server' } })",
    })
  end
  local version = vim.system({ command[1], '--version' }):wait(5000).stdout or ''
  vim.health.ok(('%s (%s)'):format(vim.trim(version), vim.fn.exepath(command[1])))
end

local function check_servers()
  local clients = vim.lsp.get_clients({ name = 'tenure' })
  if #clients == 0 then
    vim.health.info("No server is running. Call vim.lsp.enable('tenure') and open a Java file.")
  end
  for _, client in ipairs(clients) do
    local status = require('tenure').status(client) or { files = 0, problems = {}, notes = {} }
    vim.health.ok(('Checked %d files in %s'):format(status.files, client.root_dir or 'no folder'))
    for _, problem in ipairs(status.problems) do
      vim.health.warn(problem)
    end
    for _, note in ipairs(status.notes) do
      vim.health.info(note)
    end
  end
end

function M.check()
  vim.health.start('Tenure')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  check_binary()
  check_servers()
  if not vim.treesitter.language.add('java') then
    vim.health.info('With no tree-sitter parser for Java, ownership comments are coloured only by the server')
  end
  if vim.fn.has('linux') == 1 and vim.fn.executable('inotifywait') == 0 then
    vim.health.info('Install inotify-tools to make watching a large project cheaper')
  end
end

return M
