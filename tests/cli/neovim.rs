//! `unravel lsp` under a real editor, set up as the manual says.

use support::{have, read};

use crate::Desk;

/// Each wait ends as soon as its condition holds. Its limit only keeps a failure from hanging.
const STEPS: &str = r#"
local function say(text) io.stdout:write(text .. "\n") end
local function await(condition) assert(vim.wait(120000, condition, 10), "it never came") end
local function lens() return vim.lsp.codelens.get(vim.api.nvim_get_current_buf())[1] end

vim.cmd("edit count.rec")
await(function() return #vim.diagnostic.get(0) > 0 and lens() end)
local refusal = vim.diagnostic.get(0)[1]
local marked = vim.api.nvim_buf_get_text(0, refusal.lnum, refusal.col, refusal.end_lnum, refusal.end_col, {})
say(marked[1] .. ": " .. vim.split(refusal.message, "\n")[1])
say(lens().command.title)

vim.api.nvim_buf_set_text(0, refusal.lnum, refusal.col, refusal.end_lnum, refusal.end_col, { "count n" })
await(function() return #vim.diagnostic.get(0) == 0 end)
await(function() vim.lsp.codelens.refresh() return lens() and lens().command.title:match("^terminates") end)
say(lens().command.title)
"#;

#[test]
fn neovim_sees_a_refusal_and_then_sees_it_mended() {
    if have("nvim") {
        let desk = Desk::new();
        desk.write(
            "count.rec",
            "count : Nat → Nat\ncount 0 = 0\ncount (Suc n) = {- 😀 -} count (Suc n)\n",
        );
        desk.write("unravel.lua", read("editors/neovim/unravel.lua"));
        desk.write("steps.lua", STEPS);
        let ran = desk.shell(
            r#"export HOME="$PWD" XDG_CACHE_HOME="$PWD" XDG_STATE_HOME="$PWD" PATH="${UNRAVEL%/*}:$PATH"
            nvim --headless -n -i NONE -u unravel.lua -c 'luafile steps.lua' -c 'qall!'"#,
        );
        let expected = "count (Suc n): `count` loops: `count 1` never returns\n\
                        loops, on `count 1`\nterminates, by `n`\n";
        assert_eq!(ran.out, expected, "{ran:?}");
    }
}
