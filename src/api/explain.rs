//! The `explain` command.

use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source};

use super::check::report_theorems;
use super::compile::load_program;
use super::confirm::confirmed_analysis;
use super::format::Format;
use super::options::Options;
use super::pick::{pick, pick_functions};
use crate::explain::{
    Explanation, MOST_NODES_DRAWN, MOST_PROOFS_DRAWN, Trees, of_call_system, of_program,
};
use crate::proofs::arithmetic;
use crate::proofs::cyclic::{self, CyclicProof, Theorem};
use crate::proofs::show::Diagram;
use crate::report::{Report, report_program, why_not_proved};
use crate::sloped;

/// Says why the functions of a program terminate or are not proved to, or why a cyclic proof or a
/// sloped graph is sound or not. `only` picks one function, theorem or graph by its name.
///
/// There is one explanation, or one for each graph of a `.jsonl` file.
pub fn explain(source: &Source, only: Option<&str>, options: &Options) -> Vec<Explanation> {
    let failed = |diagnostics| vec![Explanation::bare(Report::failed(source.name(), diagnostics))];
    let explained = with_stack(|| match Format::of(source) {
        format @ (Format::Json | Format::JsonLines) => {
            graphs(source, format == Format::JsonLines, only, options)
        }
        Format::CyclicProof => {
            let all = cyclic::read(source, options.budget).map_err(|error| vec![error])?;
            let draw =
                |at: usize| (all[at].statement.clone(), all[at].proof.diagrams(MOST_NODES_DRAWN));
            theorems(source, &all, draw, only, options)
        }
        Format::Arithmetic => {
            let theory = arithmetic::read(source, options.budget)?;
            let draw = |at| theory.diagrams(at, MOST_NODES_DRAWN);
            theorems(source, theory.theorems(), draw, only, options)
        }
        _ => program(source, only, options),
    });
    explained.unwrap_or_else(failed)
}

type Explained = Result<Vec<Explanation>, Vec<Diagnostic>>;

fn program(source: &Source, only: Option<&str>, options: &Options) -> Explained {
    let loaded = load_program(source, "explain")?;
    let analysis = confirmed_analysis(loaded.program, options);
    let functions = pick_functions(&analysis, only)?;
    let mut report = report_program(&analysis, source, loaded.warnings, options.budget);
    if only.is_some() {
        let [findings, lemmas] = [report.functions, report.lemmas]
            .map(|all| pick(all, only, |finding| &finding.name).unwrap_or_default());
        report = Report::new(
            report.name,
            findings,
            why_not_proved(&analysis, source, &functions, options.budget),
        )
        .with_lemmas(lemmas);
    }
    Ok(vec![of_program(&analysis, source, &functions, report, options.method, options.budget)])
}

/// `draw` gives the statement and the proof trees of the theorem at a position.
fn theorems(
    source: &Source,
    all: &[Theorem],
    draw: impl Fn(usize) -> (String, Vec<Diagram>),
    only: Option<&str>,
    options: &Options,
) -> Explained {
    let picked = pick(all.iter().enumerate().collect(), only, |(_, theorem)| theorem.proof.name())?;
    let mut trees = Vec::new();
    let drawn = picked.iter().filter(|(_, theorem)| theorem.proof.can_be_drawn(MOST_NODES_DRAWN));
    for &(at, theorem) in drawn.take(MOST_PROOFS_DRAWN) {
        let (statement, diagrams) = draw(at);
        trees.push(Trees { name: theorem.proof.name().to_owned(), statement, diagrams });
    }
    let theorems: Vec<Theorem> = picked.into_iter().map(|(_, theorem)| theorem.clone()).collect();
    let systems =
        theorems.iter().map(|theorem| (theorem.proof.call_system(), theorem.proof.names()));
    let report = report_theorems(source, &theorems);
    Ok(vec![of_call_system(systems, trees, source, report, options.method, options.budget)])
}

fn graphs(source: &Source, lines: bool, only: Option<&str>, options: &Options) -> Explained {
    let explain = |(at, sloped::Entry { name, graph })| match graph {
        Ok(graph) => {
            let proof = CyclicProof::of_sloped_graph(&name, &graph);
            let is_drawn = at < MOST_PROOFS_DRAWN && proof.can_be_drawn(MOST_NODES_DRAWN);
            let trees = is_drawn.then(|| Trees {
                name: proof.name().to_owned(),
                statement: proof.statement(),
                diagrams: proof.diagrams(MOST_NODES_DRAWN),
            });
            let problems = graph.check(options.budget).err().into_iter().collect();
            of_call_system(
                [(proof.call_system(), proof.names())].into_iter(),
                trees.into_iter().collect(),
                source,
                Report::new(name, Vec::new(), problems),
                options.method,
                options.budget,
            )
        }
        Err(error) => Explanation::bare(Report::failed(name, vec![error])),
    };
    let entries = pick(sloped::read(source, lines).collect(), only, |entry| &entry.name)?;
    Ok(entries.into_iter().enumerate().map(explain).collect())
}
