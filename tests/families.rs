//! The benchmark's families, whose verdicts are known by construction.

#[path = "../benches/decision/families.rs"]
mod families;

use unravel::plan::{Method, plan};
use unravel::size_change::{CallSystem, DEFAULT_BUDGET, Decision, decide, terminates};

use families::FAMILIES;

fn family(name: &str, n: usize, broken: bool) -> CallSystem {
    (FAMILIES.iter().find(|family| family.name == name).unwrap().build)(n, broken)
}

/// Whether the calls form a cycle, no power of which has a strict arc from a parameter to itself.
fn is_bad(system: &CallSystem, cycle: &[usize]) -> bool {
    let calls = cycle.iter().map(|&call| &system.calls()[call]);
    let graph = calls.clone().map(|call| call.graph.clone()).reduce(|a, b| a.compose(&b)).unwrap();
    let powers = std::iter::successors(Some(graph.clone()), |power| Some(power.compose(&graph)));
    let strict = unravel::size_change::Arc::Strict;
    calls.clone().zip(calls.cycle().skip(1)).all(|(a, b)| a.target == b.source)
        && (powers.take(graph.arities().0))
            .all(|power| power.arcs().all(|(i, j, arc)| i != j || arc != strict))
}

#[test]
fn each_family_is_sound_and_has_a_plan_until_it_is_broken() {
    for family in &FAMILIES {
        for n in 2..=family.sizes[0] {
            let (sound, broken) = ((family.build)(n, false), (family.build)(n, true));
            assert_eq!(decide(&sound, DEFAULT_BUDGET), Decision::Terminates, "{} {n}", family.name);
            assert!(plan(&sound, Method::Auto, DEFAULT_BUDGET).is_ok(), "{} {n}", family.name);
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

/// These are too wide for the textbook closure. A plan is found by the annotations alone, and most
/// of the verdicts by a closure.
#[test]
fn on_random_systems_the_verdict_agrees_with_the_papers_method() {
    let (mut random, mut sound) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..100 {
        let system = families::random(6, 22, &mut random);
        match decide(&system, DEFAULT_BUDGET) {
            Decision::Fails { cycle } => assert!(is_bad(&system, &cycle)),
            decision => {
                assert_eq!(decision, Decision::Terminates);
                assert!(plan(&system, Method::Paper, DEFAULT_BUDGET).is_ok());
                sound += 1;
            }
        }
    }
    assert!((10..90).contains(&sound), "{sound}");
}
