//! The command line: the only code that touches files or the terminal.

mod arguments;
mod console;
mod explain;
mod files;
mod lsp;
mod manual;
mod programs;
mod prove;
mod repl;
mod verdicts;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use console::Console;

pub fn main() -> ExitCode {
    let mut console = Console::new();
    match Arguments::parse().command {
        Command::Check(arguments) => verdicts::check(&mut console, &arguments),
        Command::Compile(arguments) => programs::compile(&mut console, &arguments),
        Command::Run(arguments) => programs::run(&mut console, &arguments),
        Command::Verify(arguments) => verdicts::verify(&mut console, &arguments),
        Command::Explain(arguments) => explain::explain(&mut console, &arguments),
        Command::Prove(arguments) => prove::prove(&mut console, &arguments),
        Command::Lsp(arguments) => lsp::lsp(&mut console, &arguments),
        Command::Repl(arguments) => repl::repl(&mut console, &arguments),
        Command::Completions { shell } => console.print(manual::completions(shell)),
        Command::Man => console.print(manual::man_page()),
    }
    console.finish()
}
