//! Each shortcut and each method against the textbook closure, on seeded random systems.

use fastrand::Rng;

use super::closure::{Closure, Order, Progress};
use super::part::Part;
use super::*;
use crate::call_system::oracle;

fn systems(seed: u64, count: usize) -> impl Iterator<Item = CallSystem> {
    let mut random = Rng::with_seed(seed);
    (0..support::effort(count)).map(move |_| oracle::random_system(&mut random))
}

fn whole(system: &CallSystem) -> Part {
    let functions = 0..system.functions();
    let calls = 0..system.calls().len();
    Part::new(system, &Vec::from_iter(functions), &Vec::from_iter(calls))
}

#[test]
fn the_verdict_is_the_textbooks_and_the_cycle_is_bad_and_shortest() {
    let mut verdicts = [0, 0];
    for system in systems(1, 8000) {
        let expected = oracle::terminates(&system);
        assert_eq!(terminates(&system, DEFAULT_BUDGET), Some(expected), "{system:?}");
        match decide(&system, DEFAULT_BUDGET) {
            Decision::Fails { cycle } => {
                assert!(oracle::is_bad(&system, &cycle), "{system:?}");
                assert_eq!(Some(cycle.len()), oracle::shortest_bad_cycle(&system), "{system:?}");
            }
            decision => assert!(expected && decision == Decision::Terminates, "{system:?}"),
        }
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

/// The textbook test, on the cycles that start with one call. It looks at the shortest few
/// hundred paths, which for most of the random systems are all.
fn lies_on_a_bad_cycle(system: &CallSystem, call: usize) -> bool {
    let own = &system.calls()[call];
    let mut paths = indexmap::IndexSet::from([(own.target, own.graph.clone())]);
    for next in 0..200 {
        let Some((end, graph)) = paths.get_index(next).cloned() else { break };
        if end == own.source && !oracle::some_power_descends(&graph) {
            return true;
        }
        let onward = system.calls().iter().filter(|call| call.source == end);
        paths.extend(onward.map(|call| (call.target, graph.compose(&call.graph))));
    }
    false
}

#[test]
fn no_call_that_a_shortcut_cuts_lies_on_a_bad_cycle() {
    let mut counts = [0; 3];
    for system in systems(2, 4000) {
        for mut part in whole(&system).split() {
            part.prune();
            let budget = &mut Budget::new(DEFAULT_BUDGET);
            let found = [
                descent::anchors(&part, budget).unwrap(),
                descent::sum(&part, budget).unwrap().cuts,
                descent::minimum(&part.reversed()).cuts,
            ];
            for (count, cuts) in counts.iter_mut().zip(&found) {
                *count += cuts.len();
            }
            let links: std::collections::BTreeSet<_> =
                found.iter().flatten().map(|c| c.0).collect();
            for link in links {
                assert!(!lies_on_a_bad_cycle(&system, part.links[link].route), "{system:?}");
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn the_closure_alone_is_exact_in_either_order_and_in_short_turns() {
    for system in systems(3, 3000) {
        let expected = oracle::terminates(&system);
        let lengths = vec![1; system.calls().len()];
        for order in [Order::Shortest, Order::Weakest] {
            let mut closure = Closure::new(&system, &lengths, order, usize::MAX);
            loop {
                match closure.run(&mut Budget::new(DEFAULT_BUDGET), DEFAULT_BUDGET - 500).unwrap() {
                    Progress::Open => continue,
                    Progress::Done => assert!(expected, "{system:?}"),
                    Progress::Bad(cycle) => assert!(oracle::is_bad(&system, &cycle), "{system:?}"),
                }
                break;
            }
        }
    }
}

#[test]
fn no_budget_gives_a_wrong_verdict() {
    let mut random = Rng::with_seed(4);
    let mut spent = 0;
    for system in systems(4, 10_000) {
        match decide(&system, random.u64(..40_000) >> random.u8(..6)) {
            Decision::Terminates => assert!(oracle::terminates(&system), "{system:?}"),
            Decision::Fails { cycle } => assert!(oracle::is_bad(&system, &cycle), "{system:?}"),
            Decision::OutOfBudget { .. } => spent += 1,
        }
    }
    assert!(spent > 500, "{spent}");
}

#[test]
fn running_out_of_budget_names_the_component() {
    let calls = ["0 1 0=0", "1 2 0>1 1=0", "2 1 0=0 1=1", "2 3 0>0"];
    let system = oracle::system(&[1, 2, 2, 1], &calls);
    assert_eq!(decide(&system, 0), Decision::OutOfBudget { functions: vec![1, 2] });
    assert_eq!(terminates(&system, 0), None);
}

#[test]
fn a_system_without_cycles_terminates() {
    assert_eq!(decide(&CallSystem::new(), 0), Decision::Terminates);
    assert_eq!(decide(&oracle::system(&[0, 0], &["0 1"]), 0), Decision::Terminates);
}

/// Many functions with few calls each, which is where contraction does the most.
#[test]
fn long_paths_keep_their_verdict_and_their_shortest_cycle() {
    let mut random = Rng::with_seed(5);
    for small in systems(5, 1500) {
        let mut system = oracle::with_functions((0..small.functions()).map(|f| small.arity(f)));
        for call in small.calls() {
            let mut from = call.source;
            let mut graph = call.graph.clone();
            let arity = small.arity(call.target);
            for _ in 0..random.usize(..3) {
                let relay = system.add_function(arity);
                system.add_call(from, relay, graph);
                (from, graph) = (relay, SizeChangeGraph::new(arity, arity));
                for p in 0..arity {
                    graph.add(p, p, Arc::new(random.u8(..20) == 0));
                }
            }
            system.add_call(from, call.target, graph);
        }
        let found = match decide(&system, DEFAULT_BUDGET) {
            Decision::Fails { cycle } => Some((cycle.len(), oracle::is_bad(&system, &cycle))),
            Decision::Terminates => None,
            spent => panic!("{spent:?}"),
        };
        assert_eq!(found, oracle::shortest_bad_cycle(&system).map(|n| (n, true)), "{system:?}");
    }
}
