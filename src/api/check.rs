//! The `check` command.

use unravel_lang::stack::with_stack;
use unravel_lang::text::Source;
use unravel_lang::{Loaded, load};

use super::confirm::confirmed_analysis;
use super::format::Format;
use super::options::Options;
use crate::proofs::arithmetic;
use crate::proofs::cyclic::{self, Soundness, Theorem};
use crate::report::{Finding, Report, Verdict, report_program};
use crate::sloped;

/// Decides termination for each function of a program, or soundness for a cyclic proof or a
/// sloped graph. There is one report, or one for each graph of a `.jsonl` file.
///
/// ```
/// use unravel::{Options, Source, Verdict};
///
/// let program = "
/// add : Nat -> Nat -> Nat
/// add 0       y = y
/// add (Suc x) y = Suc (add y x)
///
/// spin : Nat -> Nat
/// spin n = spin (add n 1)
/// ";
/// let report = &unravel::check(&Source::new("example.rec", program), &Options::default())[0];
/// assert_eq!(report.functions[0].verdict, Verdict::Terminates);
/// assert_ne!(report.functions[1].verdict, Verdict::Terminates);
/// ```
pub fn check(source: &Source, options: &Options) -> Vec<Report> {
    let failed = |diagnostics| Report::failed(source.name(), diagnostics);
    let mut reports = with_stack(|| match Format::of(source) {
        Format::Program => {
            vec![load(source).map_or_else(failed, |Loaded { program, warnings }| {
                let analysis = confirmed_analysis(program, options);
                let report = report_program(&analysis, source, warnings, options.budget);
                analysis.discard();
                report
            })]
        }
        format @ (Format::Json | Format::JsonLines) => {
            let report = |entry: sloped::Entry| {
                let problem = entry.graph.and_then(|graph| graph.check(options.budget)).err();
                Report::new(entry.name, Vec::new(), problem.into_iter().collect())
            };
            sloped::read(source, format == Format::JsonLines).map(report).collect()
        }
        Format::CyclicProof => {
            vec![cyclic::read(source, options.budget).map_or_else(
                |error| failed(vec![error]),
                |theorems| report_theorems(source, &theorems),
            )]
        }
        Format::Arithmetic => vec![
            arithmetic::read(source, options.budget)
                .map_or_else(failed, |theory| report_theorems(source, theory.theorems())),
        ],
        format => vec![failed(vec![format.unsuited("check")])],
    });
    reports[0].diagnostics.splice(..0, source.encoding_warning());
    reports
}

pub(super) fn report_theorems(source: &Source, theorems: &[Theorem]) -> Report {
    let finding = |theorem: &Theorem| {
        let verdict = match theorem.verdict {
            Soundness::Sound => Verdict::Terminates,
            Soundness::Unsound(_) => Verdict::Unproved,
            Soundness::Blocked(_) => Verdict::Blocked,
            Soundness::Limit(_) => Verdict::Limit,
        };
        let reason = (verdict == Verdict::Terminates).then(|| "so the proof is sound".to_owned());
        let statement = Some(theorem.statement.clone());
        Finding { statement, ..Finding::new(theorem.proof.name(), verdict, reason) }
    };
    let diagnostics = theorems.iter().filter_map(|theorem| theorem.verdict.diagnostic()).cloned();
    Report::new(source.name(), theorems.iter().map(finding).collect(), diagnostics.collect())
}
