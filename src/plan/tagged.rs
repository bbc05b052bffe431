//! A maximum that goes down with every call, once each parameter has a tag to break ties.
//!
//! Take `f x y` that calls `f y (x - 1)`. The larger of `x` and `y` need not shrink in one call, since
//! `y` only moves. But it moves to a place where it is next made smaller. So give `y` the tag 1 and
//! `x` the tag 0: the larger of `2 * x` and `2 * y + 1` shrinks every time. That is one induction,
//! where the annotations need a state for each way in which the parameters can be under way.

use crate::call_system::{Arc, CallSystem};
use crate::size_change::{Budget, Spent};

pub struct Tags {
    /// Greater than every tag.
    pub scale: usize,
    /// For each function, the tag of each parameter that is measured.
    pub of: Vec<Vec<Option<usize>>>,
}

/// For each function and parameter, how many calls in a row can pass a value on to it without
/// making it smaller. With `None` there is no such number, and the parameter is not measured.
type Delays = Vec<Vec<Option<usize>>>;

/// The tags for a strongly connected system, if there are any that work.
pub fn tags(system: &CallSystem, budget: &mut Budget) -> Result<Option<Tags>, Spent> {
    let arities = || (0..system.functions()).map(|function| system.arity(function));
    let mut delays: Delays = arities().map(|arity| vec![Some(0); arity]).collect();
    // A longer delay passes some parameter twice, and so can grow for ever.
    let longest: usize = arities().sum();
    while lengthen(system, &mut delays, longest, budget)? {}
    if delays.iter().any(|own| own.iter().all(Option::is_none)) {
        return Ok(None);
    }
    let most = delays.iter().flatten().flatten().copied().max().unwrap_or(0);
    for delay in delays.iter_mut().flatten().flatten() {
        *delay = most - *delay;
    }
    Ok(Some(Tags { scale: most + 1, of: delays }))
}

/// Follows each call once, and says whether any delay changed.
fn lengthen(
    system: &CallSystem,
    delays: &mut Delays,
    longest: usize,
    budget: &mut Budget,
) -> Result<bool, Spent> {
    let mut changed = false;
    for call in system.calls() {
        let mut shortest = vec![usize::MAX; system.arity(call.target)];
        for (from, to, arc) in call.graph.arcs() {
            budget.spend(8)?;
            if let Some(delay) = delays[call.source][from] {
                shortest[to] = shortest[to].min(if arc == Arc::Strict { 0 } else { delay + 1 });
            }
        }
        for (delay, through_call) in delays[call.target].iter_mut().zip(shortest) {
            if delay.is_some_and(|known| known < through_call) {
                *delay = Some(through_call).filter(|&longer| longer <= longest);
                changed = true;
            }
        }
    }
    Ok(changed)
}
