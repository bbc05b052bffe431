//! Times `prove` on each example, from its text to a checked proof, and on the sound sloped graphs
//! of the corpus if that is there.

use std::path::Path;
use std::time::{Duration, Instant};

use unravel::cyclic::{self, CyclicProof, Options};
use unravel::size_change::DEFAULT_BUDGET;
use unravel::{arithmetic, sloped};
use unravel_lang::text::Source;

const RUNS: usize = 21;

fn load(path: &Path) -> Source {
    let text = std::fs::read_to_string(path).expect("the file can be read");
    Source::new(path.file_name().unwrap_or_default().to_string_lossy(), text)
}

/// The output, whose last line gives the size of the last proof.
fn prove(source: &Source) -> String {
    let options = Options::default();
    if source.name().ends_with(".cha") {
        let theory = arithmetic::read(source, DEFAULT_BUDGET).expect("the example is right");
        let all: Vec<usize> = (0..theory.theorems().len()).collect();
        return theory.prove(&all, &options).expect("the example is sound").output;
    }
    let theorems = cyclic::read(source, DEFAULT_BUDGET).expect("the example is right");
    let proofs =
        theorems.iter().map(|one| one.proof.prove(&options).expect("the example is sound"));
    proofs.map(|proof| proof.output).collect()
}

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed(), result)
}

fn examples(folder: &Path) {
    let entries = folder.read_dir().expect("the examples are there");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    for source in paths.iter().map(|path| load(path)) {
        let mut runs: Vec<_> = (0..RUNS).map(|_| timed(|| prove(&source))).collect();
        runs.sort();
        let (median, output) = &runs[RUNS / 2];
        println!(
            "{:22}{median:>10.2?}  {}",
            source.name(),
            output.lines().last().unwrap_or_default()
        );
    }
}

fn corpus(path: &Path) {
    if !path.exists() {
        return println!("skipped: there is no {}", path.display());
    }
    let source = load(path);
    let (mut fit, mut over) = (Vec::new(), Vec::new());
    for entry in sloped::read(&source, true) {
        let graph = entry.graph.expect("the corpus is well formed");
        if graph.check(DEFAULT_BUDGET).is_ok() {
            match timed(|| {
                CyclicProof::of_sloped_graph(&entry.name, &graph).prove(&Options::default())
            }) {
                (time, Ok(_)) => fit.push(time),
                (time, Err(limit)) if limit.code() == "L510" => over.push(time),
                (_, Err(fault)) => panic!("{}: {fault}", entry.name),
            }
        }
    }
    for (outcome, mut times) in [("proved", fit), ("over the budget", over)] {
        times.sort();
        if let (Some(median), Some(slowest)) = (times.get(times.len() / 2), times.last()) {
            println!(
                "{} sound graphs {outcome}: median {median:.2?}, slowest {slowest:.2?}",
                times.len()
            );
        }
    }
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    examples(&root.join("examples/proofs"));
    examples(&root.join("examples/arithmetic"));
    corpus(&root.join("../shared/corpus/sloped/graphs.jsonl"));
}
