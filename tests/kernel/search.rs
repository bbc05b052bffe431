//! Looks for a core program that the kernel accepts, and that then goes wrong.
//!
//! A file grows by one random definition or group at a time. What the kernel refuses is dropped, so
//! that the later tries build on accepted code. Each accepted constant is run twice: by the
//! interpreter here, which checks every claim, and by `run`, which must print the same value.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};
use support::effort;
use unravel::{Options, Source};

use crate::choices::Choices;
use crate::items::Generator;
use crate::semantics::{Failure, Interpreter, MOST_STEPS};
use crate::syntax::{DATA, Definition, KNOT, text};

/// How many programs got each answer: a code, `accepted`, `run`, or `too large` to run.
type Tally = BTreeMap<&'static str, usize>;

fn run_both(definitions: &[Definition], file: &Source) -> Result<&'static str, String> {
    let id = definitions.len() - 1;
    let ty = &definitions[id].contract.result;
    let expected = match Interpreter::constant(definitions, id).and_then(|value| value.show(ty)) {
        Ok(value) => value,
        Err(Failure::TooLarge) => return Ok("too large"),
        Err(failure) => return Err(format!("f{id}: {failure:?}")),
    };
    let mut options = Options::default();
    options.steps = Some(MOST_STEPS as u64);
    let expression = Source::new("expression", format!("f{id}"));
    match std::panic::catch_unwind(|| unravel::run(file, &expression, &options)) {
        Ok(Ok(value)) if value == expected => Ok("run"),
        Ok(other) => Err(format!("f{id} is {expected}, but `run` gives {other:?}")),
        Err(_) => Err(format!("`run` panics on f{id}")),
    }
}

fn grow(features: u16, tries: &[Vec<u8>], tally: &mut Tally) -> Result<(), String> {
    let has_knot = features >> 10 == 0b11_1111;
    let mut accepted = [DATA, if has_knot { KNOT } else { "" }].concat();
    let mut definitions = Vec::new();
    for bytes in tries {
        let first = definitions.len();
        let choices = Choices::new(bytes, features);
        Generator {
            choices,
            definitions: &mut definitions,
            current: 0,
            scope: Vec::new(),
            has_knot,
        }
        .item();
        let grown = accepted.clone() + &text(&definitions, first);
        let format = if grown.contains('`') { 2 } else { 1 };
        let file = Source::new("test.ind", format!("core {format}\n{grown}"));
        if let Err(refusal) = unravel::verify(&file) {
            *tally.entry(refusal.code()).or_default() += 1;
            definitions.truncate(first);
            continue;
        }
        accepted = grown;
        let contract = &definitions[definitions.len() - 1].contract;
        let answer = match contract.params.is_empty() && contract.requires.is_empty() {
            true => {
                run_both(&definitions, &file).map_err(|why| format!("{why}\n{}", file.text()))?
            }
            false => "accepted",
        };
        *tally.entry(answer).or_default() += 1;
    }
    Ok(())
}

fn search(files: usize) -> Tally {
    let config = Config {
        cases: files as u32,
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let tally = RefCell::new(Tally::new());
    let found_after = RefCell::new(None);
    let strategy = (any::<u16>(), vec(vec(any::<u8>(), 0..600), 0..20));
    let outcome = runner.run(&strategy, |(features, tries)| {
        let tally = &mut *tally.borrow_mut();
        grow(features, &tries, tally).map_err(|why| {
            let programs: usize = tally.values().sum::<usize>() + 1;
            found_after.borrow_mut().get_or_insert(programs);
            TestCaseError::fail(why)
        })
    });
    match outcome {
        Ok(()) => tally.into_inner(),
        Err(TestError::Fail(why, _) | TestError::Abort(why)) => {
            panic!("after {:?} programs, {why}", found_after.into_inner())
        }
    }
}

#[test]
fn whatever_the_kernel_accepts_gives_a_value_of_its_type() {
    // The interpreter recurses as deeply as the program does.
    let thread = std::thread::Builder::new().stack_size(1 << 28);
    let tally = thread.spawn(|| search(effort(500))).unwrap().join().unwrap();
    println!("{tally:?}");
    // A search that the reader stops, or that never gets near some rule, would find nothing.
    assert!(tally.keys().all(|answer| !answer.starts_with(['E', 'L'])), "{tally:?}");
    assert!(tally.get("too large").unwrap_or(&0) * 100 < tally["run"], "{tally:?}");
    for answer in ["run", "K101", "K102", "K103", "K104", "K106", "K107", "K108", "K109"] {
        assert!(tally.contains_key(answer), "{answer} is not in {tally:?}");
    }
}
