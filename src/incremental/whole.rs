//! Judges a file in one go, if it has lemmas or preconditions.
//!
//! A lemma can serve any function, and a precondition bears on each caller, so the fingerprints do not
//! cover what such a verdict rests on.

use unravel_lang::index::{Declaration, Kind, declarations};
use unravel_lang::load;
use unravel_lang::program::FunId;
use unravel_lang::text::{Diagnostic, Source, Span};

use crate::analysis::{Analysis, Outcome};
use crate::api::{Options, confirmed_analysis};
use crate::report::{Report, report_program};

pub fn is_needed(source: &Source) -> bool {
    let has_fact = |it: &Declaration| it.kind == Kind::Lemma || it.words.contains(&"requires");
    ["lemma", "requires"].iter().any(|word| source.text().contains(word))
        && declarations(source.text()).iter().any(has_fact)
}

/// The analysis, and what `check` says.
pub fn judge(source: &Source, options: &Options) -> Result<(Analysis, Report), Vec<Diagnostic>> {
    let loaded = load(source)?;
    let analysis = confirmed_analysis(loaded.program, options);
    let report = report_program(&analysis, source, loaded.warnings, options.budget);
    Ok((analysis, report))
}

/// For each function and then each lemma: the place of its name, and whether it has any recursion.
pub fn places(analysis: &Analysis) -> impl Iterator<Item = (Span, bool)> {
    let is_recursive =
        |&id: &FunId| !matches!(analysis.component(id).outcome, Outcome::NotRecursive);
    let place = move |id: FunId| {
        (analysis.program[id].span, analysis.with_local_functions(&[id]).iter().any(is_recursive))
    };
    analysis.own_declarations().map(place)
}
