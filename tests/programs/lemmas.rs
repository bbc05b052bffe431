//! Random lemmas over random functions: what holds passes tests, and a counterexample is one.

use fastrand::Rng;
use support::effort;
use unravel::{Options, Source, Verdict};

use crate::{check, compile, value};

fn pick(random: &mut Rng, options: &[&str]) -> String {
    options[random.usize(..options.len())].to_owned()
}

/// A function from lists to lists, and one from lists to numbers.
fn functions(random: &mut Rng) -> String {
    let step = pick(
        random,
        &[
            "x :: f xs",
            "f xs ++ [x]",
            "if x < 2 then f xs else x :: f xs",
            "x :: x :: f xs",
            "Suc x :: f xs",
        ],
    );
    let count =
        pick(random, &["1 + g xs", "x + g xs", "max x (g xs)", "(if x == 1 then 1 else 0) + g xs"]);
    format!(
        "f : List Nat -> List Nat\nf [] = []\nf (x :: xs) = {step}\n\
         g : List Nat -> Nat\ng [] = 0\ng (x :: xs) = {count}\n"
    )
}

fn list(random: &mut Rng, depth: usize) -> String {
    match random.usize(..if depth == 0 { 1 } else { 5 }) {
        0 => pick(random, &["xs", "xs", "ys"]),
        1 | 2 => format!("(f {})", list(random, depth - 1)),
        3 => format!("(n :: {})", list(random, depth - 1)),
        _ => format!("({} ++ {})", list(random, depth - 1), list(random, depth - 1)),
    }
}

fn claim(random: &mut Rng) -> String {
    let number =
        |random: &mut Rng| format!("{} {}", pick(random, &["g", "g", "length"]), list(random, 2));
    let comparison = |random: &mut Rng| {
        format!("{} {} {}", number(random), pick(random, &["<=", "<=", "==", "<"]), number(random))
    };
    match random.usize(..5) {
        0 => format!("{} == {}", list(random, 2), list(random, 2)),
        1 => format!("{} ==> {}", comparison(random), comparison(random)),
        _ => comparison(random),
    }
}

#[test]
fn a_lemma_that_holds_passes_tests_and_a_counterexample_gives_false() {
    let (mut held, mut refuted) = (0, 0);
    for seed in 0..effort(200) {
        let random = &mut Rng::with_seed(seed as u64);
        let (functions, claim) = (functions(random), claim(random));
        let text =
            format!("{functions}lemma it (n : Nat) (xs : List Nat) (ys : List Nat) -> {claim}\n");
        let plain =
            format!("{functions}it : Nat -> List Nat -> List Nat -> Bool\nit n xs ys = {claim}\n");
        let run = |expression: &str| {
            value(&Source::new("test.rec", &plain), expression, 1_000_000).unwrap()
        };
        let report = check(&text);
        assert!(report.diagnostics.iter().all(|it| it.code().starts_with("T01")), "{text}");
        let lemma = &report.lemmas[0];
        if let Some(values) = &lemma.counterexample {
            assert_eq!(run(&format!("it ({})", values.join(") ("))), "False", "{text}");
            refuted += 1;
        } else if lemma.verdict == Verdict::Holds {
            let mut numbers =
                || (0..random.usize(..7)).map(|_| random.usize(..5)).collect::<Vec<_>>();
            let tests: Vec<String> =
                (0..100).map(|n| format!("it {} {:?} {:?}", n % 5, numbers(), numbers())).collect();
            assert_eq!(run(&format!("filter not [{}]", tests.join(", "))), "[]", "{text}");
            assert!(unravel::verify(&compile(&text, &Options::default())).is_ok());
            held += 1;
        }
    }
    assert!(held >= 5 && refuted >= 50, "{held} hold, and {refuted} are false");
}

#[test]
fn an_expression_that_breaks_a_precondition_is_not_run() {
    let source = Source::new("test.rec", include_str!("terminates/precondition.rec"));
    let run = |text| unravel::run(&source, &Source::new("expression", text), &Options::default());
    assert_eq!(run("upTo 1 3").unwrap(), "[1, 2]");
    for text in ["upTo 3 1", "map (upTo 3) [4]"] {
        let error = run(text).unwrap_err();
        assert!(error.in_expression);
        assert_eq!(error.diagnostics[0].code(), "T012");
    }
}

#[test]
fn part_of_a_refused_file_compiles() {
    let source = Source::new("test.rec", include_str!("unproved/wrong_hints.rec"));
    let mut options = Options::default();
    assert!(unravel::compile(&source, &options).is_err());
    options.functions = vec!["triangle".into()];
    let core = unravel::compile(&source, &options).unwrap().text;
    assert!(core.starts_with("core 1") && core.contains("triangle") && !core.contains("upTo"));
    options.functions = vec!["appendCommutes".into()];
    assert_eq!(unravel::compile(&source, &options).unwrap_err()[0].code(), "T010");
}
