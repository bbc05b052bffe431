//! Chooses how a component is written: as a plain definition, or by its trees.

use unravel_lang::program::FunId;

use super::declarations::{
    Written, bounds, definition, generic_call, library_definition, library_equality,
};
use super::equations::equations;
use super::hints::{DATABASE, endless, hints};
use super::recursive::Recursive;
use super::stdlib::Counterpart;
use crate::analysis::record::FunctionCopy;
use crate::analysis::{Component, Group, Outcome, Residual};
use crate::plan::Method;
use crate::rocq::context::{Context, Lemmas};
use crate::rocq::ends::{Path, Script};
use crate::rocq::obstacle::Exported;
use crate::rocq::print::{ATOM, hang, spaced};
use crate::rocq::terms::Term;
use crate::rocq::trees::{Frame, Own};

/// `residual` is the component's specialised form, if its proof or its bounds need that.
pub fn component(
    context: &Context,
    component: &Component,
    residual: Option<&Residual>,
    planning: (Method, u64),
) -> Exported<Written> {
    let functions = &component.functions[..];
    match (&component.outcome, residual) {
        (Outcome::NotRecursive, _) => plain(context, functions[0], residual),
        (_, None) if functions == [FunId::APPEND] => {
            let (texts, lemmas) = library_definition(context, FunId::APPEND).unzip();
            Ok((texts.unwrap_or_default(), Vec::from_iter(lemmas)))
        }
        (_, Some(residual)) => {
            Recursive::new(context, functions, Some(&residual.copies))?.write(residual, planning)
        }
        (_, None) => {
            let groups = vec![Group {
                functions: functions.to_vec(),
                recursion: component.recursion().cloned(),
            }];
            let copies = functions.iter().map(|&id| FunctionCopy::identity(context.program, id));
            let source = Residual { copies: copies.collect(), groups };
            Recursive::new(context, functions, None)?.write(&source, planning)
        }
    }
}

/// The equations of a component that is written, and their hints. Later proofs of termination
/// rewrite with those of a norm.
pub fn rewriting(context: &Context, functions: &[FunId], is_norm: bool) -> Exported<Vec<String>> {
    let mut all = Vec::new();
    let mut ranges = Vec::new();
    for &id in functions {
        let start = all.len();
        all.extend(equations(context, id)?);
        ranges.push(start..all.len());
    }
    let marked: Vec<_> = all.iter().zip(endless(context, &all)).collect();
    let mut texts = Vec::new();
    for (&id, range) in functions.iter().zip(ranges) {
        texts.extend(all[range.clone()].iter().map(|equation| equation.lemma()));
        texts.extend(hints(context, id, &marked[range]));
    }
    if is_norm {
        let names = spaced(all.iter().map(|equation| format!("@{}", equation.name)));
        texts.push(format!("#[local] Hint Rewrite{names} : {DATABASE}_norms."));
    }
    Ok(texts)
}

/// A function that is not recursive.
fn plain(context: &Context, id: FunId, residual: Option<&Residual>) -> Exported<Written> {
    let code = &context.codes[&id];
    let mut texts = vec![definition(context, id, |scope, _| scope.term(&code.body).0)];
    if let Some(counterpart) = Counterpart::of(context.program, id) {
        texts.push(library_equality(context, id, &counterpart, |it| counterpart.proof(it)));
    }
    let Some(copy) = residual.map(|residual| &residual.copies[0]) else {
        return Ok((texts, vec![Lemmas::default()]));
    };
    let kept = bounds(context, (id, copy.id), |subjects| {
        let scope = subjects.scope;
        let call = generic_call(context, id);
        let promised = context.bounds_of(copy.id);
        let tree = context.steps(|builder| builder.unfolded(&call))?;
        let [lemma, none] = ["ends_plain", "no_calls"].map(|name| context.names.library(name));
        let script = Script {
            context,
            body: &none,
            units: &[],
            trees: &[],
            claims: &[],
            hypotheses: &[],
            sizes: subjects.sizes,
            derivation: Some(&copy.derivation),
            has_own_sites: false,
        };
        let parts = [
            tree.print(scope, Own::default()).at(ATOM),
            context.predicate(promised, subjects, &code.result),
            scope.term(&Term::Call(call)).at(ATOM),
        ];

        let ty = scope.ty(&code.result).at(ATOM);
        let parts = hang(&parts.join("\n"), 2);
        let steps = script.walk(&tree, &Frame::default(), Path::new(scope.clone(), promised))?;
        Ok(format!(
            "refine (@{lemma} _ _ _ {none} {ty}\n  {parts} _ _).\n\
             {{ {}. follow_plain. }}\n{steps}",
            context.unfold(id)
        ))
    })?;
    let (name, text) = kept.unzip();
    texts.extend(text);
    Ok((texts, vec![Lemmas { bounds: name, ..Lemmas::default() }]))
}
