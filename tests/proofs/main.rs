//! Cyclic proofs and cyclic arithmetic, as a user of the library meets them.

mod corpus;
mod examples;
mod fuzz;
mod latex;
mod limits;
mod meaning;
mod refusals;
mod rocq;
mod traces;
mod verify;

use std::path::Path;

use support::{files_under, read};
use unravel::{Diagnostic, ProveOptions, Source, verify};

/// What `prove` gives for a whole file.
#[derive(Debug)]
struct Proved {
    output: String,
    saved: Source,
}

/// Proves all of a file, or says what stands in the way.
fn prove(source: &Source, options: &ProveOptions) -> Result<Proved, Vec<Diagnostic>> {
    let mut options = options.clone();
    options.save = true;
    let proofs = unravel::prove(source, None, &options);
    let saved = Source::new("saved.json", proofs.saved.ok_or(proofs.diagnostics)?);
    Ok(Proved { output: proofs.output, saved })
}

fn load(path: &Path) -> Source {
    Source::new(path.file_name().unwrap().to_string_lossy(), read(path))
}

/// Every file of a folder, by name.
fn files(folder: &str) -> Vec<Source> {
    files_under(folder).iter().map(|path| load(path)).collect()
}

fn examples(folder: &str) -> Vec<Source> {
    files(&format!("examples/{folder}"))
}

fn all_examples() -> Vec<Source> {
    [examples("proofs"), examples("arithmetic")].concat()
}
