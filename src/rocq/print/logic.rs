//! Prints conjunctions and quantifiers, and their proofs.

use super::scope::Scope;
use super::text::follow;

/// Part `at` of a conjunction of `count` parts.
pub fn project(scope: &Scope, whole: &str, at: usize, count: usize) -> String {
    let take = |side, whole| format!("({} {whole})", scope.names.library(side));
    let rest = (0..at).fold(whole.to_owned(), |whole, _| take("proj2", whole));
    if at + 1 < count { take("proj1", rest) } else { rest }
}

/// The proof of a conjunction from those of its parts.
pub fn conjoin(scope: &Scope, parts: Vec<String>) -> String {
    let pair = |rest: String, first: String| {
        follow(&format!("({} {first}", scope.names.library("conj")), &rest, 1) + ")"
    };
    parts.into_iter().rev().reduce(pair).unwrap_or_default()
}

/// The conjunction of statements that may be quantified.
pub fn conjunction(parts: Vec<String>) -> String {
    match &parts[..] {
        [only] => only.clone(),
        _ => parts.iter().map(|part| format!("({part})")).collect::<Vec<_>>().join(" /\\\n"),
    }
}

pub fn forall(binders: &str, statement: &str) -> String {
    if binders.is_empty() {
        statement.to_owned()
    } else {
        follow(&format!("forall{binders},"), statement, 2)
    }
}
