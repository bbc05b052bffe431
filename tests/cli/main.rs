//! The `unravel` command, as a user runs it.

mod browser;
mod commands;
mod docs;
mod edits;
mod house;
mod imports;
mod limits;
mod lsp;
mod neovim;
mod prove;
mod repl;
mod saved_files;
mod streams;
mod terminal;

use std::fs;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use support::{files_under, root};
use tempfile::TempDir;

const UNRAVEL: &str = env!("CARGO_BIN_EXE_unravel");

#[derive(Debug, PartialEq)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

/// A scratch folder with a copy of the examples.
struct Desk(TempDir);

impl Desk {
    fn new() -> Desk {
        let desk = Desk(TempDir::new().unwrap());
        for path in files_under("examples").iter() {
            desk.write(path, fs::read(root().join(path)).unwrap());
        }
        desk
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, program: &str, arguments: &[&str]) -> Ran {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("UNRAVEL", UNRAVEL)
            .stdin(Stdio::null());
        let output = command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").output().unwrap();
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { status: output.status.code().unwrap_or(-1), out, err }
    }

    fn unravel(&self, arguments: &[&str]) -> Ran {
        self.run(UNRAVEL, arguments)
    }

    /// Runs a shell script in which `"$UNRAVEL"` is the command.
    fn shell(&self, script: &str) -> Ran {
        self.run("sh", &["-c", script])
    }
}
