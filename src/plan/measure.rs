//! What one induction can go by without any states: a parameter, a sum, a maximum or a multiset.
//!
//! Invariant: no call of the component increases the measure, and at least one decreases it.

use smallvec::{SmallVec, smallvec};

use super::ids::BoundIx;
use super::shape::{BoundValue, Requirement};
use super::tagged::tags;
use crate::call_system::{Arc, CallSystem};
use crate::digraph::Groups;
use crate::size_change::descent::Descent;
use crate::size_change::part::{NO_CLASS, Part};
use crate::size_change::{Budget, Spent, descent};

/// How the measured parameters are combined. One parameter is a sum.
#[derive(Clone, PartialEq, Eq)]
pub enum MeasureKind {
    Sum,
    Maximum,
    /// The maximum of `scale * parameter + tag`, with a tag for each measured parameter.
    Tagged {
        scale: usize,
        tags: Vec<usize>,
    },
    /// The sum of `base ^ parameter`. With a base above the number of parameters, it goes down
    /// whenever one of them is replaced by any number of smaller ones.
    Multiset {
        base: usize,
    },
}

pub struct Measure {
    /// For each function of the component, the parameters that are measured, and how.
    pub sets: SmallVec<[(MeasureKind, Positions); 2]>,
    /// For each call of the component, whether it decreases the measure.
    pub cuts: SmallVec<[bool; 16]>,
}

pub type Positions = SmallVec<[usize; 2]>;

/// Adds what a function requires of `bound`, and gives the bound's value on entry.
pub fn require(
    kind: &MeasureKind,
    set: &[usize],
    bound: BoundIx,
    requires: &mut Vec<Requirement>,
) -> BoundValue {
    let sum = set.to_vec();
    match *kind {
        MeasureKind::Sum => requires.push(Requirement::Covers { bound, sum: sum.clone() }),
        MeasureKind::Maximum => {
            requires.extend(set.iter().map(|&one| Requirement::Covers { bound, sum: vec![one] }));
        }
        MeasureKind::Tagged { scale, ref tags } => {
            for (&position, &tag) in set.iter().zip(tags) {
                requires.push(Requirement::Tagged { bound, position, scale, tag });
            }
            return BoundValue::Scaled { sum, scale };
        }
        MeasureKind::Multiset { base } => {
            requires.push(Requirement::Powers { bound, sum: sum.clone(), base });
            return BoundValue::Powers { sum, base };
        }
    }
    BoundValue::Sum(sum)
}

/// The plainest measure over several parameters. `system` is that of the part.
pub fn over_sets(
    part: &Part,
    system: &CallSystem,
    budget: &mut Budget,
) -> Result<Option<Measure>, Spent> {
    if let Some(sum) = of_best_class(part, &descent::sum(part, budget)?, MeasureKind::Sum) {
        return Ok(Some(sum));
    }
    let reversed = part.reversed();
    let maximum = of_best_class(part, &descent::minimum(&reversed), MeasureKind::Maximum);
    if maximum.as_ref().is_some_and(|it| !it.cuts.contains(&false)) {
        return Ok(maximum);
    }
    // A plain maximum that leaves calls over may leave them to very many states.
    if let Some(tagged) = tagged(part, system, budget)? {
        return Ok(Some(tagged));
    }
    let widest = (0..system.functions()).map(|function| system.arity(function)).max();
    let kind = MeasureKind::Multiset { base: widest.unwrap_or(0) + 1 };
    Ok(of_best_class(part, &descent::multiset(&reversed), kind).or(maximum))
}

/// The measure over the class that cuts the most calls, and then the leftmost.
fn of_best_class(part: &Part, descent: &Descent, kind: MeasureKind) -> Option<Measure> {
    let mut counts = vec![0; part.classes];
    for &(_, class) in &descent.cuts {
        counts[class] += 1;
    }
    let classes = (0..part.classes).rev().filter(|&class| counts[class] > 0);
    let class = classes.max_by_key(|&class| counts[class])?;
    let member = |p: usize| descent.held[p] && part.class[p] as usize == class;
    let sets = (0..part.functions()).map(|f| (kind.clone(), part.positions(f, member).into()));
    let mut cuts = smallvec![false; part.links.len()];
    for &(link, own) in &descent.cuts {
        cuts[link] |= own == class;
    }
    Some(Measure { sets: sets.collect(), cuts })
}

/// A tagged maximum, which cuts every call.
fn tagged(part: &Part, system: &CallSystem, budget: &mut Budget) -> Result<Option<Measure>, Spent> {
    let Some(found) = tags(system, budget)? else { return Ok(None) };
    let set = |(function, own): (usize, &Vec<Option<usize>>)| {
        let live = part.positions(function, |p| part.class[p] != NO_CLASS);
        let measured = live.into_iter().zip(own).filter_map(|(at, tag)| Some((at, (*tag)?)));
        let (positions, tags): (Positions, Vec<usize>) = measured.unzip();
        (MeasureKind::Tagged { scale: found.scale, tags }, positions)
    };
    let sets = found.of.iter().enumerate().map(set).collect();
    Ok(Some(Measure { sets, cuts: smallvec![true; part.links.len()] }))
}

/// One parameter for each function: the choice that cuts the most calls, and then the leftmost.
///
/// Finding one is NP-hard, so each parameter of the first function gets only work linear in the
/// calls and their arities. Nothing is lost but plainness.
pub fn one_parameter(system: &CallSystem, functions: &[usize], calls: &[usize]) -> Option<Measure> {
    let local = |function| functions.partition_point(|&f| f < function);
    let call = |index: usize| &system.calls()[calls[index]];
    let ends: SmallVec<[_; 8]> =
        (0..calls.len()).map(|c| (local(call(c).source), local(call(c).target))).collect();
    let arc = |c: usize, chosen: &[usize]| call(c).graph.arc(chosen[ends[c].0], chosen[ends[c].1]);

    // Each function comes after one that calls it, and checks its calls with those before it.
    let out = Groups::new(functions.len(), ends.iter().map(|&(source, _)| source));
    let mut order: SmallVec<[usize; 4]> = smallvec![0];
    let mut rank: SmallVec<[usize; 4]> = smallvec![0; functions.len()];
    for at in 0..functions.len() {
        for target in out.of(order[at]).map(|c| ends[c].1) {
            if target != 0 && rank[target] == 0 {
                rank[target] = order.len();
                order.push(target);
            }
        }
    }
    let checks = Groups::new(functions.len(), ends.iter().map(|&(s, t)| rank[s].max(rank[t])));

    let steps = |c: usize| 4 * (call(c).graph.arities().0 + call(c).graph.arities().1);
    let allowance = 256 + (0..calls.len()).map(steps).sum::<usize>();
    let mut chosen: SmallVec<[usize; 4]> = smallvec![0; functions.len()];
    let mut at = 0;
    let mut most = 0;
    let mut best = chosen.clone();
    let mut work = 0;
    while most < calls.len() {
        if at == 0 {
            work = allowance;
        }
        let function = order[at];
        if work == 0 || chosen[function] == system.arity(functions[function]) {
            chosen[function] = 0;
            let Some(before) = at.checked_sub(1) else { break };
            at = before;
        } else {
            let passed = checks.of(at).take_while(|&c| arc(c, &chosen).is_some()).count();
            work = work.saturating_sub(passed + 1);
            if passed == checks.of(at).len() {
                if at + 1 < order.len() {
                    at += 1;
                    continue;
                }
                work = work.saturating_sub(calls.len());
                let cut =
                    (0..calls.len()).filter(|&c| arc(c, &chosen) == Some(Arc::Strict)).count();
                if cut > most {
                    (most, best) = (cut, chosen.clone());
                }
            }
        }
        chosen[order[at]] += 1;
    }
    (most > 0).then(|| Measure {
        sets: best.iter().map(|&parameter| (MeasureKind::Sum, smallvec![parameter])).collect(),
        cuts: (0..calls.len()).map(|c| arc(c, &best) == Some(Arc::Strict)).collect(),
    })
}
