//! Which terms are at most a given one, by counting `suc`s and by some facts; and why, in HA.
//!
//! A term is read as a base and a number of `suc`s. Given `suc(y) < x` and `z ≤ suc(y)`, the term
//! `x` is at least `x + 0`, `y + 2` and `z + 1`. That is a search for longest paths among the bases.

use indexmap::IndexMap;

use crate::proofs::arithmetic::logic::{Deduction, Expressions, Id, Order, Proved};
use crate::proofs::ha::Expr;

/// One step down from a base.
#[derive(Clone, Copy)]
pub enum Reason {
    /// The fact at this position. An equation is one from its left side up to its right.
    Fact(usize),
    /// The equation at this position, from its right side up to its left.
    Flipped(usize),
    /// Nothing is below 0.
    Zero,
}

impl Reason {
    pub fn fact(self) -> Option<usize> {
        match self {
            Reason::Fact(at) | Reason::Flipped(at) => Some(at),
            Reason::Zero => None,
        }
    }
}

/// The two sides of `low ≤ high` or of `low = high`.
pub fn sides(exprs: &Expressions, formula: Id) -> Option<(Id, Id)> {
    match exprs.get(formula) {
        Expr::Equal(left, right) => Some((left, right)),
        _ => exprs.ends(formula),
    }
}

pub fn is_fact(exprs: &Expressions, formula: Id) -> bool {
    sides(exprs, formula).is_some_and(|(low, high)| low != high)
}

/// For each base, the most `suc`s that it can take and stay at most some term, and the reasons.
pub struct Below(IndexMap<Id, (i64, Vec<Reason>)>);

pub fn split(exprs: &mut Expressions, term: Id) -> (Id, i64) {
    let (base, count) = exprs.without_sucs(term);
    exprs.spend(1 + count / 8);
    (base, count as i64)
}

impl Below {
    /// By counting `suc`s alone. Numerals are left out, as they seldom carry a trace.
    pub fn plainly(exprs: &mut Expressions, term: Id) -> Below {
        let (base, count) = split(exprs, term);
        let own = (exprs.get(base) != Expr::Zero).then(|| (base, (count, Vec::new())));
        Below(own.into_iter().collect())
    }

    pub fn given(exprs: &mut Expressions, term: Id, facts: &[Id]) -> Below {
        let mut steps = Vec::new();
        for (at, &fact) in facts.iter().enumerate() {
            let (low, high) = sides(exprs, fact).expect("a fact stays one under substitution");
            let [low, high] = [low, high].map(|side| split(exprs, side));
            steps.push((Reason::Fact(at), low, high));
            if let Expr::Equal(..) = exprs.get(fact) {
                steps.push((Reason::Flipped(at), high, low));
            }
        }
        let (base, count) = split(exprs, term);
        let mut below = Below(IndexMap::from([(base, (count, Vec::new()))]));
        // Facts that contradict each other would let this go on for ever.
        for _ in 0..=facts.len() {
            let mut has_grown = false;
            for &(reason, (low, under), (high, over)) in &steps {
                has_grown |= below.extend(exprs, high, reason, low, under - over);
            }
            if !has_grown || exprs.exhausted() {
                break;
            }
        }
        let zero = exprs.make(Expr::Zero);
        for base in Vec::from_iter(below.0.keys().copied()) {
            below.extend(exprs, base, Reason::Zero, zero, 0);
        }
        below
    }

    /// Goes on from `high` to `low`, and says whether that is the best way there so far.
    fn extend(
        &mut self,
        exprs: &mut Expressions,
        high: Id,
        by: Reason,
        low: Id,
        gain: i64,
    ) -> bool {
        exprs.spend(1);
        let Some((count, reasons)) = self.0.get(&high) else { return false };
        let count = count + gain;
        if self.0.get(&low).is_some_and(|(best, _)| *best >= count) {
            return false;
        }
        exprs.spend(reasons.len());
        let reasons = [&reasons[..], &[by]].concat();
        self.0.insert(low, (count, reasons));
        true
    }

    /// If a term is known to be at most this one: whether it is less, and why.
    pub fn compare(&self, (base, count): (Id, i64)) -> Option<(bool, &[Reason])> {
        let (most, reasons) = self.0.get(&base)?;
        (count <= *most).then_some((count < *most, reasons))
    }
}

/// Proves `low ≤ high` from the `facts`, for the reasons that [`Below`] gave.
pub fn at_most(
    d: &mut Deduction,
    order: Order,
    (low, high): (Id, Id),
    reasons: &[Reason],
    facts: &[Id],
) -> Proved {
    // What is known is `reached ≤ high`, with `extra` more `suc`s on `high`.
    let mut known = order.same(d, high);
    let mut reached = split(&mut d.exprs, high);
    let mut extra = 0;
    for &reason in reasons {
        let mut next = match reason {
            Reason::Zero => order.zero_least(d, reached.0),
            Reason::Fact(at) => order.of_fact(d, facts[at], false),
            Reason::Flipped(at) => order.of_fact(d, facts[at], true),
        };
        let (under, over) = d.exprs.ends(d.goal(next)).unwrap_or((low, high));
        let [under, over] = [under, over].map(|side| split(&mut d.exprs, side));
        // The two must meet in one term, so the one with fewer `suc`s gets more.
        let gap = reached.1 - over.1;
        next = order.with_sucs(d, next, gap.max(0));
        known = order.with_sucs(d, known, (-gap).max(0));
        known = order.trans(d, known, next);
        reached = (under.0, under.1 + gap.max(0));
        extra += (-gap).max(0);
    }
    known = order.without_sucs(d, known, extra);
    for _ in split(&mut d.exprs, low).1..reached.1 - extra {
        known = order.subsum(d, known);
    }
    known
}
