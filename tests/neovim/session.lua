-- Drives `tmc lsp` through headless Neovim, which is set up as docs/editors.md says. From the top of the checkout,
-- with tmc on the PATH:
--
--     nvim --headless --clean -n -c 'luafile tests/neovim/session.lua'

local MAIN = {
  "use std.word;",
  "use helper;",
  "",
  "machine main {",
  "    input x: nat;",
  "    output z: nat;",
  "",
  '    assert x is bit, "𝔽₂ é"; word.cpy(x, z);',
  "    helper.mark(z);",
  "}",
  "",
  'test "odd" {',
  "    given x = 6;",
  "    expect z = 7;",
  "}",
}
local HELPER = { "pub proc mark(x: nat) {", "    step x <- 1;", "}" }

local function set_up_as_documented()
  local page = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  local blocks = page:gmatch("```lua\n(.-)```")
  local new, old = blocks(), blocks()
  assert(loadstring(vim.fn.has("nvim-0.11") == 1 and new or old))()
end

local function wait_for(what, condition)
  local script = coroutine.running()
  for _ = 1, 5000 do
    -- Neovim goes back to its main loop meanwhile, and takes keys as it would from a person.
    vim.defer_fn(function()
      coroutine.resume(script)
    end, 20)
    coroutine.yield()
    if condition() then
      return
    end
  end
  error("waited in vain for " .. what)
end

local function expect(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. " is not " .. vim.inspect(wanted))
end

local function go_to(pattern)
  assert(vim.fn.search(pattern, "cw") > 0, "there is no " .. pattern)
end

local function lines(name)
  return vim.api.nvim_buf_get_lines(vim.fn.bufnr(name), 0, -1, false)
end

local function wait_for_errors(count)
  wait_for(count .. " errors", function()
    return #vim.diagnostic.get(0) == count
  end)
  return vim.diagnostic.get(0)
end

local steps = {}
local function step(name, run)
  table.insert(steps, { name = name, run = run })
end

step("open a file and see its error", function()
  local folder = vim.fn.tempname() .. " é"
  vim.fn.mkdir(folder)
  vim.env.XDG_CACHE_HOME = folder .. "/.cache"
  vim.o.showmode = false
  set_up_as_documented()
  vim.api.nvim_set_current_dir(folder)
  vim.fn.writefile(MAIN, "main.tm")
  vim.fn.writefile(HELPER, "helper.tm")
  vim.cmd("edit main.tm")
  local found = wait_for_errors(1)[1]
  expect(found.message:match("[^\n]*"), "std/word.tm has no `cpy`")
  expect(MAIN[found.lnum + 1]:sub(found.col + 1, found.end_col), "cpy")
end)

step("mend it, without saving", function()
  go_to("cpy")
  vim.api.nvim_input("ao<Esc>")
  wait_for_errors(0)
end)

step("jump to word.copy", function()
  go_to("copy")
  vim.lsp.buf.definition()
  wait_for("the library", function()
    return vim.api.nvim_buf_get_name(0):match("/std/word%.tm$") ~= nil
  end)
  expect(vim.fn.expand("<cword>"), "copy")
  assert(vim.api.nvim_get_current_line():match("^pub inline proc copy%("))
  assert(vim.bo.readonly)
  vim.cmd("buffer main.tm")
end)

step("complete after word.", function()
  go_to("helper.mark")
  vim.api.nvim_input("oword.<C-x><C-o>")
  wait_for("the menu", function()
    return #vim.fn.complete_info().items > 0
  end)
  local offered = vim.tbl_map(function(item)
    return item.word
  end, vim.fn.complete_info().items)
  assert(vim.tbl_contains(offered, "copy") and vim.tbl_contains(offered, "rewind"), vim.inspect(offered))
  assert(not vim.tbl_contains(offered, "mark"))
  vim.api.nvim_input("<Esc>dd")
  wait_for("the line to go", function()
    return #lines("main.tm") == #MAIN
  end)
end)

step("rename across two files", function()
  go_to([[helper\.\zsmark]])
  vim.lsp.buf.rename("make_odd")
  wait_for("both edits", function()
    return lines("main.tm")[9] ~= MAIN[9] and vim.fn.bufloaded("helper.tm") == 1
  end)
  expect(lines("main.tm")[9], "    helper.make_odd(z);")
  expect(lines("helper.tm"), { "pub proc make_odd(x: nat) {", HELPER[2], HELPER[3] })
  vim.cmd("silent wall")
end)

step("run a test by its code action", function()
  local shown
  vim.lsp.handlers["window/showMessage"] = function(_, params)
    shown = params.message
  end
  vim.ui.select = function(actions, _, choose)
    choose(actions[1], 1)
  end
  go_to("expect")
  vim.lsp.buf.code_action()
  wait_for("the verdict", function()
    return shown ~= nil
  end)
  expect(shown, "ok: odd (13 steps)")
end)

coroutine.wrap(function()
  for index, each in ipairs(steps) do
    local passed, reason = pcall(each.run)
    io.stdout:write(("%s %s\n"):format(passed and "ok    " or "FAILED", each.name))
    if not passed then
      io.stdout:write(("%s\n%d passed, 1 failed\n"):format(reason, index - 1))
      vim.cmd("cquit")
    end
  end
  io.stdout:write(("%d passed, 0 failed\n"):format(#steps))
  vim.cmd("qall!")
end)()
