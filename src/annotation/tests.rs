//! The fast step against the paper's definition, and the states against the textbook closure.

use std::collections::BTreeSet;

use super::state::State;
use super::*;
use crate::call_system::{Arc, Call, CallSystem, oracle};

fn explored(system: &CallSystem, roots: usize) -> StateGraph<'_> {
    let mut graph = StateGraph::new(system);
    for root in 0..roots {
        assert!(graph.explore(root, 1_000_000).is_some());
    }
    graph
}

/// The new stacks, the names that are reset, and the stacks after that, by the paper's words.
fn by_the_paper(state: &State, call: &Call) -> (Vec<Vec<usize>>, Vec<usize>, Vec<Vec<usize>>) {
    let old = state.stacks();
    let arity = call.graph.arities().1;
    let older = |a: BTreeSet<usize>, b: BTreeSet<usize>| {
        let oldest = a.symmetric_difference(&b).next();
        if oldest.is_some_and(|name| b.contains(name)) { b } else { a }
    };
    let choose = |j: usize| {
        let fresh = state.names() + j;
        let candidates = call.graph.arcs().filter(|arc| arc.1 == j).map(|(i, _, arc)| {
            old[i].iter().copied().chain((arc == Arc::Strict).then_some(fresh)).collect()
        });
        candidates.reduce(older).map_or(vec![fresh], Vec::from_iter)
    };
    let before: Vec<Vec<usize>> = (0..arity).map(choose).collect();
    let names: BTreeSet<usize> = before.iter().flatten().copied().collect();
    let covers = |a, b| a < b && before.iter().all(|s| !s.contains(a) || s.contains(b));
    let reset: Vec<_> = names.iter().filter(|a| names.iter().any(|b| covers(*a, b))).collect();
    let mut after = before.clone();
    for name in reset.iter().rev() {
        for stack in &mut after {
            stack.truncate(stack.iter().position(|n| n == *name).map_or(usize::MAX, |at| at + 1));
        }
    }
    (before.clone(), reset.into_iter().copied().collect(), after)
}

#[test]
fn each_step_is_the_papers() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..1500 {
        let system = oracle::random_system(&mut random);
        let graph = explored(&system, 1);
        for source in 0..graph.states().min(30) {
            let state = graph.state(source);
            for edge in graph.edges(source) {
                let call = &system.calls()[edge.call()];
                let step = step(&state, call);
                let renamed =
                    |stack: Vec<usize>| stack.iter().map(|&n| step.survivors[n]).collect();
                let after = step.target.stacks().into_iter().map(renamed).collect();
                let reset = step.covers.iter().map(|&(name, _)| name).collect();
                assert_eq!((step.before.clone(), reset, after), by_the_paper(&state, call));
                assert_eq!(step.target, graph.state(edge.target()));
                assert_eq!((step.kept, step.reset.first().copied()), (edge.kept(), edge.reset()));
            }
        }
    }
}

#[test]
fn the_states_nest_exactly_when_the_system_terminates() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let system = oracle::random_system(&mut random);
        match Nesting::or_knot(&explored(&system, system.functions())) {
            Ok(_) => assert!(oracle::terminates(&system), "{system:?}"),
            Err(knot) => assert!(oracle::is_bad(&system, &knot.cycle), "{system:?}"),
        }
    }
}

#[test]
fn the_distance_has_the_states_of_the_papers_figure() {
    let system = oracle::system(&[2], &["0 0 0>0 0>1", "0 0 0>0 1>1", "0 0 1>0 1>1"]);
    let graph = explored(&system, 1);
    let stacks: Vec<_> = (0..graph.states()).map(|state| graph.state(state).stacks()).collect();
    assert_eq!(stacks, [[vec![0], vec![1]], [vec![0, 1], vec![0, 2]], [vec![0], vec![0]]]);
}

#[test]
fn a_search_that_passed_its_limit_can_go_on() {
    let system = oracle::system(&[4], &["0 0 0>1 1=0 2=2 3=3", "0 0 0>1 1=2 2=3 3=0"]);
    let mut graph = StateGraph::new(&system);
    assert_eq!(graph.explore(0, 23), None);
    assert_eq!((graph.explore(0, 24), graph.states()), (Some(0), 24));
}

#[test]
fn a_state_can_have_more_names_than_a_byte_counts() {
    let mut system = oracle::with_functions([300]);
    oracle::add(&mut system, 0, 0, (0..300).map(|i| (i, (i + 1) % 300, i == 0)));
    let graph = explored(&system, 1);
    assert_eq!((graph.states(), graph.state(1).stacks()[0].clone()), (300, vec![299]));
    assert!(Nesting::new(&graph).is_some());
}
