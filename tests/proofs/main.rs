//! Cyclic proofs and cyclic arithmetic, as a user of the library meets them.

mod corpus;
mod examples;
mod fuzz;
mod latex;
mod limits;
mod meaning;
mod refusals;

use std::path::Path;

use unravel::cyclic::{self, Kind, Options};
use unravel::{arithmetic, size_change::DEFAULT_BUDGET};
use unravel_lang::text::{Diagnostic, Source};

/// What `prove` gives for a whole file.
#[derive(Debug)]
struct Proved {
    output: String,
    saved: Source,
}

/// Checks a `.cyc` or `.cha` file and proves all of it, or says what stands in the way.
fn prove(source: &Source, options: &Options) -> Result<Proved, Vec<Diagnostic>> {
    let sound = |theorems: &[cyclic::Theorem]| {
        let faults: Vec<_> = theorems.iter().filter_map(|one| one.verdict.diagnostic().cloned()).collect();
        if faults.is_empty() { Ok(()) } else { Err(faults) }
    };
    let (output, saved) = if source.name().ends_with(".cha") {
        let theory = arithmetic::read(source, DEFAULT_BUDGET)?;
        sound(theory.theorems())?;
        let all: Vec<usize> = (0..theory.theorems().len()).collect();
        let translated = theory.prove(&all, options).map_err(|fault| vec![fault])?;
        (translated.output.clone(), translated.save())
    } else {
        let theorems = cyclic::read(source, DEFAULT_BUDGET).map_err(|fault| vec![fault])?;
        sound(&theorems)?;
        let proofs: Result<Vec<_>, _> = theorems.iter().map(|one| one.proof.prove(options)).collect();
        let proofs = proofs.map_err(|fault| vec![fault])?;
        (proofs.iter().map(|proof| proof.output.as_str()).collect(), cyclic::save(&proofs))
    };
    Ok(Proved { output, saved: Source::new("saved.json", saved) })
}

fn verify(source: &Source) -> Result<String, Diagnostic> {
    match cyclic::kind(source)? {
        Kind::Ha => arithmetic::verify(source),
        _ => cyclic::verify(source),
    }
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
