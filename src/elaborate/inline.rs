//! Puts the steps of a lemma's proof for a use of it.
//!
//! A lemma about one call repeats the matches that lead to the call, in its claim and again in its
//! proof. At the call those are decided, and often a step or two is all that is left:
//!
//! ```text
//! falls = \t -> case t of { Leaf -> (); Node l r -> let @unfold = count t in () }
//! … Node a b -> let @use = falls tree in …        becomes        … let @unfold = count tree in …
//! ```
//!
//! This is only a guess, which [`prune`](super::prune) puts before the kernel.

use hashbrown::HashMap;

use crate::ind::tree::*;

/// Each term that a match around this place has taken apart, with the pattern that it fits.
pub type Shapes = Vec<(Expr, Pattern)>;

/// What each of the lemma's variables stands for at the place of its use.
type Renaming = HashMap<Local, Expr>;

/// `rest` after the steps that `lemma` takes for these arguments.
pub fn inline(lemma: &Definition, args: &[Argument], shapes: &Shapes, rest: &Expr) -> Option<Expr> {
    if !lemma.is_erased || !lemma.inductions.is_empty() || !lemma.groups.is_empty() {
        return None;
    }
    let mut renaming = Renaming::new();
    for ((param, _), arg) in lemma.contract.params.iter().zip(args) {
        renaming.insert(*param, arg.value()?.clone());
    }
    let mut steps = Vec::new();
    let mut proof = &lemma.body;
    loop {
        match &proof.kind {
            ExprKind::Step(step, parts) => {
                steps.extend(renamed(&parts[0], &renaming).map(|term| (*step, term)));
                proof = &parts[1];
            }
            ExprKind::Case(term, alternatives) => {
                proof = take_case(renamed(term, &renaming), alternatives, shapes, &mut renaming);
            }
            _ => break,
        }
    }
    let before = |rest: Expr, (step, term)| {
        let place = rest.place;
        ExprKind::Step(step, Box::new([term, rest])).at(place)
    };
    (!steps.is_empty()).then(|| steps.into_iter().rfold(rest.clone(), before))
}

/// The case of a split that the shape of its term decides, or else the one with the most to prove.
fn take_case<'e>(
    term: Option<Expr>,
    alternatives: &'e [(Pattern, Expr)],
    shapes: &Shapes,
    renaming: &mut Renaming,
) -> &'e Expr {
    if let Some(term) = term
        && let Some((_, Pattern::Build(tag, fields))) =
            shapes.iter().find(|(matched, _)| is_same(matched, &term))
    {
        for (pattern, body) in alternatives {
            if let Pattern::Build(own, parts) = pattern
                && own == tag
            {
                for pair in parts.iter().zip(fields) {
                    if let (Pattern::Var(part), Pattern::Var(field)) = pair {
                        renaming.insert(*part, ExprKind::Local(*field).at(term.place));
                    }
                }
                return body;
            }
        }
    }
    let bodies = alternatives.iter().map(|(_, body)| body);
    bodies.max_by_key(|body| step_count(body)).expect("a match has an alternative")
}

/// Whether two variables, or two calls on such terms, are written alike.
fn is_same(a: &Expr, b: &Expr) -> bool {
    match (&a.kind, &b.kind) {
        (ExprKind::Local(x), ExprKind::Local(y)) => x == y,
        (ExprKind::Call(f, xs), ExprKind::Call(g, ys)) if f == g && xs.len() == ys.len() => xs
            .iter()
            .zip(ys)
            .all(|(x, y)| x.value().zip(y.value()).is_some_and(|(x, y)| is_same(x, y))),
        _ => false,
    }
}

fn step_count(proof: &Expr) -> usize {
    let mut count = usize::from(matches!(proof.kind, ExprKind::Step(..)));
    proof.each_child(|child| count += step_count(child));
    count
}

/// The term at the place of the use, unless it binds a variable or has one that means nothing there.
fn renamed(term: &Expr, renaming: &Renaming) -> Option<Expr> {
    match &term.kind {
        ExprKind::Local(local) => return renaming.get(local).cloned(),
        ExprKind::Lambda(..) | ExprKind::Case(..) => return None,
        ExprKind::Call(_, args) if args.iter().any(|arg| arg.value().is_none()) => return None,
        _ => {}
    }
    let mut term = term.clone();
    let mut is_whole = true;
    term.each_child_mut(|child| match renamed(child, renaming) {
        Some(new) => *child = new,
        None => is_whole = false,
    });
    is_whole.then_some(term)
}
