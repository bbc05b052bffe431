//! Seeded random programs: what is accepted compiles, passes the kernel when read back, and
//! computes what its source does; what is said to loop does.

use fastrand::Rng;
use support::effort;
use support::programs::{guarded, sugared};
use unravel::size_change::{Arc, CallSystem, DEFAULT_BUDGET, Decision, SizeChangeGraph, decide};
use unravel::{Method, Options, Source, Verdict};

use crate::{check, compile, value};

const STEPS: u64 = 200_000;

fn assert_same_values(text: &str, samples: &[String], method: Method) {
    let mut options = Options::default();
    options.method = method;
    let all = format!("({})", samples.join(", "));
    let source = value(&Source::new("test.rec", text), &all, 100 * STEPS);
    assert!(source.is_some(), "{text}\n{all} does not return");
    assert_eq!(value(&compile(text, &options), &all, 400 * STEPS), source, "{text}\n{all}");
}

#[test]
fn typed_programs() {
    let (mut by_facts, mut looping) = (0, 0);
    for seed in 0..effort(600) {
        let guarded::Generated { text, samples } = guarded::program(seed as u64);
        let report = check(&text);
        assert!(
            !matches!(report.verdict, Verdict::Error | Verdict::Limit),
            "{text}\n{:?}",
            report.diagnostics
        );
        if report.verdict == Verdict::Terminates {
            assert_same_values(&text, &samples, Method::Auto);
            let reasons = report.functions.iter().flat_map(|finding| &finding.reason);
            by_facts += usize::from(reasons.into_iter().any(|why| {
                ["bounds", "copy", " - ", "followed"].iter().any(|word| why.contains(word))
            }));
        }
        for witness in report.functions.iter().flat_map(|finding| &finding.witness) {
            assert_eq!(
                value(&Source::new("test.rec", &text), witness, STEPS),
                None,
                "{text}\n{witness}"
            );
            looping += 1;
        }
    }
    assert!(
        by_facts >= 10 && looping >= 10,
        "{by_facts} need more than subterms, and {looping} loop"
    );
}

#[test]
fn sugar_means_what_its_plain_spelling_does() {
    for seed in 0..effort(150) {
        let [sugar, plain] = sugared::expression(seed as u64)
            .map(|body| format!("{}f : Nat -> List Nat -> Nat\nf n xs = {body}", sugared::HELPERS));
        let samples = "[f 0 [], f 1 [1], f 2 [3, 0, 2], f 5 [1, 1]]";
        let expected = value(&Source::new("test.rec", &plain), samples, 100 * STEPS);
        assert!(expected.is_some(), "{plain}");
        assert_eq!(value(&Source::new("test.rec", &sugar), samples, STEPS), expected, "{sugar}");
        let core = compile(&sugar, &Options::default());
        assert_eq!(value(&core, samples, 100 * STEPS), expected, "{sugar}");
    }
}

#[test]
fn what_check_accepts_compiles_with_huge_literals_powers_and_lists_too() {
    let mut accepted = 0;
    for seed in 0..effort(150) {
        let text = guarded::extreme_program(seed as u64);
        let report = check(&text);
        // The kernel would refuse in `check`, and that too is a disagreement.
        let by_kernel =
            report.diagnostics.iter().find(|each| each.code().starts_with(['K', 'L', 'E']));
        assert_eq!(by_kernel, None, "{text:.4000}");
        if report.verdict == Verdict::Terminates {
            assert!(unravel::verify(&compile(&text, &Options::default())).is_ok(), "{text:.4000}");
            accepted += 1;
        }
    }
    assert!(accepted >= 30);
}

/// A random call system, a program whose calls have just its graphs, and calls of that.
fn system(random: &mut Rng) -> (CallSystem, String, Vec<String>) {
    let arities: Vec<usize> = (0..random.usize(1..4)).map(|_| random.usize(1..5)).collect();
    let (mut system, mut bodies) = (CallSystem::new(), vec![Vec::new(); arities.len()]);
    for &arity in arities.iter() {
        system.add_function(arity);
    }
    for _ in 0..random.usize(1..6) {
        let (caller, callee) = (random.usize(..arities.len()), random.usize(..arities.len()));
        let (mut graph, mut call) =
            (SizeChangeGraph::new(arities[caller], arities[callee]), format!("f{callee}"));
        for j in 0..arities[callee] {
            let mut sources = Vec::new();
            for i in (0..arities[caller]).filter(|_| random.u8(..100) < 40).collect::<Vec<_>>() {
                let strict = random.bool();
                graph.add(i, j, if strict { Arc::Strict } else { Arc::NonStrict });
                sources.push(format!("{}{i}", if strict { "p" } else { "x" }));
            }
            let least = sources.into_iter().reduce(|a, b| format!("(min {a} {b})"));
            call += &format!(" {}", least.unwrap_or("(any 3)".to_owned()));
        }
        system.add_call(caller, callee, graph);
        bodies[caller].push(call);
    }
    let (mut text, mut samples) =
        ("any : Nat -> Nat\nany n = foldr (+) 0 [n]\n".to_owned(), Vec::new());
    for (index, (&arity, calls)) in arities.iter().zip(bodies).enumerate() {
        let each =
            |form: &dyn Fn(usize) -> String| (0..arity).map(form).collect::<Vec<_>>().join(" ");
        // One call is made, chosen by the arguments, so that runs stay short.
        let chosen: String = calls
            .iter()
            .enumerate()
            .map(|(at, call)| format!("if x{} > any 1 + {at} then {at} + {call} else ", at % arity))
            .collect();
        text += &format!("f{index} : {} Nat\n", each(&|_| "Nat ->".to_owned()));
        text += &format!("f{index} {} = {}0\n", each(&|i| format!("x{i}@(Suc p{i})")), chosen);
        text += &format!(
            "f{index} {} = {} 0\n",
            each(&|i| format!("x{i}")),
            each(&|i| format!("{} * x{i} +", i + 1))
        );
        samples.push(format!("f{index} {}", each(&|i| (3 + (i * 5 + index) % 4).to_string())));
    }
    (system, text, samples)
}

#[test]
fn call_systems_as_programs() {
    let (mut random, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..effort(300) {
        let (system, text, samples) = system(&mut random);
        if decide(&system, DEFAULT_BUDGET) == Decision::Terminates {
            assert_same_values(&text, &samples, Method::Auto);
            assert_same_values(&text, &samples, Method::Paper);
            accepted += 1;
        }
    }
    assert!(accepted >= 50);
}
