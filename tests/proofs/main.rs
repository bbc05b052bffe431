//! Cyclic proofs and cyclic arithmetic, as a user of the library meets them.

mod command;
mod corpus;
mod examples;
mod fuzz;
mod latex;
mod limits;
mod meaning;
mod refusals;

use std::path::Path;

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
    Source::new(path.file_name().unwrap().to_string_lossy(), std::fs::read_to_string(path).unwrap())
}

/// Every file of a folder, by name.
fn files(folder: &str) -> Vec<Source> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| load(path)).collect()
}

fn examples(folder: &str) -> Vec<Source> {
    files(&format!("examples/{folder}"))
}

fn all_examples() -> Vec<Source> {
    [examples("proofs"), examples("arithmetic")].concat()
}
