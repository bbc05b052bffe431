//! The command line. The help, the man page and the completions all come from this.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use unravel::{Method, Options, ProveOptions};

const EXIT_STATUS: &str = "Exit status: 0 proved or done; 1 not proved, or a checker refused; \
2 bad input or usage; 3 a limit was reached.\nA FILE of `-` is standard input.";

/// Proves that recursive functions terminate, and turns their recursion into well-founded
/// induction that a small kernel checks
#[derive(Parser)]
#[command(name = "unravel", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Give a verdict for each function, cyclic proof or sloped graph
    #[command(after_help = "Example:\n  unravel check examples/ackermann.rec")]
    Check(Check),
    /// Print a program with induction in place of recursion
    #[command(after_help = "Example:\n  unravel compile examples/ackermann.rec -o ackermann.ind")]
    Compile(Compile),
    /// Print the value of an expression
    #[command(after_help = "Example:\n  unravel run examples/ackermann.rec 'ack 2 3'")]
    Run(Run),
    /// Run the kernel on a core file, or a proof checker on a saved proof
    #[command(after_help = "Example:\n  unravel verify ackermann.ind")]
    Verify(Verify),
    /// Show why something terminates or is not proved to: calls, graphs, states and inductions
    #[command(
        after_help = "Example:\n  unravel explain examples/distance.rec d --html distance.html"
    )]
    Explain(Explain),
    /// Turn a cyclic proof, or "FUNCTION terminates", into a checked proof by induction
    #[command(
        after_help = "Example:\n  unravel prove examples/proofs/ackermann.cyc -o ackermann.proof"
    )]
    Prove(Prove),
    /// Serve an editor on standard input and output, by the Language Server Protocol
    #[command(after_help = "Example:\n  unravel lsp --budget 1000000000")]
    Lsp(Lsp),
    /// Evaluate expressions and try definitions at a prompt
    #[command(after_help = "Example:\n  unravel repl examples/ackermann.rec")]
    Repl(Repl),
    /// Print a script that completes unravel's arguments in a shell
    #[command(
        after_help = "Example:\n  unravel completions bash > ~/.local/share/bash-completion/completions/unravel"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    #[command(after_help = "Example:\n  unravel man > ~/.local/share/man/man1/unravel.1")]
    Man,
}

#[derive(Args)]
pub struct Check {
    /// Programs (.rec), sloped graphs (.json, .jsonl), cyclic proofs (.cyc, .cha), or folders of them
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print one line of JSON for each file or graph, diagnostics included
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub budget: Budget,
}

#[derive(Args)]
pub struct Compile {
    /// A program (.rec); or with `--to rocq`, theorems of arithmetic (.cha)
    pub file: PathBuf,
    /// Compile only these functions or lemmas, with all that they need
    #[arg(value_name = "FUNCTION")]
    pub functions: Vec<String>,
    /// Write to this file, which is left as it was if anything fails
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The language to write
    #[arg(long, value_enum, default_value_t = Target::Core)]
    pub to: Target,
    #[command(flatten)]
    pub planning: Planning,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    /// unravel's core language
    Core,
    /// Rocq, with a proved equation for each clause
    Rocq,
}

#[derive(Args)]
pub struct Run {
    /// A program (.rec) or a core file (.ind)
    pub file: PathBuf,
    /// What to evaluate
    #[arg(default_value = "main", value_name = "EXPR")]
    pub expression: String,
    /// Run the definitions as written, proved or not
    #[arg(long)]
    pub source: bool,
    /// Stop after this many calls
    #[arg(long, value_name = "N")]
    pub steps: Option<u64>,
    /// Stop when the stack and the values need more than this many MiB
    #[arg(long, value_name = "MIB", default_value_t = Options::default().memory_bytes >> 20)]
    pub memory: usize,
    #[command(flatten)]
    pub planning: Planning,
}

#[derive(Args)]
pub struct Verify {
    /// A core file, a proof that `prove -o` wrote, or a folder of `.ind` and `.proof` files
    pub file: PathBuf,
    /// Also check that a saved proof's statements, and the rules that it assumes, are this file's
    #[arg(long, value_name = "SOURCE")]
    pub against: Option<PathBuf>,
    #[command(flatten)]
    pub budget: Budget,
}

#[derive(Args)]
pub struct Explain {
    /// A program (.rec), a sloped graph (.json, .jsonl) or a cyclic proof (.cyc, .cha)
    pub file: PathBuf,
    /// The one function, theorem or graph to explain
    pub function: Option<String>,
    /// Draw it on one self-contained page
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
    /// Print the graphs for Graphviz
    #[arg(long, conflicts_with = "json")]
    pub dot: bool,
    /// Print one line of JSON for each file or graph, diagnostics included
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub planning: Planning,
}

#[derive(Args)]
pub struct Prove {
    /// A cyclic proof (.cyc, .cha), a sloped graph (.json, .jsonl) or a program (.rec)
    pub file: PathBuf,
    /// The one function, proof, theorem or graph to prove
    pub function: Option<String>,
    /// Save the checked proof here, for `verify`; with --stage or --latex, write that here instead
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Show a tree with its stacks of names, and go no further
    #[arg(long, value_enum)]
    pub stage: Option<StageName>,
    /// Print a LaTeX document
    #[arg(long, conflicts_with = "json")]
    pub latex: bool,
    /// Print one line of JSON for each proof
    #[arg(long)]
    pub json: bool,
    /// The most nodes that a tree may have
    #[arg(long, value_name = "N", default_value_t = ProveOptions::default().max_nodes)]
    pub max_nodes: usize,
    #[command(flatten)]
    pub budget: Budget,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StageName {
    /// The annotated reset proof
    Reset,
    /// The reset proof that respects the induction order
    Unfolded,
}

#[derive(Args)]
pub struct Lsp {
    /// Changes nothing: some editors pass it to every server
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    pub budget: Budget,
}

#[derive(Args)]
pub struct Repl {
    /// A program (.rec) to start from
    pub file: Option<PathBuf>,
    /// Stop `:force` after this many calls
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    pub steps: u64,
    #[command(flatten)]
    pub planning: Planning,
}

#[derive(Args)]
pub struct Budget {
    /// The work that the size-change test, or a plan, may spend on one component
    #[arg(long, value_name = "N", default_value_t = Options::default().budget)]
    pub budget: u64,
}

#[derive(Args)]
pub struct Planning {
    /// How inductions are found
    #[arg(long, value_enum, default_value_t = MethodName::Auto)]
    method: MethodName,
    #[command(flatten)]
    budget: Budget,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// The plainest that works
    Auto,
    /// The paper's annotations alone
    Paper,
}

impl Budget {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.budget = self.budget;
        options
    }
}

impl Planning {
    pub fn options(&self) -> Options {
        let mut options = self.budget.options();
        options.method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Paper => Method::Paper,
        };
        options
    }
}
