//! Times `unravel lsp` from an edit to its diagnostics, and watches its memory.
//!
//! The file is the corpus's programs as people write them, repeated under other names. With
//! `-- --no-memory` it stops after the times.

use std::collections::HashSet;
use std::fs;
use std::time::{Duration, Instant};

use serde_json::json;
use support::editor::{Editor, place, range};
use support::{corpus, long, table_heading};
use unravel::{Finding, Options, Source, Verdict};

const URI: &str = "file:///long.rec";
const LINES: usize = 10_000;
const EDITS: usize = 10_000;

fn long_file() -> String {
    let programs = ["real/terminates", "real/hinted", "real/open"].map(corpus::programs).concat();
    let programs: Vec<String> = programs.into_iter().map(|(_, text)| text).collect();
    long::copies(&programs, LINES)
}

/// Each function that has a clause on one line, with the place of that clause's body.
fn targets(text: &str) -> Vec<(&str, usize)> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let is_whole = !text[start + line.len()..].starts_with(' ');
        if let Some((left, _)) =
            line.split_once(" = ").filter(|_| is_whole && line.starts_with(char::is_lowercase))
            && let Some(name) =
                left.split(' ').next().filter(|name| !["data", "type", "lemma"].contains(name))
            && seen.insert(name)
        {
            found.push((name, start + left.len() + " = ".len()));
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
    /// The server's processor time, which other work on the machine disturbs less.
    first_busy: Duration,
    all_busy: Duration,
}

impl Session {
    /// Types before a body what the server has not seen yet, and then takes it out again.
    fn time(&mut self, offset: usize, before: &str) -> Times {
        self.edits += 2;
        let typed = format!("{before}{{- {} -}} ", self.editor.version);
        let (line, column) = place(&self.text, offset);
        let busy = self.busy();
        let start = Instant::now();
        self.editor.change(URI, range((line, column), (line, column)), &typed);
        let published = self.editor.next_diagnostics();
        let first = start.elapsed();
        let first_busy = self.busy() - busy;
        self.editor.last_diagnostics(URI, published);
        let all_busy = self.busy() - busy;
        self.editor.change(URI, range((line, column), (line, column + typed.len())), "");
        self.editor.diagnostics(URI);
        Times { first, first_busy, all_busy }
    }

    /// The processor time of all the server's threads so far, or zero if the system is not Linux.
    fn busy(&self) -> Duration {
        let threads = fs::read_dir(format!("/proc/{}/task", self.editor.server.id()));
        let nanoseconds = threads.into_iter().flatten().filter_map(|thread| {
            let stat = fs::read_to_string(thread.ok()?.path().join("schedstat")).ok()?;
            stat.split(' ').next()?.parse::<u64>().ok()
        });
        Duration::from_nanos(nanoseconds.sum())
    }

    fn resident_mib(&self) -> Option<u64> {
        let status =
            fs::read_to_string(format!("/proc/{}/status", self.editor.server.id())).ok()?;
        let kib: u64 = status.split("VmRSS:").nth(1)?.split_whitespace().next()?.parse().ok()?;
        Some(kib >> 10)
    }
}

fn row(what: &str, all: &[Times]) {
    let summary = |time: fn(&Times) -> Duration| {
        let mut sorted: Vec<u128> = all.iter().map(|times| time(times).as_millis()).collect();
        sorted.sort_unstable();
        let [median, high] = [50, 95].map(|share| sorted[(sorted.len() - 1) * share / 100]);
        let quick = sorted.partition_point(|&milliseconds| milliseconds < 50);
        format!("{median}, {high}; {quick}")
    };
    let first = summary(|times| times.first);
    let first_busy = summary(|times| times.first_busy);
    let all_busy = summary(|times| times.all_busy);
    println!("| {what} | {} | {first} | {first_busy} | {all_busy} |", all.len());
}

/// Whether it is proved with no help from the user.
fn is_ordinary(finding: &Finding) -> bool {
    let is_helped =
        |reason: &String| reason.contains("stated measure") || reason.contains("with `");
    finding.verdict == Verdict::Terminates
        && finding.requires.is_none()
        && !finding.reason.as_ref().is_some_and(is_helped)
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

    let mut ordinary = Vec::new();
    let mut hard = Vec::new();
    for (name, offset) in targets(&text).into_iter().step_by(7) {
        match report.functions.iter().any(|it| it.name == name && is_ordinary(it)) {
            true => ordinary.push(offset),
            false => hard.push(offset),
        }
    }
    let mut session = Session { editor, text, edits: 0 };
    table_heading(
        "From an edit to its diagnostics: median and 95% in ms; how many are under 50 ms",
        "edit | functions | first, by the clock | first, processor time | all verdicts, processor time",
    );
    let mut time_each = |offsets: &[usize], before: &str| -> Vec<Times> {
        offsets.iter().map(|&offset| session.time(offset, before)).collect()
    };
    let times = time_each(&ordinary, "");
    row("to a function that is proved with no hint", &times);
    row("to one that has hints, or is not proved", &time_each(&hard, ""));
    row("that leaves a syntax error", &time_each(&ordinary, "( "));

    if std::env::args().any(|argument| argument == "--no-memory") {
        return;
    }
    // The slower half would take most of the time.
    let mut timed: Vec<(Times, usize)> = times.into_iter().zip(ordinary).collect();
    timed.sort_by_key(|(times, _)| times.all_busy);
    timed.truncate(timed.len() / 2);
    table_heading("Memory", "edits | resident");
    session.edits = 0;
    for (round, &(_, offset)) in timed.iter().cycle().take(EDITS / 2).enumerate() {
        session.time(offset, if round % 4 == 0 { "( " } else { "" });
        if session.edits.is_multiple_of(EDITS / 10) {
            println!("| {} | {} MiB |", session.edits, session.resident_mib().unwrap_or(0));
        }
    }
}
