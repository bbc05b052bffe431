//! Times whole `unravel` processes on programs, beside Agda and OCaml where they are installed,
//! and prints Markdown tables. A time is the best of up to five runs.

mod families;
mod process;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use support::{corpus, table_heading};

use families::Family;
use process::{Measured, measure};

const UNRAVEL: &str = env!("CARGO_BIN_EXE_unravel");

#[derive(Parser)]
struct Options {
    /// Measure only these: throughput, agda, output, run, corpus
    only: Vec<String>,
    /// Seconds after which a process is stopped
    #[arg(long, default_value_t = 100)]
    timeout: u64,
    /// Cargo passes this, except when it runs the benchmark as a test
    #[arg(long, hide = true)]
    bench: bool,
}

struct Bench {
    folder: tempfile::TempDir,
    timeout: Duration,
}

fn main() {
    let options = Options::parse();
    let bench = Bench {
        folder: tempfile::tempdir().expect("a scratch folder"),
        timeout: Duration::from_secs(options.timeout),
    };
    let tables = [
        ("throughput", Bench::throughput as fn(&Bench)),
        ("agda", Bench::beside_agda),
        ("output", Bench::output),
        ("run", Bench::beside_ocaml),
        ("corpus", Bench::corpus),
    ];
    for (name, table) in tables {
        if options.bench
            && (options.only.is_empty() || options.only.iter().any(|only| only == name))
        {
            table(&bench);
        }
    }
}

impl Bench {
    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).expect("the scratch folder takes files");
    }

    fn peer(&self, program: &str, arguments: &[&str]) -> Option<Measured> {
        measure(program, arguments, self.folder.path(), self.timeout)
    }

    fn unravel(&self, arguments: &[&str]) -> Measured {
        let measured = self.peer(UNRAVEL, arguments).expect("unravel is built");
        assert_eq!(measured.status, Some(0), "unravel {arguments:?}");
        measured
    }

    fn throughput(&self) {
        table_heading("Long files", "command | lines | time | lines a second | memory");
        for command in ["check", "compile"] {
            for lines in [0, 100_000, 1_000_000] {
                self.write("long.rec", &families::ordinary(lines));
                let run = self.unravel(&[command, "long.rec"]);
                let memory = run.peak_mib.map_or("-".to_owned(), |mib| format!("{mib} MiB"));
                println!(
                    "| `{command}` | {lines} | {run} | {:.0} | {memory} |",
                    lines as f64 / run.seconds()
                );
            }
        }
    }

    fn beside_agda(&self) {
        table_heading("Checking, beside Agda", "family | unravel | Agda | ratio");
        for (name, family) in [
            ("swap and rotation of 6", Family::permuting(6)),
            ("swap and rotation of 7", Family::permuting(7)),
            ("24 lexicographic parameters", Family::lexicographic(24)),
            ("ring of 100 that rotate 4", Family::ring(100)),
            ("40 that all call each other", Family::dense(40)),
            ("2,500 like Ackermann", Family::ackermanns(2500)),
        ] {
            self.write("Family.rec", &family.in_rec());
            self.write("Family.agda", &family.in_agda());
            let own = self.unravel(&["check", "Family.rec"]);
            match self.peer("agda", &["--ignore-interfaces", "Family.agda"]) {
                Some(agda) => {
                    assert!(agda.status.is_none_or(|status| status == 0), "Agda refuses {name}");
                    let at_least = if agda.status.is_none() { "over " } else { "" };
                    println!(
                        "| {name} | {own} | {agda} | {at_least}{:.0} |",
                        agda.seconds() / own.seconds()
                    );
                }
                None => println!("| {name} | {own} | not installed | - |"),
            }
        }
    }

    fn output(&self) {
        table_heading("Compiling hard components", "family | time | source | core");
        for (name, family) in [
            ("swap and rotation of 16", Family::permuting(16)),
            ("swap and rotation of 32", Family::permuting(32)),
            ("100 that all call each other", Family::dense(100)),
            ("200 that all call each other", Family::dense(200)),
        ] {
            let source = family.in_rec();
            self.write("Family.rec", &source);
            let run = self.unravel(&["compile", "Family.rec"]);
            println!("| {name} | {run} | {} bytes | {} bytes |", source.len(), run.output.len());
        }
    }

    fn beside_ocaml(&self) {
        table_heading("Running, beside OCaml bytecode", "program | `run` | `run --source` | OCaml");
        for name in ["ackermann", "tree_distance", "merge_sort"] {
            let [rec, ml] = ["rec", "ml"].map(|extension| {
                format!("{}/benches/programs/{name}.{extension}", env!("CARGO_MANIFEST_DIR"))
            });
            let (elaborated, source, ocaml) = (
                self.unravel(&["run", &rec]),
                self.unravel(&["run", "--source", &rec]),
                self.peer("ocaml", &[&ml]),
            );
            assert!(
                [&source].into_iter().chain(&ocaml).all(|other| other.output == elaborated.output),
                "the values of {name} differ"
            );
            println!(
                "| {name} | {elaborated} | {source} | {} |",
                ocaml.map_or("not installed".to_owned(), |run| run.to_string())
            );
        }
    }

    fn corpus(&self) {
        if !corpus::is_there() {
            return;
        }
        table_heading(
            "The corpus",
            "folder | files | proved | shown to loop | median `check` | slowest `check` | slowest `compile`",
        );
        for folder in ["paper", "programs/terminates", "programs/loops", "tpdb"] {
            let files = corpus::programs(folder);
            let each = |command: &[&str]| {
                let run = |(file, _): &(PathBuf, _)| {
                    self.peer(UNRAVEL, &[command, &[&file.to_string_lossy()]].concat())
                        .expect("unravel is built")
                };
                let mut runs: Vec<Measured> = files.iter().map(run).collect();
                runs.sort_by_key(|run| run.time);
                runs
            };
            let (checks, compiles, last) =
                (each(&["check", "--json"]), each(&["compile"]), files.len() - 1);
            let [proved, looping] = [
                compiles.iter().filter(|run| run.status == Some(0)).count(),
                checks.iter().filter(|run| run.output.contains("\"witness\"")).count(),
            ];
            println!(
                "| {folder} | {} | {proved} | {looping} | {} | {} | {} |",
                files.len(),
                checks[last / 2],
                checks[last],
                compiles[last]
            );
        }
    }
}
