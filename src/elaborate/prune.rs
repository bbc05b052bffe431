//! Takes out of a proof the steps and the splits that it can do without.
//!
//! The prover writes down all that it tried on its way. Here each part is left out in turn, from the
//! top down, and stays out if every goal still has a proof. So
//!
//! ```text
//! let @unfold = length xs in case xs of { [] -> let @use = l xs in (); y :: ys -> let @use = l xs in () }
//! ```
//!
//! may lose its first step and then its split, which leaves `let @use = l xs in ()`. Different branches
//! have different goals, so one run of the kernel tries a cut in each of them. In code that runs, a use
//! of a lemma that cannot go may still be replaced by [its steps](super::inline).

use hashbrown::HashSet;

use super::certify::{address, unprovable};
use super::inline::{Shapes, inline};
use crate::ind::Mention;
use crate::ind::tree::*;
use crate::kernel::Declarations;

/// How many nodes of one definition are checked, over all the rounds.
const MOST_WORK: usize = 200_000;

/// An expression that is to be looked at, as the child to take at each level.
struct Cursor {
    path: Vec<usize>,
    /// How many of its cuts have failed.
    tried: usize,
}

/// The body without what it does not need, if there is any such part. It has no written proofs yet.
pub fn prune(
    program: &Program,
    roots: &HashSet<DefId>,
    declarations: &Declarations,
    id: DefId,
    budget: u64,
) -> Option<Expr> {
    let original = &program[id];
    // A lemma that was asked for stays in the file, so nothing is gained by repeating its steps.
    let unasked = |id: DefId| (!roots.contains(&id)).then(|| &program[id]);
    // Only the matches of a lemma's proof are splits. Those of any other definition give its value.
    let is_lemma = original.is_erased && original.contract.result == Type::Tuple(Vec::new());
    let mut best = original.clone();
    let mut cursors = vec![Cursor { path: Vec::new(), tried: 0 }];
    let mut work = 0;
    let mut is_changed = false;
    while work < MOST_WORK {
        let cuts = next_cuts(&mut best.body, cursors, is_lemma, &unasked);
        if cuts.is_empty() {
            break;
        }
        let mut trial = best.clone();
        for (cursor, cut) in &cuts {
            *part(&mut trial.body, &cursor.path) = cut.clone();
        }
        let failures = unprovable(declarations, id, &trial, budget);
        work += addresses(&trial.body).len();
        let inside = |(cursor, _): &(Cursor, Expr)| addresses(part(&mut trial.body, &cursor.path));
        let insides: Vec<HashSet<usize>> = cuts.iter().map(inside).collect();
        // A failure that is under no cut could be the fault of any.
        let failures = failures
            .filter(|all| all.iter().all(|site| insides.iter().any(|it| it.contains(site))));
        cursors = Vec::new();
        for ((mut cursor, cut), inside) in cuts.into_iter().zip(insides) {
            if failures.as_ref().is_some_and(|all| !all.iter().any(|site| inside.contains(site))) {
                *part(&mut best.body, &cursor.path) = cut;
                cursor.tried = 0;
                is_changed = true;
            } else {
                cursor.tried += 1;
            }
            cursors.push(cursor);
        }
    }
    let holds = || unprovable(declarations, id, &best, budget).is_some_and(|it| it.is_empty());
    (is_changed && holds()).then_some(best.body)
}

/// Moves each cursor down to where there is a cut left to try, and gives what each would leave.
fn next_cuts<'p>(
    body: &mut Expr,
    mut cursors: Vec<Cursor>,
    is_lemma: bool,
    unasked: &dyn Fn(DefId) -> Option<&'p Definition>,
) -> Vec<(Cursor, Expr)> {
    let mut cuts = Vec::new();
    while let Some(cursor) = cursors.pop() {
        let shapes = if cursor.tried == 1 { shapes_at(body, &cursor.path) } else { Shapes::new() };
        let expr = part(body, &cursor.path);
        let (cut, is_proof) = match &expr.kind {
            ExprKind::Step(ProofStep::Use, parts)
                if cursor.tried == 1
                    && !is_lemma
                    && let ExprKind::Call(Callee::Definition(id), args) = &parts[0].kind =>
            {
                (unasked(*id).and_then(|lemma| inline(lemma, args, &shapes, &parts[1])), true)
            }
            ExprKind::Step(_, parts) => ((cursor.tried == 0).then(|| parts[1].clone()), true),
            ExprKind::Case(_, alternatives) if is_lemma => {
                (one_branch(alternatives, cursor.tried), true)
            }
            _ => (None, false),
        };
        if let Some(cut) = cut {
            cuts.push((cursor, cut));
        } else if is_proof || expr.has_steps() {
            // The first child of a step or a split is its term.
            for child in usize::from(is_proof)..children(expr).len() {
                cursors.push(Cursor { path: [&cursor.path[..], &[child]].concat(), tried: 0 });
            }
        }
    }
    cuts
}

fn shapes_at(mut expr: &mut Expr, path: &[usize]) -> Shapes {
    let mut shapes = Shapes::new();
    for &child in path {
        if let ExprKind::Case(scrutinee, alternatives) = &expr.kind
            && matches!(scrutinee.kind, ExprKind::Local(_) | ExprKind::Call(..))
            && let Some(taken) = child.checked_sub(1)
        {
            shapes.push(((**scrutinee).clone(), alternatives[taken].0.clone()));
        }
        expr = children(expr).swap_remove(child);
    }
    shapes
}

/// The proof of one case of a split, as a proof of them all. The shortest are tried first.
fn one_branch(alternatives: &[(Pattern, Expr)], tried: usize) -> Option<Expr> {
    let mut all: Vec<Expr> = Vec::new();
    for (pattern, body) in alternatives {
        all.push(without(body, &mut pattern.variables()));
    }
    all.sort_by_cached_key(|branch| addresses(branch).len());
    all.into_iter().nth(tried)
}

/// A proof without the parts that mention these variables. Of such a split, the longest case stays.
fn without(proof: &Expr, gone: &mut Vec<Local>) -> Expr {
    let mentions = |term: &Expr, gone: &[Local]| {
        let mut found = false;
        term.each_mention(&mut |mention| {
            found |=
                matches!(mention, Mention::Value(it) | Mention::Size(it) if gone.contains(&it));
        });
        found
    };
    let kind = match &proof.kind {
        ExprKind::Step(_, parts) if mentions(&parts[0], gone) => return without(&parts[1], gone),
        ExprKind::Step(step, parts) => {
            ExprKind::Step(*step, Box::new([parts[0].clone(), without(&parts[1], gone)]))
        }
        ExprKind::Case(term, alternatives) if mentions(term, gone) => {
            let longest = alternatives.iter().max_by_key(|(_, body)| addresses(body).len());
            let (pattern, body) = longest.expect("a match has an alternative");
            gone.extend(pattern.variables());
            return without(body, gone);
        }
        ExprKind::Case(term, alternatives) => {
            let case = |(pattern, body): &(Pattern, Expr)| (pattern.clone(), without(body, gone));
            ExprKind::Case(term.clone(), alternatives.iter().map(case).collect())
        }
        _ if mentions(proof, gone) => ExprKind::Build(Tag::Tuple(0), Vec::new()),
        other => other.clone(),
    };
    kind.at(proof.place)
}

fn children(expr: &mut Expr) -> Vec<&mut Expr> {
    let mut all = Vec::new();
    expr.each_child_mut(|child| all.push(child));
    all
}

fn part<'e>(mut expr: &'e mut Expr, path: &[usize]) -> &'e mut Expr {
    for &child in path {
        expr = children(expr).swap_remove(child);
    }
    expr
}

/// Those of the expression and of all its parts.
fn addresses(expr: &Expr) -> HashSet<usize> {
    let mut found = HashSet::new();
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        found.insert(address(expr));
        expr.each_child(|child| pending.push(child));
    }
    found
}
