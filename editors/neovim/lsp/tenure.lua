local build_files = { 'tenure.toml', 'pom.xml', 'settings.gradle', 'settings.gradle.kts', 'build.gradle',
  'build.gradle.kts', '.classpath' }

---@param folder string
---@return boolean
local function has_build_file(folder)
  return vim.iter(build_files):any(function(name)
    return vim.uv.fs_stat(vim.fs.joinpath(folder, name)) ~= nil
  end)
end

--- The outermost build around the file, so that the modules of one build share a server.
---@param file string
---@return string
local function project_around(file)
  local repository = vim.fs.root(file, '.git')
  local project ---@type string?
  for folder in vim.fs.parents(file) do
    if has_build_file(folder) then
      project = folder
    elseif project and not repository then
      break
    end
    if folder == repository then
      break
    end
  end
  return project or repository or vim.fs.dirname(file)
end

---@type vim.lsp.Config
return {
  cmd = { 'tenure', 'server' },
  filetypes = { 'java' },
  root_dir = function(buffer, on_dir)
    local name = vim.api.nvim_buf_get_name(buffer)
    local command = vim.lsp.config.tenure.cmd
    if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
      vim.notify_once(('Tenure: `%s` is missing; see :checkhealth tenure'):format(command[1]), vim.log.levels.WARN)
    elseif name == '' then
      on_dir(nil)
    elseif not name:match('^%a[%w+.-]+://') then
      on_dir(project_around(name))
    end
  end,
  -- Neovim leaves this off on Linux, but an error can come from any file, and a branch switch changes many.
  capabilities = { workspace = { didChangeWatchedFiles = { dynamicRegistration = true } } },
  before_init = function(params, config)
    params.initializationOptions = config.settings and config.settings.tenure
  end,
  handlers = {
    ['tenure/status'] = function(_, status, context)
      require('tenure').set_status(context.client_id, status)
    end,
  },
}
