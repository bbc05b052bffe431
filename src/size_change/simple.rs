//! Verdicts that can be read off the graphs as they stand, at almost no cost.
//!
//! They cover nearly every system that comes from a program: one function with a lexicographic
//! order or a single call, and a function that gets back to itself with nothing smaller.

use smallvec::{SmallVec, smallvec};

use crate::call_system::{Arc, Call, CallSystem};

/// Whether the system is one function that plainly terminates.
pub fn terminates(system: &CallSystem) -> bool {
    system.functions() == 1
        && match system.calls() {
            [only] => only.graph.descends(),
            calls => system.arity(0) <= 64 && is_lexicographic(calls, system.arity(0)),
        }
}

fn is_lexicographic(calls: &[Call], arity: usize) -> bool {
    let calls = calls.iter().map(|call| {
        let with = |least| {
            (0..arity).fold(0, |set, p| set | u64::from(call.graph.arc(p, p) >= least) << p)
        };
        (with(Some(Arc::NonStrict)), with(Some(Arc::Strict)))
    });
    let mut calls: SmallVec<[(u64, u64); 16]> = calls.collect();
    loop {
        let count = calls.len();
        let kept = calls.iter().fold(u64::MAX, |all, call| all & call.0);
        calls.retain(|(_, smaller)| *smaller & kept == 0);
        if calls.len() == count {
            return count == 0;
        }
    }
}

/// A cycle of one or two calls with no strict arc. It can miss one of two.
pub fn flat_cycle(system: &CallSystem) -> Option<Vec<usize>> {
    let calls = system.calls();
    // For each function, one more than the number of its latest flat call.
    let mut latest: SmallVec<[usize; 8]> = smallvec![0; system.functions()];
    for (index, call) in calls.iter().enumerate().filter(|(_, call)| call.graph.is_flat()) {
        latest[call.source] = index + 1;
        match latest[call.target].checked_sub(1) {
            Some(back) if back == index => return Some(vec![index]),
            Some(back) if calls[back].target == call.source => return Some(vec![back, index]),
            _ => {}
        }
    }
    None
}

/// A call that is a bad cycle by itself.
pub fn bad_call(system: &CallSystem) -> Option<usize> {
    system.calls().iter().position(|call| call.source == call.target && !call.graph.descends())
}
