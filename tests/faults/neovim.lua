-- Takes the quick fix for the open file's one fault, lays the file out, and saves it.
-- luacheck: read globals vim

local PATIENCE = 20000

local function await_problems(count)
  assert(vim.wait(PATIENCE, function() return #vim.diagnostic.get(0) == count end), "not " .. count .. " problems")
end

local function mend()
  local client = vim.lsp.start_client({ cmd = { vim.env.LISP704, "lsp" }, flags = { debounce_text_changes = 0 } })
  vim.lsp.buf_attach_client(0, client)
  local function ask(method, params)
    params.textDocument = { uri = vim.uri_from_bufnr(0) }
    return vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE)[client].result
  end

  await_problems(1)
  local problem = vim.diagnostic.get(0)[1]
  assert(vim.fn.getline(1):sub(problem.col + 1, problem.end_col) == "apend", "the mark is misplaced")
  local start = { line = 0, character = 0 }
  local fixes = ask("codeAction", { range = { start = start, ["end"] = start }, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, "utf-16")
  await_problems(0)
  vim.lsp.util.apply_text_edits(ask("formatting", {}), vim.api.nvim_get_current_buf(), "utf-16")
end

local is_mended, why = pcall(mend)
if not is_mended then io.stderr:write(why) end
vim.cmd(is_mended and "wq" or "cquit")
