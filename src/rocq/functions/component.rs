//! Chooses how a component is written: as a plain definition, as Rocq's own `++`, or by its trees.

use unravel_lang::program::{FunId, Type};

use super::declarations::{Written, bounds, definition, generic_call, unfolding};
use super::recursive::Recursive;
use crate::analysis::specialise::{FunctionCopy, Shape};
use crate::analysis::{Component, Group, Outcome, Residual};
use crate::plan::Method;
use crate::rocq::context::{Context, Lemmas};
use crate::rocq::ends::{Cursor, Path, Script};
use crate::rocq::obstacle::Exported;
use crate::rocq::print::{ATOM, hang};
use crate::rocq::terms::{Env, Term};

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
            let (name, text) = unfolding(context, FunId::APPEND, |args| {
                Ok(format!("destruct {}; reflexivity.", args[1]))
            })?;
            Ok((vec![text], vec![Lemmas { unfolding: Some(name), ..Lemmas::default() }]))
        }
        (_, Some(residual)) => {
            Recursive::new(context, functions, Some(residual))?.write(residual, planning)
        }
        (outcome, None) => {
            let Outcome::Subterms(recursion) = outcome else {
                unreachable!("the component is proved")
            };
            let itself = |&id: &FunId| FunctionCopy {
                id,
                origin: id,
                shapes: vec![Shape::Hole; context.program[id].arity()],
            };
            let groups = vec![Group {
                functions: functions.to_vec(),
                recursion: Some((**recursion).clone()),
            }];
            let source = Residual { copies: functions.iter().map(itself).collect(), groups };
            Recursive::new(context, functions, None)?.write(&source, planning)
        }
    }
}

/// A function that is not recursive.
fn plain(context: &Context, id: FunId, residual: Option<&Residual>) -> Exported<Written> {
    let code = &context.codes[&id];
    let mut texts = vec![definition(context, id, |scope, _| Ok(scope.term(&code.body).0))?];
    let copy = residual.map_or(id, |residual| residual.copies[0].id);
    let kept = bounds(context, (id, copy), |subjects| {
        let (scope, call, promised) =
            (subjects.scope, generic_call(context, id), context.bounds_of(copy));
        let tree = context.steps(&call)?;
        let [lemma, none] = ["ends_plain", "no_calls"].map(|name| context.names.library(name));
        let path = Path::new(
            scope.clone(),
            Some(Cursor::new(&[], &context.program[copy], &code.params)),
            promised,
        );
        let script = Script {
            context,
            body: &none,
            units: &[],
            trees: &[],
            claims: &[],
            hypotheses: &[],
            sizes: subjects.sizes,
        };
        let parts = [
            tree.print(scope, &[]).at(ATOM),
            context.predicate(promised, subjects, &code.result),
            scope.term(&Term::Call(call)).at(ATOM),
        ];

        let (ty, parts) = (scope.ty(&code.result).at(ATOM), hang(&parts.join("\n"), 2));
        let steps = script.walk(&tree, &Env::new(&Type::variables(code.variables)), path)?;
        Ok(format!(
            "refine (@{lemma} _ _ _ {none} {ty}\n  {parts} _ _).\n\
             {{ unfold {} at 1. follow_plain. }}\n{steps}",
            context.names.function(id)
        ))
    })?;
    let (name, text) = kept.unzip();
    texts.extend(text);
    Ok((texts, vec![Lemmas { bounds: name, ..Lemmas::default() }]))
}
