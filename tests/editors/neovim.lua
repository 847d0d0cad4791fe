-- Runs in Neovim, after the shipped set-up, with examples/statements.grammar open.
local function await(what, condition)
  assert(vim.wait(30000, condition, 50), "no " .. what)
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), "\n")
    end
  end
  return ""
end

local passed, failure = pcall(function()
  await("diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
  assert(vim.diagnostic.get(0)[1].code == "first-follow-conflict")

  vim.api.nvim_win_set_cursor(0, { 3, 0 })
  vim.cmd("normal K")
  await("hover", function() return floating_text():find("FOLLOW.*else") ~= nil end)
  assert(not floating_text():find("file://"), "the hover shows link targets")

  vim.cmd("normal gri")
  await("jump to the contributor", function() return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 2, 26 }) end)

  vim.cmd("enew")
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { "E -> E + x | x" })
  vim.bo.filetype = "grammar"
  await("diagnostic in an unnamed buffer", function() return #vim.diagnostic.get(0) == 1 end)
end)
io.stdout:write("Neovim: ", passed and "diagnostic, hover, jump and an unnamed buffer work" or failure, "\n")
vim.cmd(passed and "qall!" or "cquit")
