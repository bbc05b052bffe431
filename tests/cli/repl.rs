//! `unravel repl`, through a pipe and through a terminal.

use support::have;

use crate::terminal::Terminal;
use crate::{Desk, Ran};

fn piped(desk: &Desk, arguments: &str, lines: &str) -> Ran {
    desk.write("lines", lines);
    desk.shell(&format!(r#""$UNRAVEL" repl {arguments} < lines"#))
}

#[test]
fn a_pipe_gets_only_results() {
    let lines = "ack 2 3\r\n\n-- nothing\nlet x = 2 in [x | x <- [1 .. x]]\n:t ack 1\n:type elem\n\
        twice : Nat -> Nat\ntwice 0 = 0\ntwice (Suc n) = 2 + twice n\n\ntwice 4\n\
        twice n | n == 0 = 1\n  | otherwise = 2 * twice (n - 1)\n\ntwice 4\n:quit\n1\n";
    let out = "9\n[1, 2]\nack 1 : Nat -> Nat\nelem : Eq a => a -> List a -> Bool\n\
        twice: terminates, by `n`\n8\ntwice: terminates, by `n`\n16\n";
    assert_eq!(
        piped(&Desk::new(), "examples/ackermann.rec", lines),
        Ran { status: 0, out: out.to_owned(), err: String::new() }
    );
}

#[test]
fn a_declaration_replaces_only_its_like_and_a_comment_may_span_lines() {
    let lines = "{- Counts\n\n   up. -}\n1 + 1\nmeasure up i n -> n - i\nrequires up i n -> i <= n\n\
        up : Nat -> Nat -> Nat\nup i n = if i == n then 0 else up (i + 1) n\n\n\
        measure up i n -> n + 1 - i\n\n\
        one : Nat\none = 1\nlemma one -> one == 1\n\none : Nat\none = 2\n\n{- never closed\n";
    let ran = piped(&Desk::new(), "", lines);
    let up = "up: terminates, by its stated measure, where `i <= n`\n";
    let one = "one: terminates, as it is not recursive\n";
    assert_eq!(
        ran.out,
        format!("2\n{up}{up}{one}lemma one: holds, by unfolding\n{one}lemma one: false\n")
    );
    assert!(ran.status == 2 && ran.err.contains("this comment is never closed"), "{ran:?}");
}

#[test]
fn what_is_not_proved_runs_only_on_request() {
    let lines = "f : Nat -> Nat\nf n = if n == 0 then 7 else f n\n\nf 0\n:force f 0\n:force f 1\n";
    let ran = piped(&Desk::new(), "--steps 100000", lines);
    assert_eq!((ran.status, ran.out.as_str()), (3, "f: loops, on `f 1`\n7\n"));
    assert!(ran.err.contains("`:force f 0` runs it") && ran.err.contains("step limit of 100000 "));
}

#[test]
fn commands_and_mistakes_leave_the_prompt_as_it_was() {
    let desk = Desk::new();
    desk.write("half.rec", "half : Nat -> Nat\nhalf (Suc (Suc n)) = Suc (half n)\nhalf _ = 0\n");
    desk.write("bad.rec", "half : Nat\nhalf = True\n");
    desk.write(
        "lines",
        ":reload\n:load half.rec\n:core half\n:explain half\n:core halve\n:lod x\n:type\nhalf [\n\
         half : Nat -> Nat\nhalf 0 = 0\n\nhalf 9\nlog : Nat -> Nat\nlog n = if n < 2 then 0 else 1 + log (half n)\n\n\
         half n = n\n\n:reload\nlog 1\n:load bad.rec\n:load none.rec\nhalf 9\n:help\ndata T = A | B",
    );
    let ran = desk.shell(r#""$UNRAVEL" repl < lines 2>&1"#);
    assert_eq!(ran.status, 2);
    insta::assert_snapshot!(ran.out);
}

fn prompt(desk: &Desk) -> Terminal {
    let mut terminal = Terminal::new(desk, "repl examples/ackermann.rec");
    terminal.exchange("", "ack: terminates");
    terminal
}

#[test]
fn a_terminal_has_completion_and_history_and_outlives_ctrl_c() {
    if have("script") {
        let desk = Desk::new();
        let mut terminal = prompt(&desk);
        terminal.exchange("repli\t 2 (ac\t 2 3)\r", "[9, 9]");
        terminal.exchange("\x1b[A ++ [1]\r", "[9, 9, 1]");
        terminal.exchange(":lo\t examples/acker\t\r", "ack: terminates");

        // A definition that is pasted ends at its empty line, and then this endless run begins.
        terminal.press("\x1b[200~one : Nat\none = 1\n\nlength [1 | x <- [0 .. 99999], y <- [0 .. 99999], ack 3 9 == 0]\x1b[201~\r");
        terminal.wait_for("one: terminates");
        terminal.exchange("\x03", "interrupted");
        terminal.press("two : Nat\r");
        terminal.wait_for("| ");
        terminal.exchange("\x03", "\n");
        terminal.exchange("one + 41\r", "42");
        assert_eq!(terminal.leave("\x04"), Some(0));

        let mut terminal = prompt(&desk);
        terminal.exchange("\x12repli\r", "[9, 9, 1]");
        assert_eq!(terminal.leave("\x04"), Some(0));
    }
}
