//! `unravel repl`, through a pipe and through a terminal.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use support::have;

use crate::{Desk, Ran, UNRAVEL};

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

/// A pseudo-terminal with the prompt in it.
struct Terminal {
    script: Child,
    unread: Vec<u8>,
}

impl Terminal {
    fn new(desk: &Desk) -> Terminal {
        let mut command = Command::new("script");
        // The limit only keeps a failure from hanging.
        let prompt = r#"exec timeout --foreground 300 "$UNRAVEL" repl examples/ackermann.rec"#;
        command.args(["-qec", prompt, "/dev/null"]).current_dir(desk.path(""));
        command.env("UNRAVEL", UNRAVEL).env("HOME", desk.path("")).env("TERM", "xterm");
        let script = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut terminal = Terminal { script, unread: Vec::new() };
        terminal.exchange("", "ack: terminates");
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.script.stdin.as_ref().unwrap().write_all(keys.as_bytes()).unwrap();
    }

    fn wait_for(&mut self, text: &str) {
        while !self.unread.ends_with(text.as_bytes()) {
            let mut byte = [0];
            let count = self.script.stdout.as_mut().unwrap().read(&mut byte).unwrap();
            assert!(count > 0, "no {text:?} in {:?}", String::from_utf8_lossy(&self.unread));
            self.unread.extend(byte);
        }
        self.unread.clear();
    }

    /// Presses keys, and waits for an answer and then for the next prompt.
    fn exchange(&mut self, keys: &str, answer: &str) {
        self.press(keys);
        self.wait_for(answer);
        self.wait_for("> ");
    }

    fn leave(mut self) -> Option<i32> {
        self.press("\x04");
        self.script.wait().unwrap().code()
    }
}

#[test]
fn a_terminal_has_completion_and_history_and_outlives_ctrl_c() {
    if have("script") {
        let desk = Desk::new();
        let mut terminal = Terminal::new(&desk);
        terminal.exchange("repli\t 2 (ac\t 2 3)\r", "[9, 9]");
        terminal.exchange("\x1b[A ++ [1]\r", "[9, 9, 1]");
        terminal.exchange(":lo\t examples/acker\t\r", "ack: terminates");

        // A definition that is pasted ends at its empty line, and then this endless run begins.
        terminal.press("\x1b[200~one : Nat\none = 1\n\nlength [1 | x <- [0 .. 99999], y <- [0 .. 99999], ack 3 9 == 0]\x1b[201~\r");
        terminal.wait_for("one: terminates");
        // The first Ctrl-C may come just before the run does.
        std::thread::scope(|scope| {
            let keys = terminal.script.stdin.take().unwrap();
            let (done, waiting) = std::sync::mpsc::channel::<()>();
            let pressing = scope.spawn(move || {
                let pause = std::time::Duration::from_secs(1);
                (&keys).write_all(b"\x03").unwrap();
                while waiting.recv_timeout(pause).is_err() {
                    (&keys).write_all(b"\x03").unwrap();
                }
                keys
            });
            terminal.wait_for("interrupted");
            done.send(()).unwrap();
            terminal.script.stdin = Some(pressing.join().unwrap());
        });
        terminal.wait_for("> ");
        terminal.press("two : Nat\r");
        terminal.wait_for("| ");
        terminal.exchange("\x03", "\n");
        terminal.exchange("one + 41\r", "42");
        assert_eq!(terminal.leave(), Some(0));

        let mut terminal = Terminal::new(&desk);
        terminal.exchange("\x12repli\r", "[9, 9, 1]");
        assert_eq!(terminal.leave(), Some(0));
    }
}
