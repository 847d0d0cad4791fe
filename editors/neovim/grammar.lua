-- Copy this file to ~/.config/nvim/plugin/. It needs Neovim 0.7 or later, and grammar-lsp on PATH.
local group = vim.api.nvim_create_augroup("grammar-lsp", {})
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { group = group, pattern = "*.grammar", command = "set filetype=grammar" })

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = "grammar",
  callback = function(event)
    vim.bo[event.buf].commentstring = "// %s"
    -- Neovim calls every unnamed buffer file://, and takes an answer about that URI to be about the root folder.
    if vim.api.nvim_buf_get_name(event.buf) == "" then
      vim.api.nvim_buf_set_name(event.buf, "untitled://grammar-" .. event.buf)
    end
    local config = { name = "grammar-lsp", cmd = { "grammar-lsp" }, root_dir = vim.fn.getcwd(), settings = { grammar = vim.empty_dict() } }
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
    vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = event.buf })
    vim.keymap.set("n", "gri", vim.lsp.buf.implementation, { buffer = event.buf })
  end,
})
