//! Programs from text to verdict, to core file, to value.

mod corpus;
mod files;
mod inference;
mod large;
mod lemmas;
mod mutation;
mod random;
mod released;
mod rewrites;

use unravel::{Diagnostic, Options, Report, Source};

fn check(text: &str) -> Report {
    unravel::check(&Source::new("test.rec", text), &Options::default()).remove(0)
}

fn rendered(diagnostics: &[Diagnostic], source: &Source) -> String {
    diagnostics.iter().map(|each| each.render(source, false)).collect()
}

/// The core file of a program that must compile.
fn compile(text: &str, options: &Options) -> Source {
    let source = Source::new("test.rec", text);
    let compiled = unravel::compile(&source, options);
    Source::new(
        "test.ind",
        compiled.unwrap_or_else(|why| panic!("{}\n{text:.4000}", rendered(&why, &source))).text,
    )
}

/// The value as the source or the core file gives it, or `None` past `steps` calls.
fn value(source: &Source, expression: &str, steps: u64) -> Option<String> {
    let mut options = Options::default();
    options.steps = Some(steps);
    match unravel::run_source(source, &Source::new("expression", expression), &options) {
        Ok(value) => Some(value),
        Err(error) if error.diagnostics[0].code().starts_with("L01") => None,
        Err(error) => panic!("{}\n{:.4000}", rendered(&error.diagnostics, source), source.text()),
    }
}
