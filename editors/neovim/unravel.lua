-- Starts `unravel lsp` for unravel's files. For Neovim 0.7 and later.
vim.filetype.add({ extension = { rec = "unravel", ind = "unravel", cyc = "unravel", cha = "unravel" } })

local client
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
  pattern = { "*.rec", "*.ind", "*.cyc", "*.cha" },
  callback = function(event)
    client = client or (vim.lsp.start or vim.lsp.start_client)({
      name = "unravel",
      cmd = { "unravel", "lsp" },
      on_attach = function(_, buffer)
        if vim.lsp.inlay_hint then return vim.lsp.inlay_hint.enable(true, { bufnr = buffer }) end
        vim.lsp.codelens.refresh()
        vim.api.nvim_create_autocmd({ "TextChanged", "InsertLeave" }, { buffer = buffer, command = "lua vim.lsp.codelens.refresh()" })
      end,
    })
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
