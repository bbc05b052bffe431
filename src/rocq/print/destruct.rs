//! Prints a proof by cases on a variable.

use unravel_lang::matching::Head;
use unravel_lang::program::Type;

use super::scope::Scope;
use super::text::braced;
use crate::rocq::obstacle::Exported;
use crate::rocq::terms::{Term, Var, heads};

/// `then` proves each case, given its scope and the value that `var` has in it. The fields of a
/// head take their names from `named`, and none is left for Rocq to name.
pub fn destruct<'a, 'v>(
    scope: &Scope<'a>,
    var: &Var,
    named: &dyn Fn(&Head) -> &'v [Var],
    then: &mut dyn FnMut(Scope<'a>, Term) -> Exported<String>,
) -> Exported<String> {
    let mut patterns = Vec::new();
    let mut cases = Vec::new();
    for (head, types) in heads(scope.program, var.ty()) {
        let mut inner = scope.clone();
        inner.release(var);
        let fields = var.fields(types, named(&head));
        let names: Vec<String> = fields.iter().map(|field| inner.bind(field)).collect();
        patterns.push(match head {
            // Rocq's tuples are pairs that group to the left.
            Head::Tuple(_) => {
                names.into_iter().reduce(|all, last| format!("[{all} {last}]")).unwrap_or_default()
            }
            Head::Con(_) | Head::Nat(_) => names.join(" "),
        });
        let value = Term::built(head, var.ty().clone(), fields.iter().map(Var::term).collect());
        cases.push(then(inner, value)?);
    }
    let pattern = match var.ty() {
        _ if patterns.iter().all(String::is_empty) => String::new(),
        Type::Tuple(_) => format!(" as {}", patterns[0]),
        _ => format!(" as [{}]", patterns.join(" | ").trim()),
    };
    let lead = format!("destruct {}{pattern}", scope.name(var));
    let last = cases.pop().unwrap_or_default();
    // A case that one sentence settles is said once for all that it settles.
    let is_one_sentence = !last.contains('\n') && !last.contains(". ");
    if is_one_sentence && cases.iter().all(|case| *case == last) {
        return Ok(format!("{lead}; {last}"));
    }
    let others: String = cases.iter().map(|case| format!("\n{}", braced(case))).collect();
    Ok(format!("{lead}.{others}\n{last}"))
}
