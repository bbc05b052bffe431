//! A pseudo-terminal with `unravel` in it. A test waits for what it prints, and never for a time.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use crate::{Desk, UNRAVEL};

pub struct Terminal {
    script: Child,
    unread: Vec<u8>,
}

impl Terminal {
    pub fn new(desk: &Desk, arguments: &str) -> Terminal {
        let mut command = Command::new("script");
        // The limit only keeps a failure from hanging.
        let line = format!(
            r#"stty cols 80 rows 24; exec timeout --foreground 600 "$UNRAVEL" {arguments}"#
        );
        command.args(["-qec", &line, "/dev/null"]).current_dir(desk.path(""));
        command.env("UNRAVEL", UNRAVEL).env("HOME", desk.path("")).env("TERM", "xterm");
        let script = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Terminal { script, unread: Vec::new() }
    }

    pub fn press(&mut self, keys: &str) {
        self.script.stdin.as_ref().unwrap().write_all(keys.as_bytes()).unwrap();
    }

    pub fn wait_for(&mut self, text: &str) {
        while !self.unread.ends_with(text.as_bytes()) {
            let mut byte = [0];
            let count = self.script.stdout.as_mut().unwrap().read(&mut byte).unwrap();
            assert!(count > 0, "no {text:?} in {:?}", String::from_utf8_lossy(&self.unread));
            self.unread.extend(byte);
        }
        self.unread.clear();
    }

    /// Presses keys, and waits for an answer and then for the next prompt.
    pub fn exchange(&mut self, keys: &str, answer: &str) {
        self.press(keys);
        self.wait_for(answer);
        self.wait_for("> ");
    }

    pub fn leave(mut self, key: &str) -> Option<i32> {
        self.press(key);
        self.script.wait().unwrap().code()
    }
}
