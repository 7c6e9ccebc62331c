local SHOP = 'workspaces/shop/src/main/java/shop/'

---@param what string
---@param holds fun(): any
local function wait(what, holds)
  assert(vim.wait(60000, function()
    return holds() and true or false
  end, 10), 'timed out: ' .. what)
end

---@param file string
local function open(file)
  vim.cmd.edit(file)
  wait('the first check', function()
    local status = require('tenure').status()
    return status and not status.loading
  end)
end

---@param buffer? integer
---@return string
local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), '\n')
end

---@param part string
local function move_to(part)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. part, 'c') > 0, 'no ' .. part)
end

---@return vim.Diagnostic[]
local function errors()
  return vim.diagnostic.get(nil, { severity = vim.diagnostic.severity.ERROR })
end

---@param pattern string
local function apply_action(pattern)
  local taken = false
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      local is_first = not taken and action.title:find(pattern) ~= nil
      taken = taken or is_first
      return is_first
    end,
  })
end

---@type [string, fun()][]
local scenarios = {
  { 'startup: the server checks the project, and is healthy', function()
    open(SHOP .. 'Order.java')
    assert(require('tenure').status().files == 4)
    assert(vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }))
    vim.cmd.checkhealth('tenure')
    assert(text():find('Checked 4 files') and not text():find('ERROR'), text())
    vim.cmd.bwipeout()
  end },

  { 'startup: the commands reach the server', function()
    open(SHOP .. 'Order.java')
    local before = require('tenure').client().id
    vim.cmd('Tenure restart')
    wait('a new server', function()
      return require('tenure').status() and require('tenure').client().id ~= before
    end)
    local page ---@type string?
    vim.ui.open = function(file)
      page = table.concat(vim.fn.readfile(file))
    end
    vim.cmd('Tenure graph')
    wait('the graph', function()
      return page and page:find('Ownership in Order')
    end)
    assert(vim.deep_equal(vim.fn.getcompletion('Tenure graph p', 'cmdline'), { 'package' }))
  end },

  { 'startup: the queries colour ownership comments in both grammars', function()
    local source = 'class A/*<o, d>*/ { /*@Rep*/ L/*<String>*/ a; /*@Nullable*/ N/*<A.this>*/ b; /*@ requires x */ }'
    local file = assert(vim.api.nvim_get_runtime_file('queries/java/highlights.scm', false)[1])
    for _, grammar in ipairs({ 'java', 'java_orchard' }) do
      assert(vim.treesitter.language.add(grammar, { path = vim.fs.abspath(grammar .. '.so') }))
      local query = vim.treesitter.query.parse(grammar, table.concat(vim.fn.readfile(file), '\n'))
      local coloured = {}
      for _, node in query:iter_captures(vim.treesitter.get_string_parser(source, grammar):parse()[1]:root(), source) do
        table.insert(coloured, vim.treesitter.get_node_text(node, source))
      end
      assert(vim.deep_equal(coloured, { '/*<o, d>*/', '/*@Rep*/', '/*<A.this>*/' }), vim.inspect(coloured))
    end
  end },

  { 'analysis: the leak is shown, explained and mended with a copy', function()
    open(SHOP .. 'Shop.java')
    wait('the error', function()
      return #errors() == 1 and errors()[1].message:find('clear()', 1, true)
    end)
    wait('a hint', function()
      return vim.iter(vim.lsp.inlay_hint.get({ bufnr = 0 })):any(function(hint)
        return hint.inlay_hint.label == '@Rep'
      end)
    end)
    move_to('items().clear')
    vim.lsp.buf.hover()
    wait('the hover', function()
      local window = vim.b.lsp_floating_preview
      return window and text(vim.api.nvim_win_get_buf(window)):find('read-only', 1, true)
    end)
    apply_action('copy')
    wait('the error to go', function()
      return #errors() == 0
    end)
  end },

  { 'analysis: owner parameters are added to a class and carried through its uses', function()
    open('workspaces/stack/Stack.java')
    move_to('Node {')
    apply_action('Add owner parameters to .?Node')
    wait('the edit', function()
      return text():find('class Node/*<', 1, true) and text():find('Node/*<this>*/ head', 1, true)
    end)
    local document = { textDocument = vim.lsp.util.make_text_document_params() }
    local report = assert(require('tenure').client():request_sync('textDocument/diagnostic', document, 60000))
    assert(#report.result.items == 0, vim.inspect(report))
  end },
}

local passed, failed = 0, 0
for _, scenario in ipairs(scenarios) do
  local name, steps = unpack(scenario)
  if name:find(arg[1] or '') then
    local ok, failure = xpcall(steps, debug.traceback)
    io.write(('\n%s %s\n'):format(ok and 'ok' or 'FAILED', ok and name or name .. '\n' .. failure))
    passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  end
end
io.write(('%d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = (failed > 0 or passed == 0) and 1 or 0, bang = true })
