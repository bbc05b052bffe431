//! The message for a match that misses a value, which it shows as a pattern.

use hashbrown::HashMap;

use super::head::{Head, Place};
use crate::program::*;
use crate::text::{Diagnostic, Span, codes};

pub fn missing(
    program: &Program,
    name: &str,
    case: &Case,
    span: Span,
    path: Vec<(Place, (Head, Option<Place>))>,
) -> Diagnostic {
    let value = Missing { program, heads: path.into_iter().collect() };
    let first_pattern = case.alternatives[0].pattern.span;
    let clause =
        |patterns: Vec<Phrase>| ("a clause is missing", span, Phrase::atom(name).applied(patterns));
    let (title, span, shown) = match (case.sugar, &case.scrutinee.kind) {
        (Sugar::Clauses, ExprKind::Tuple(_)) => clause(value.fields(0)),
        (Sugar::Clauses, _) => clause(vec![value.show(Some(0))]),
        (Sugar::Let, _) => ("this pattern can fail", first_pattern, value.show(Some(0))),
        _ => ("an alternative is missing", case.scrutinee.span, value.show(Some(0))),
    };
    let shown = String::from(shown);
    let error =
        Diagnostic::new(codes::MISSING_CASE, title).at(span, format!("nothing matches `{shown}`"));
    if case.sugar == Sugar::Let {
        error.with_hint("use `case`, with an alternative for each")
    } else {
        error
    }
}

struct Missing<'p> {
    program: &'p Program,
    heads: HashMap<Place, (Head, Option<Place>)>,
}

impl Missing<'_> {
    fn fields(&self, place: Place) -> Vec<Phrase> {
        let (head, first) = &self.heads[&place];
        (0..head.arity(self.program)).map(|n| self.show(first.map(|first| first + n))).collect()
    }

    fn show(&self, place: Option<Place>) -> Phrase {
        let Some(place) = place.filter(|place| self.heads.contains_key(place)) else {
            return Phrase::atom("_");
        };
        let mut fields = self.fields(place);
        match &self.heads[&place].0 {
            Head::Nat(number) => Phrase::atom(number),
            Head::Tuple(_) => Phrase::tuple(fields),
            Head::Con(ConId::NIL) => Phrase::list([]),
            Head::Con(ConId::CONS) => fields.remove(0).cons(fields.remove(0)),
            Head::Con(id) => Phrase::atom(&self.program[*id].name).applied(fields),
        }
    }
}
