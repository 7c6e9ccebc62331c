vim.api.nvim_create_user_command('Tenure', function(call)
  require('tenure.commands').run(call.fargs)
end, {
  nargs = '+',
  desc = 'Audit, write inferred annotations, draw the ownership graph, or restart',
  complete = function(lead, line)
    return require('tenure.commands').complete(lead, line)
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('tenure', {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'tenure' and vim.g.tenure_inlay_hints ~= false then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})
