//! Looping inputs: that they are found, that they do loop, and how they read.

use std::collections::BTreeSet;

use support::corpus;
use support::programs::arbitrary::Generator;
use unravel_lang::eval::{Limits, evaluate};
use unravel_lang::text::Source;
use unravel_lang::{add_expression, load};

use super::{Witness, find};
use crate::analysis::call_graph::CallGraph;

/// The witnesses of all the recursive components, each checked to exhaust the evaluator.
fn witnesses(text: &str) -> Vec<Witness> {
    let mut program = load(&Source::new("test.rec", text)).unwrap().program;
    let graph = CallGraph::new(&program, program.own_functions());
    let recursive = graph.all().filter(|(_, recursive)| *recursive);
    // A local function can only be reached from the function that it is written in.
    let with_parents = |functions: &[_]| {
        let parents = functions.iter().map(|&id| program.outermost(id));
        Vec::from_iter(functions.iter().copied().chain(parents).collect::<BTreeSet<_>>())
    };
    let found: Vec<Witness> =
        recursive.filter_map(|(it, _)| find(&program, &with_parents(&it), &[])).collect();
    for witness in &found {
        let limits = Limits { steps: Some(20_000), memory_bytes: 16 << 20 };
        let entry = add_expression(&mut program, &Source::new("witness", &witness.expression));
        let outcome = evaluate(&program, entry.unwrap(), limits);
        assert!(outcome.is_err(), "{witness:?} gives {outcome:?} in\n{text}");
    }
    found
}

#[test]
fn witnesses_show_the_calls_that_repeat() {
    insta::glob!("cases/*.rec", |path| {
        let text = std::fs::read_to_string(path).unwrap();
        let show = |it: &Witness| format!("{}\n  {}\n", it.expression, it.repeats.join("\n  "));
        let shown: String = witnesses(&text).iter().map(show).collect();
        assert!(!shown.is_empty());
        insta::assert_snapshot!(format!("{text}\n{shown}"));
    });
}

#[test]
fn an_input_that_does_not_exist_or_cannot_be_written_is_no_witness() {
    assert_eq!(witnesses("data S = More S\nf : S -> Nat\nf s = f s"), []);
    assert_eq!(witnesses("data T a = T (T (a, a))\nf : T Nat -> Nat\nf t = f t"), []);
    assert_eq!(witnesses("data M = Nothing | Just\nf : Maybe a -> Nat\nf m = f m"), []);
}

#[test]
fn a_loop_in_the_function_that_is_passed_is_no_witness() {
    assert_eq!(
        witnesses("f : (a -> a) -> Nat -> a -> a\nf _ 0 x = x\nf g (Suc n) x = f g n (g x)"),
        []
    );
}

#[test]
fn every_witness_of_a_random_program_loops() {
    let mut generator = Generator::new(2);
    let found: usize = (0..300).map(|_| witnesses(&generator.program()).len()).sum();
    assert!(found > 200, "only {found} witnesses");
}

#[test]
fn each_looping_program_of_the_corpus_has_a_witness() {
    for (path, text) in corpus::LOOPING.map(corpus::programs).concat() {
        assert!(!witnesses(&text).is_empty(), "{}", path.display());
    }
}

#[test]
#[ignore = "needs the outside data"]
fn each_termination_problem_that_is_known_to_loop_has_a_witness() {
    assert!(corpus::is_there());
    for problem in corpus::problems().iter().filter(|problem| problem.has_witness) {
        assert!(!witnesses(&problem.text).is_empty(), "{:?}", problem.path);
    }
}

#[test]
fn no_terminating_program_of_the_corpus_has_a_witness() {
    for (path, text) in corpus::TERMINATING.map(corpus::programs).concat() {
        assert_eq!(witnesses(&text), [], "{}", path.display());
    }
}
