//! Times `prove` on each example, from its text to a checked proof, and on the sound sloped graphs
//! of the corpus if that is there.

use std::time::{Duration, Instant};

use support::{files_under, read};
use unravel::{Proofs, ProveOptions, Source};

const RUNS: usize = 21;

fn prove(source: &Source) -> Proofs {
    unravel::prove(source, None, &ProveOptions::default())
}

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed(), result)
}

fn examples(folder: &str) {
    for path in files_under(folder) {
        let source =
            Source::new(path.file_name().unwrap_or_default().to_string_lossy(), read(&path));
        let mut runs: Vec<_> = (0..RUNS).map(|_| timed(|| prove(&source).output)).collect();
        runs.sort();
        let (median, output) = &runs[RUNS / 2];
        assert!(prove(&source).diagnostics.is_empty(), "{} is not proved", source.name());
        // The last line gives the size of the last proof.
        println!(
            "{:22}{median:>10.2?}  {}",
            source.name(),
            output.lines().last().unwrap_or_default()
        );
    }
}

fn corpus() {
    let Some(graphs) = support::corpus::sloped_graphs() else { return };
    let mut fit = Vec::new();
    let mut over = Vec::new();
    for (line, _) in graphs {
        let (time, proofs) = timed(|| prove(&Source::new("graph.json", line)));
        match proofs.diagnostics.first() {
            None => fit.push(time),
            Some(limit) if limit.code() == "L510" => over.push(time),
            Some(unsound) => assert_eq!(unsound.code(), "T400"),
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
    examples("examples/proofs");
    examples("examples/arithmetic");
    corpus();
}
