//! Times `unravel lsp` from an edit to its diagnostics, and watches its memory.
//!
//! The file is the corpus's programs as people write them, repeated under other names. With
//! `-- --no-memory` it stops after the times.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use serde_json::json;
use support::editor::{Editor, place, range};
use support::{corpus, long, table_heading};
use unravel::{Options, Source, Verdict};

const URI: &str = "file:///long.rec";
const LINES: usize = 10_000;
const EDITS: usize = 10_000;

fn long_file() -> String {
    let programs = ["real/terminates", "real/hinted", "real/open"].map(corpus::programs).concat();
    let programs: Vec<String> = programs.into_iter().map(|(_, text)| text).collect();
    long::copies(&programs, LINES)
}

/// Each function that has a clause whose body starts on its first line, and ends there.
fn targets(text: &str) -> Vec<usize> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let is_whole = !text[start + line.len()..].starts_with(' ');
        if let Some((left, _)) =
            line.split_once(" = ").filter(|_| is_whole && line.starts_with(char::is_lowercase))
            && let Some(name) =
                left.split(' ').next().filter(|name| !["data", "type"].contains(name))
            && seen.insert(name)
        {
            found.push(start + left.len() + " = ".len());
        }
        start += line.len();
    }
    found
}

struct Session {
    editor: Editor,
    text: String,
    edits: usize,
}

/// From an edit to its first diagnostics, and to the end of its check.
#[derive(Clone, Copy)]
struct Times {
    first: Duration,
    all: Duration,
}

impl Session {
    /// Types before a body what the server has not seen yet, and then takes it out again.
    fn time(&mut self, offset: usize, before: &str) -> Times {
        self.edits += 2;
        let typed = format!("{before}{{- {} -}} ", self.editor.version);
        let (line, column) = place(&self.text, offset);
        let start = Instant::now();
        self.editor.change(URI, range((line, column), (line, column)), &typed);
        let published = self.editor.next_diagnostics();
        let first = start.elapsed();
        self.editor.last_diagnostics(URI, published);
        let all = start.elapsed();
        self.editor.change(URI, range((line, column), (line, column + typed.len())), "");
        self.editor.diagnostics(URI);
        Times { first, all }
    }

    fn resident_mib(&self) -> Option<u64> {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", self.editor.server.id())).ok()?;
        let kib: u64 = status.split("VmRSS:").nth(1)?.split_whitespace().next()?.parse().ok()?;
        Some(kib >> 10)
    }
}

fn row(what: &str, all: impl Iterator<Item = Times>) {
    let (mut first, mut all): (Vec<Duration>, Vec<Duration>) =
        all.map(|it| (it.first, it.all)).unzip();
    first.sort();
    all.sort();
    let shown = |times: &[Duration]| {
        [50, 95]
            .map(|share| format!("{} ms", times[(times.len() - 1) * share / 100].as_millis()))
            .join(" | ")
    };
    println!("| {what} | {} | {} | {} |", all.len(), shown(&first), shown(&all));
}

fn main() {
    let text = long_file();
    let start = Instant::now();
    let report =
        unravel::check(&Source::new("long.rec", text.as_str()), &Options::default()).remove(0);
    assert_ne!(report.verdict, Verdict::Error, "{:?}", report.diagnostics[0]);
    println!(
        "{} lines and {} functions; `check` takes {:.1?}.",
        text.lines().count(),
        report.functions.len(),
        start.elapsed()
    );

    let mut editor = Editor::spawn(env!("CARGO_BIN_EXE_unravel"), &[]);
    editor.initialize(json!({}));
    let start = Instant::now();
    editor.open(URI, &text);
    let count = editor.diagnostics(URI).len();
    assert_eq!(count, report.diagnostics.len());
    println!("Opening it takes {:.1?}, and gives {count} diagnostics.", start.elapsed());

    let sample: Vec<usize> = targets(&text).into_iter().step_by(7).collect();
    let mut session = Session { editor, text, edits: 0 };
    table_heading(
        "From an edit to its diagnostics",
        "edit | functions | first: median | 95% | all verdicts: median | 95%",
    );
    let mut timed: Vec<(Times, usize)> =
        sample.iter().map(|&at| (session.time(at, ""), at)).collect();
    row("in a body", timed.iter().map(|&(times, _)| times));
    row("that leaves a syntax error", sample.iter().map(|&at| session.time(at, "( ")));
    let quick = timed.iter().filter(|(times, _)| times.first.as_millis() < 50).count();
    println!("\n{quick} of the {} edits in a body had diagnostics within 50 ms.", timed.len());

    if std::env::args().any(|argument| argument == "--no-memory") {
        return;
    }
    // The slowest fifth would take most of the time.
    timed.sort_by_key(|(times, _)| times.all);
    timed.truncate(timed.len() * 4 / 5);
    table_heading("Memory", "edits | resident");
    session.edits = 0;
    for (round, &(_, offset)) in timed.iter().cycle().take(EDITS / 2).enumerate() {
        session.time(offset, if round % 4 == 0 { "( " } else { "" });
        if session.edits.is_multiple_of(EDITS / 10) {
            println!("| {} | {} MiB |", session.edits, session.resident_mib().unwrap_or(0));
        }
    }
}
