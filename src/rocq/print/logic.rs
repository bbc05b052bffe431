//! Prints conjunctions and quantifiers, and their proofs.

use super::scope::Scope;
use super::text::follow;

/// How many parts of a conjunction go to its left. A projection writes out both sides, so a long
/// conjunction is halved.
fn left_parts(count: usize) -> usize {
    const LONGEST_ROW: usize = 8;
    if count <= LONGEST_ROW { 1 } else { count / 2 }
}

/// Part `at` of a conjunction of `count` parts.
pub fn project(scope: &Scope, whole: &str, at: usize, count: usize) -> String {
    let take = |side| format!("({} {whole})", scope.names.library(side));
    match left_parts(count) {
        _ if count == 1 => whole.to_owned(),
        left if at < left => project(scope, &take("proj1"), at, left),
        left => project(scope, &take("proj2"), at - left, count - left),
    }
}

/// The proof of a conjunction from those of its parts.
pub fn conjoin(scope: &Scope, mut parts: Vec<String>) -> String {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let right = parts.split_off(left_parts(parts.len()));
    let lead = format!("({} {}", scope.names.library("conj"), conjoin(scope, parts));
    follow(&lead, &conjoin(scope, right), 1) + ")"
}

/// The conjunction of statements that may be quantified.
pub fn conjunction(mut parts: Vec<String>) -> String {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let right = parts.split_off(left_parts(parts.len()));
    let right = if right.len() == 1 { format!("({})", right[0]) } else { conjunction(right) };
    format!("({}) /\\\n{right}", conjunction(parts))
}

pub fn forall(binders: &str, statement: &str) -> String {
    if binders.is_empty() {
        statement.to_owned()
    } else {
        follow(&format!("forall{binders},"), statement, 2)
    }
}
