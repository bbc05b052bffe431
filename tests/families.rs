//! The benchmark's families, whose verdicts are known by construction.

#[path = "../benches/decision/families.rs"]
mod families;

use unravel::size_change::{
    Arc, CallSystem, DEFAULT_BUDGET, Decision, SizeChangeGraph, decide, terminates,
};

use families::FAMILIES;

fn family(name: &str, n: usize, broken: bool) -> CallSystem {
    (FAMILIES.iter().find(|family| family.name == name).unwrap().build)(n, broken)
}

/// Whether the calls form a cycle, no power of which has a strict arc from a parameter to itself.
fn is_bad(system: &CallSystem, cycle: &[usize]) -> bool {
    let calls = cycle.iter().map(|&call| &system.calls()[call]);
    let graph = calls.clone().map(|call| call.graph.clone()).reduce(|a, b| a.compose(&b)).unwrap();
    let powers = std::iter::successors(Some(graph.clone()), |power| Some(power.compose(&graph)));
    calls.clone().zip(calls.cycle().skip(1)).all(|(a, b)| a.target == b.source)
        && (powers.take(graph.arities().0))
            .all(|power| power.arcs().all(|(i, j, arc)| i != j || arc != Arc::Strict))
}

#[test]
fn each_family_is_sound_until_it_is_broken() {
    for family in &FAMILIES {
        for n in 2..=family.sizes[0] + 2 {
            let (sound, broken) = ((family.build)(n, false), (family.build)(n, true));
            assert_eq!(decide(&sound, DEFAULT_BUDGET), Decision::Terminates, "{} {n}", family.name);
            let Decision::Fails { cycle } = decide(&broken, DEFAULT_BUDGET) else {
                panic!("{} {n} passes when broken", family.name)
            };
            assert!(is_bad(&broken, &cycle), "{} {n}", family.name);
        }
    }
}

#[test]
fn the_shortcuts_decide_wide_systems_on_a_small_budget() {
    for name in ["perm", "max", "min", "multiset", "lex", "dense", "starrot", "window"] {
        assert_eq!(terminates(&family(name, 64, false), 10_000_000), Some(true), "{name}");
    }
}

#[test]
fn a_cycle_is_bad_even_where_the_shortest_is_out_of_reach() {
    for (name, n) in [("multiset", 12), ("window", 8), ("perm", 64), ("max", 64), ("min", 64)] {
        let system = family(name, n, true);
        let Decision::Fails { cycle } = decide(&system, 100_000_000) else { panic!("{name}") };
        assert!(is_bad(&system, &cycle), "{name}");
    }
}

#[test]
fn a_system_that_is_too_hard_runs_out_of_budget() {
    let decision = decide(&family("forked", 40, false), 50_000_000);
    assert_eq!(decision, Decision::OutOfBudget { functions: vec![0, 1, 2] });
}

/// These are too wide for the textbook closure. Backwards they have the same verdict, though the
/// methods get there by other graphs and states.
#[test]
fn a_wide_random_system_has_the_verdict_of_its_reverse() {
    let (mut random, mut sound) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..200 {
        let (system, mut reverse) = (families::random(9, 22, &mut random), CallSystem::new());
        for function in 0..system.functions() {
            reverse.add_function(system.arity(function));
        }
        for call in system.calls() {
            let mut graph = SizeChangeGraph::new(9, 9);
            for (i, j, arc) in call.graph.arcs() {
                graph.add(j, i, arc);
            }
            reverse.add_call(call.target, call.source, graph);
        }
        match [&system, &reverse].map(|system| decide(system, DEFAULT_BUDGET)) {
            [Decision::Terminates, Decision::Terminates] => sound += 1,
            [Decision::Fails { cycle }, Decision::Fails { cycle: back }] => {
                assert!(is_bad(&system, &cycle) && is_bad(&reverse, &back));
                assert_eq!(cycle.len(), back.len());
            }
            decisions => panic!("{decisions:?} for {system:?}"),
        }
    }
    assert!((20..180).contains(&sound), "{sound}");
}
