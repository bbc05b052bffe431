//! Exports a proved program as one Rocq file: its types, its functions and their equations.
//!
//! Each function is the source's own. Its body is written as a [tree](trees) of the calls that it
//! makes, and `library.v` turns trees that end into a function (after McBride, *Turing-completeness
//! totally free*, 2015). That they end is proved in [`ends`], which translates the
//! [record](crate::analysis::record). The same trees give each function its induction [`scheme`].
//!
//! Nothing here is trusted: Rocq checks what comes out.

mod conditions;
mod context;
mod data;
mod ends;
mod functions;
mod lemmas;
mod obstacle;
mod print;
mod promises;
mod scheme;
mod sizes;
mod terms;
mod trees;
pub mod words;

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{ExprKind, FunId, Function, FunctionKind, Operator, Prim};
use unravel_lang::text::Diagnostic;

pub use obstacle::ExportFailure;

use crate::analysis::hinted::Status;
use crate::analysis::{Analysis, Selection, select};
use crate::plan::Method;
use context::Context;
use data::Data;
use functions::DATABASE;
use obstacle::{Budget, Obstacle};
use print::{Names, spaced};

const FORMAT_VERSION: u32 = 1;
const LIBRARY: &str = include_str!("library.v");

/// Rocq 9 prefers forms that Coq 8.16 does not have, and is asked not to say so.
const IMPORTS: &str =
    "Local Set Warnings \"-deprecated-from-Coq,-implicit-create-rewrite-hint-db\".
Local Set Warnings \"-register-all,-unused-pattern-matching-variable\".
From Coq Require Import PeanoNat Wf_nat Lia.
From Coq Require List.
Import List.ListNotations.
Local Open Scope bool_scope.
Local Open Scope list_scope.";

/// Closes the functor that `functor.v` opens.
const ENDING: &str = "Transparent Unravel.solve.\n\nEnd Checked.\nInclude Checked Forty.\n";

/// Exports these functions and lemmas, which must be proved, and all that they need.
pub fn export(
    analysis: &Analysis,
    roots: &[FunId],
    method: Method,
    budget: u64,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, ExportFailure> {
    let (program, hinted) = (&analysis.program, &analysis.hinted);
    let Selection { components: selected, promises, preconditions } =
        select(analysis, &analysis.with_proofs(roots));
    // The export has the source's own functions, which can mention more than their copies do.
    let first = |&(index, _): &(usize, bool)| analysis.components[index].functions[0];
    let needed = analysis.reached(&selected.iter().map(first).collect::<Vec<_>>(), |_| true);
    let mut order = analysis.definition_order();
    // A statement is a proposition here, and needs no function that computes it.
    let stated = hinted.lemmas.iter().filter(|it| !it.functions().contains(&it.claim));
    let statements: HashSet<FunId> = stated.map(|it| it.claim).collect();
    order.retain(|&index| {
        let first = &analysis.components[index].functions[0];
        needed[index] && !statements.contains(first) && !hinted.about_copies.contains(first)
    });
    let specialised: HashMap<usize, bool> = selected.into_iter().collect();
    let mut functions: Vec<FunId> =
        order.iter().flat_map(|&index| &analysis.components[index].functions).copied().collect();
    let uses_division = functions.iter().any(|&id| divides(&program[id]));
    functions.retain(|&id| hinted.lemma_of(id).is_none());
    functions.sort_unstable();
    let names = Names::new(program, &functions);
    let theorems = roots.iter().filter_map(|&id| hinted.stated(id));
    let theorems: Vec<_> =
        theorems.map(|it| (it, names.global(&program[it.function].name))).collect();
    let data = Data::new(program, &names)?;
    let mut context = Context {
        program,
        names: &names,
        data: &data,
        codes: HashMap::new(),
        promises: &promises,
        preconditions: &preconditions,
        conditional: HashMap::new(),
        hinted,
        proved: HashMap::new(),
        budget: Budget::full(),
        lemmas: HashMap::new(),
        has_norms: false,
    };
    for &id in &functions {
        let copies = analysis.component(id).residual.iter().flat_map(|it| &it.copies);
        let mut own = copies.filter(|copy| copy.origin == id).map(|copy| copy.id);
        let copy = own.find(|copy| preconditions.contains_key(copy)).unwrap_or(id);
        context.add_code(id, copy).map_err(|obstacle| ExportFailure::Function(id, obstacle))?;
    }
    let mut paragraphs = Vec::new();
    for index in order {
        let component = &analysis.components[index];
        let first = analysis.components[index].functions[0];
        let failed = |obstacle| ExportFailure::Function(first, obstacle);
        let residual =
            component.residual.as_deref().filter(|_| specialised.get(&index) == Some(&true));
        context.budget = Budget::full();
        if hinted.lemma_of(first).is_some() {
            let name = |&id: &FunId| (id, names.global(&format!("{}_proof", program[id].name)));
            let named: Vec<(FunId, String)> = component.functions.iter().map(name).collect();
            let texts = lemmas::lemmas(&context, &named, component.recursion(), (method, budget));
            paragraphs.extend(texts.map_err(failed)?);
            context.proved.extend(named);
            continue;
        }
        let is_erased = program[first].kind == FunctionKind::Erased;
        if !is_erased {
            let title: Vec<String> = component.functions.iter().map(|&id| names.stem(id)).collect();
            paragraphs.push(format!("(** * {} *)", title.join(", ")));
        }
        let written = functions::component(&context, component, residual, (method, budget));
        if let (Err(Obstacle::Mismatch(mismatch)), Some(residual)) = (&written, residual) {
            warnings.push(mismatch.warning(program, first));
            context.budget = Budget::full();
            let texts = functions::by_copies(
                &mut context,
                &component.functions,
                residual,
                (method, budget),
            );
            paragraphs.extend(texts.map_err(failed)?);
            continue;
        }
        let (texts, lemmas) = written.map_err(failed)?;
        context.add(&component.functions, lemmas);
        paragraphs.extend(texts);
        if is_erased {
            continue;
        }
        let is_norm = analysis.norms.contains(&first);
        paragraphs
            .extend(functions::rewriting(&context, &component.functions, is_norm).map_err(failed)?);
        context.has_norms |= is_norm;
    }
    paragraphs.extend(
        (!theorems.is_empty()).then(|| "(** * The lemmas, as they were stated *)".to_owned()),
    );
    for (stated, name) in &theorems {
        if let Status::Holds(parts) = &stated.status {
            paragraphs.push(lemmas::theorem(&context, stated.function, name, parts));
        }
    }
    let extensional: Vec<String> = functions
        .iter()
        .filter(|id| context.lemmas[*id].extensional)
        .map(|&id| names.stem(id))
        .collect();
    let has_instances = context.lemmas.values().any(|lemmas| lemmas.has_instances);
    let all = [
        preamble(&extensional, has_instances, !context.proved.is_empty()),
        data.declarations(),
        sizes(&data, uses_division),
        paragraphs,
    ];
    Ok(all.concat().join("\n\n") + "\n\n" + ENDING)
}

fn divides(function: &Function) -> bool {
    let mut found = false;
    for expr in function.measure.iter().chain([&function.body]) {
        expr.walk(&mut |part| {
            if let ExprKind::Prim(Prim::Arithmetic(operator), _) = part.kind {
                found |= matches!(operator, Operator::Divide | Operator::Remainder);
            }
        });
    }
    found
}

/// `extensional` are the functions with a recursive call under a lambda.
fn preamble(extensional: &[String], has_instances: bool, has_lemmas: bool) -> Vec<String> {
    let axioms = match extensional {
        [] => "Nothing here rests on an axiom.".to_owned(),
        _ => format!(
            "No function rests on an axiom. Where a recursive call sits under a lambda, the\n    \
             equations use functional extensionality: {}.",
            extensional.join(", ")
        ),
    };
    let mut paragraphs = vec![
        format!(
            "(** Written by unravel: Rocq export, format {FORMAT_VERSION}.\n\n    \
             A function [f] has the lemmas [f_equation_1], [f_equation_2], ... for its clauses,\n    \
             which serve the rewrite database [{DATABASE}]. A recursive one has [f_induction] too.\n    {axioms} *)"
        ),
        IMPORTS.to_owned(),
    ];
    if !extensional.is_empty() {
        paragraphs.push("From Coq Require FunctionalExtensionality.".into());
    }
    paragraphs.push(include_str!("functor.v").trim_end().to_owned());
    paragraphs.push(LIBRARY.trim_end().to_owned());
    if !extensional.is_empty() {
        paragraphs.push(include_str!("lambdas.v").trim_end().to_owned());
    }
    if has_instances {
        paragraphs.push(include_str!("instances.v").trim_end().to_owned());
    }
    if has_lemmas {
        paragraphs.push(include_str!("lemmas.v").trim_end().to_owned());
    }
    paragraphs.push("(** * Types, and their sizes *)".into());
    paragraphs
}

/// The size functions in use, and the tactics that compute with them.
fn sizes(data: &Data, divides: bool) -> Vec<String> {
    let (mut paragraphs, names) = data.size_definitions();
    let unfolded =
        if names.is_empty() { "beta iota".into() } else { format!("[{}]", spaced(names).trim()) };
    let mut solvers = "lia | subst; lia | nia";
    if divides {
        paragraphs.push(include_str!("division.v").trim_end().to_owned());
        solvers = "lia | subst; Division.name_divisions; first [lia | nia]";
    }
    paragraphs.push(format!(
        "Ltac arithmetic := cbn {unfolded} in *; first [{solvers}].\n\
         Ltac arithmetic_of_norms :=\n  \
         cbn beta iota in *; autorewrite with {DATABASE}_norms in *; arithmetic."
    ));
    paragraphs
}
