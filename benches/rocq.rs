//! Exports each program of the corpus that `check` accepts, times `coqc` on it, and checks what it
//! assumes and computes. Prints a Markdown table, and each exception. Arguments pick parts by name.

#[path = "../tests/rocq/coqc.rs"]
mod coqc;

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use support::corpus::{self, Problem};
use support::{have, table_heading};

use coqc::{Export, Folder};

/// How many exports one process audits.
const BATCH: usize = 50;

fn main() {
    // Cargo passes this, except when it runs the benchmark as a test.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    if !corpus::is_there() || !have("coqc") {
        return;
    }
    table_heading(
        "The corpus in Rocq",
        "corpus | proved | accepted by `coqc` | values | with extensionality \
     | median | 90th percentile | slowest",
    );
    let picked: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with("--")).collect();
    let mut all = Tally::default();
    let problems = corpus::problems().into_iter().map(with_samples).collect();
    for (part, programs) in [
        ("paper", corpus::programs("paper")),
        ("programs", corpus::programs("programs")),
        ("language", corpus::programs("language")),
        ("real", corpus::programs("real")),
        ("tip", corpus::programs("tip/functions")),
        ("tpdb", problems),
    ] {
        if !picked.is_empty() && !picked.iter().any(|name| name == part) {
            continue;
        }
        let tally = Tally::of(programs);
        tally.print(part);
        all.add(tally);
    }
    all.print("all");
    for exception in &all.exceptions {
        println!("\n{exception}");
    }
}

/// The program, with its samples as a `main` and its stated value.
fn with_samples(Problem { path, text: program, samples, .. }: Problem) -> (PathBuf, String) {
    let (calls, values): (Vec<String>, Vec<String>) = samples.into_iter().unzip();
    let result_type = |call: &String| {
        let signature = format!("{} : ", call.split(' ').next()?);
        program.lines().find_map(|line| line.strip_prefix(&signature))?.rsplit("-> ").next()
    };
    let types: Vec<&str> = calls.iter().filter_map(result_type).collect();
    if calls.is_empty() {
        return (path, program);
    }
    // Some programs have a `main` of their own.
    let [own, calls] = [&program, &calls.join(", ")].map(|text| text.replace("main", "main'"));
    let text = format!(
        "{own}\n-- value: ({})\nmain : ({})\nmain = ({calls})\n",
        values.join(", "),
        types.join(", ")
    );
    (path, text)
}

/// Rocq counts in unary, so it cannot work out a `main` that rests on a very large literal.
fn without_costly_value(text: String) -> String {
    let mut numbers = text.split(|letter: char| !letter.is_ascii_digit());
    if numbers.any(|number| number.len() > 7) { text.replace("-- value: ", "-- ") } else { text }
}

#[derive(Default)]
struct Tally {
    proved: usize,
    accepted: Vec<Export>,
    seconds: Vec<f64>,
    exceptions: Vec<String>,
}

impl Tally {
    fn of(programs: Vec<(PathBuf, String)>) -> Tally {
        let (mut tally, folder) = (Tally::default(), Folder::empty());
        for (number, (path, text)) in programs.into_iter().enumerate() {
            let text = without_costly_value(text);
            let outcome = match Export::new(&format!("program{number}"), &text) {
                // The export's own codes are those from 600 on.
                Err(faults) if !faults[0].code()[1..].starts_with('6') => continue,
                Err(faults) => Err(faults[0].to_string()),
                Ok(export) => tally.time(&folder, export),
            };
            tally.proved += 1;
            tally.exceptions.extend(outcome.err().map(|why| format!("{}: {why}", path.display())));
        }
        tally
            .exceptions
            .extend(tally.accepted.chunks(BATCH).filter_map(|batch| folder.audit(batch).err()));
        tally
    }

    fn time(&mut self, folder: &Folder, export: Export) -> Result<(), String> {
        let (wall, before) = (Instant::now(), processor_seconds_of_children());
        folder.compile(&export.module, &export.text)?;
        let used = processor_seconds_of_children().zip(before).map(|(now, before)| now - before);
        self.seconds.push(used.unwrap_or(wall.elapsed().as_secs_f64()));
        self.accepted.push(export);
        Ok(())
    }

    fn add(&mut self, other: Tally) {
        self.proved += other.proved;
        self.accepted.extend(other.accepted);
        self.seconds.extend(other.seconds);
        self.exceptions.extend(other.exceptions);
    }

    fn print(&self, name: &str) {
        let mut seconds = self.seconds.clone();
        seconds.sort_by(f64::total_cmp);
        let [median, high, most] = [50, 90, 100].map(|percent| {
            let at = seconds.len().saturating_sub(1) * percent / 100;
            seconds.get(at).map_or("-".to_owned(), |time| format!("{time:.2} s"))
        });
        let count = |test: fn(&Export) -> bool| self.accepted.iter().filter(|it| test(it)).count();
        println!(
            "| {name} | {} | {} | {} | {} | {median} | {high} | {most} |",
            self.proved,
            self.accepted.len(),
            count(|export| export.states_value),
            count(Export::admits_extensionality),
        );
    }
}

/// The user and system time of the processes that have ended, where Linux tells it.
fn processor_seconds_of_children() -> Option<f64> {
    const TICKS_PER_SECOND: f64 = 100.0;
    let status = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = status.rsplit_once(") ")?.1.split(' ').skip(13).take(2);
    Some(ticks.map(|it| it.parse::<f64>().ok()).sum::<Option<f64>>()? / TICKS_PER_SECOND)
}
