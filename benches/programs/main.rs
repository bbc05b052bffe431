//! Times whole `unravel` processes on programs, beside Agda and OCaml where they are installed,
//! and prints Markdown tables. A time is the best of up to five runs.

mod families;
mod process;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use support::{corpus, long, orders, read, table_heading};

use families::Family;
use process::{Measured, measure};

const UNRAVEL: &str = env!("CARGO_BIN_EXE_unravel");

#[derive(Parser)]
struct Options {
    /// Measure only these: real, throughput, agda, output, orders, run, corpus
    only: Vec<String>,
    /// Seconds after which a process is stopped
    #[arg(long, default_value_t = 100)]
    timeout: u64,
    /// Keep the long files of real programs in this folder, as for a profiler
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// Cargo passes this, except when it runs the benchmark as a test
    #[arg(long, hide = true)]
    bench: bool,
}

struct Bench {
    folder: tempfile::TempDir,
    timeout: Duration,
    keep: Option<PathBuf>,
}

fn main() {
    let options = Options::parse();
    let bench = Bench {
        folder: tempfile::tempdir().expect("a scratch folder"),
        timeout: Duration::from_secs(options.timeout),
        keep: options.keep,
    };
    let tables = [
        ("real", Bench::real as fn(&Bench)),
        ("throughput", Bench::throughput),
        ("agda", Bench::beside_agda),
        ("output", Bench::output),
        ("orders", Bench::orders),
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

    /// Prints a row for `check` and for `compile` on each text, whose sizes go up.
    fn long_files(&self, title: &str, texts: &[String]) {
        table_heading(title, "command | lines | time | processor time | lines a second | memory");
        for command in ["check", "compile"] {
            for text in texts {
                self.write("long.rec", text);
                let run = self.unravel(&[command, "long.rec"]);
                let lines = text.lines().count();
                let rate = lines as f64 / run.seconds();
                let processor = run.processor_seconds.map_or("-".into(), |it| format!("{it:.2} s"));
                let memory = run.peak_mib.map_or("-".to_owned(), |mib| format!("{mib} MiB"));
                println!("| `{command}` | {lines} | {run} | {processor} | {rate:.0} | {memory} |");
            }
        }
    }

    fn real(&self) {
        let mut proved = Vec::new();
        for (path, text) in corpus::programs("real/terminates") {
            let checked = self.peer(UNRAVEL, &["check", &path.to_string_lossy()]);
            if checked.is_some_and(|run| run.status == Some(0)) {
                proved.push(text);
            }
        }
        for (programs, scales) in [(corpus::first_proved(), &[1, 10][..]), (proved, &[1])] {
            let lines = long::copies(&programs, 10_000).lines().count();
            let texts: Vec<String> =
                scales.iter().map(|scale| long::copies(&programs, scale * lines)).collect();
            if let Some(folder) = &self.keep {
                let path = folder.join(format!("long{}.rec", programs.len()));
                fs::write(path, &texts[0]).expect("the folder after `--keep` takes files");
            }
            let title = format!("Copies of {} real programs", programs.len());
            self.long_files(&title, &texts);
        }
    }

    fn throughput(&self) {
        self.long_files("Small functions", &[0, 100_000, 1_000_000].map(families::ordinary));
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
                    // Other work on the machine must not count against the peer.
                    let seconds = agda.busy();
                    let ratio = seconds / own.seconds();
                    println!(
                        "| {name} | {own} | {at_least}{seconds:.1} s | {at_least}{ratio:.0} |"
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

    fn orders(&self) {
        table_heading(
            "Multisets, minima and maxima",
            "family | parameters | `compile` | source | core | `verify` | `coqc`",
        );
        let families = [
            ("multiset", orders::multiset as fn(usize) -> String),
            ("minimum", orders::minimum),
            ("maximum", orders::maximum),
        ];
        for (name, family) in families {
            for width in [8, 16] {
                let source = family(width);
                self.write("family.rec", &source);
                let compiled = self.unravel(&["compile", "family.rec"]);
                self.write("family.ind", &compiled.output);
                let verified = self.unravel(&["verify", "family.ind"]);
                self.write(
                    "family.v",
                    &self.unravel(&["compile", "--to", "rocq", "family.rec"]).output,
                );
                let coqc =
                    self.peer("coqc", &["family.v"]).map_or("not installed".to_owned(), |run| {
                        assert!(run.status.is_none_or(|status| status == 0), "Rocq refuses {name}");
                        run.to_string()
                    });
                let sizes = format!("{} bytes | {} bytes", source.len(), compiled.output.len());
                println!("| {name} | {width} | {compiled} | {sizes} | {verified} | {coqc} |");
            }
        }
    }

    fn beside_ocaml(&self) {
        let columns = "program | `run` | `run --source` | bytecode | native | `run` over bytecode";
        table_heading("Running, beside OCaml, in processor time", columns);
        for name in ["ackermann", "tree_distance", "merge_sort", "primes", "square_roots"] {
            self.write("program.rec", &read(format!("benches/programs/{name}.rec")));
            self.write("program.ml", &read(format!("benches/programs/{name}.ml")));
            let elaborated = self.unravel(&["run", "program.rec"]);
            let source = self.unravel(&["run", "--source", "program.rec"]);
            let [bytecode, native] = ["ocamlc", "ocamlopt"].map(|compiler| {
                let compiled = self.peer(compiler, &["program.ml", "-o", "program"])?;
                assert_eq!(compiled.status, Some(0), "{compiler} refuses {name}");
                self.peer(&self.folder.path().join("program").to_string_lossy(), &[])
            });
            for other in [&source].into_iter().chain(&bytecode).chain(&native) {
                assert_eq!(other.output, elaborated.output, "the values of {name} differ");
            }
            let ratio = bytecode.as_ref().map(|peer| elaborated.busy() / peer.busy());
            let ratio = ratio.map_or("-".to_owned(), |ratio| format!("{ratio:.2}"));
            let times = [Some(elaborated), Some(source), bytecode, native].map(|run| {
                run.map_or("not installed".to_owned(), |run| format!("{:.2} s", run.busy()))
            });
            println!("| {name} | {} | {ratio} |", times.join(" | "));
        }
    }

    fn corpus(&self) {
        table_heading(
            "The corpus",
            "folder | files | proved | shown to loop | median `check` | slowest `check` | on | slowest `compile`",
        );
        let mut all = Vec::new();
        for folder in
            ["paper", "programs", "language", "real", "tip/functions", "tip/lemmas", "tpdb"]
        {
            let mut files = Vec::new();
            for (path, _) in corpus::programs(folder) {
                let run = |command: &[&str]| {
                    let file = path.to_string_lossy();
                    self.peer(UNRAVEL, &[command, &[&file]].concat()).expect("unravel is built")
                };
                let check = run(&["check", "--json"]);
                let compile = (check.status == Some(0)).then(|| run(&["compile"]));
                files.push(Timed { path, check, compile });
            }
            corpus_row(folder, &mut files);
            all.extend(files);
        }
        corpus_row("all", &mut all);
    }
}

struct Timed {
    path: PathBuf,
    check: Measured,
    /// `None` if it is not proved.
    compile: Option<Measured>,
}

fn corpus_row(folder: &str, files: &mut [Timed]) {
    files.sort_by_key(|file| file.check.time);
    let compiles = files.iter().flat_map(|file| &file.compile);
    let Some(slowest_compile) = compiles.clone().max_by_key(|run| run.time) else { return };
    let count = files.len();
    let proved = compiles.count();
    let looping = files.iter().filter(|file| file.check.output.contains("\"witness\"")).count();
    let median = &files[count / 2].check;
    let Timed { path, check: slowest, .. } = &files[count - 1];
    let name = path.file_stem().unwrap_or_default().display();
    println!(
        "| {folder} | {count} | {proved} | {looping} | {median} | {slowest} | `{name}` | {slowest_compile} |"
    );
}
