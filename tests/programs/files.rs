//! A test is a file. Its folder fixes the verdict, and its snapshot shows what the user sees.

use std::fs::read_to_string;

use support::header;
use unravel::{Method, Options, Source, Verdict};

use crate::{check, compile, rendered, value};

fn shown(text: &str) -> String {
    let report = check(text);
    let all = report.functions.iter().chain(&report.lemmas);
    let findings: String = all.map(|finding| format!("{finding}\n")).collect();
    format!(
        "{text}\n---\n{}{findings}",
        rendered(&report.diagnostics, &Source::new("test.rec", text))
    )
}

#[test]
fn terminating_programs_compile_to_core_files_with_the_same_value() {
    insta::glob!("terminates/*.rec", |path| {
        let text = read_to_string(path).unwrap();
        assert_eq!(check(&text).verdict, Verdict::Terminates, "{}", shown(&text));
        let stated = header(&text, "value").unwrap();
        assert_eq!(value(&Source::new("test.rec", &text), "main", 100_000).unwrap(), stated);
        for method in [Method::Auto, Method::Paper] {
            let mut options = Options::default();
            options.method = method;
            assert_eq!(value(&compile(&text, &options), "main", 100_000).unwrap(), stated);
        }
        insta::assert_snapshot!(shown(&text));
    });
}

#[test]
fn looping_programs_are_refused_with_inputs_that_never_return() {
    insta::glob!("loops/*.rec", |path| {
        let text = read_to_string(path).unwrap();
        let (source, report) = (Source::new("test.rec", &text), check(&text));
        assert_eq!(report.verdict, Verdict::Loops);
        assert!(unravel::compile(&source, &Options::default()).is_err());
        for witness in report.functions.iter().flat_map(|finding| &finding.witness) {
            assert_eq!(value(&source, witness, 100_000), None);
        }
        insta::assert_snapshot!(shown(&text));
    });
}

#[test]
fn unproved_programs_are_not_said_to_loop() {
    insta::glob!("unproved/*.rec", |path| {
        let text = read_to_string(path).unwrap();
        assert_eq!(check(&text).verdict, Verdict::Unproved);
        insta::assert_snapshot!(shown(&text));
    });
}

#[test]
fn the_examples_compile_to_this_core() {
    insta::glob!("../../examples", "*.rec", |path| {
        let text = read_to_string(path).unwrap();
        if text.starts_with("-- Refused") {
            assert_eq!(check(&text).verdict, Verdict::Loops);
        } else {
            insta::assert_snapshot!(compile(&text, &Options::default()).text());
        }
    });
}

#[test]
fn the_distance_on_trees_has_trees_for_bounds() {
    let core = compile(include_str!("../../examples/tree_distance.rec"), &Options::default());
    assert!(core.text().contains("ind @(a : Tree)"));
    assert!(!core.text().contains("size") && !core.text().contains("@(a -"));
}

#[test]
fn a_run_needs_only_what_it_reaches_to_be_proved() {
    let source = Source::new("test.rec", "spin : Nat -> Nat\nspin n = spin n\nok : Nat\nok = 1");
    let run = |expression| {
        unravel::run(&source, &Source::new("expression", expression), &Options::default())
    };
    assert_eq!(run("ok + sum [2]").unwrap(), "3");
    assert_eq!(run("if True then ok else spin 0").unwrap_err().diagnostics[0].code(), "T002");
}

#[test]
fn a_maximum_that_is_slow_to_go_down_still_compiles_to_a_short_file() {
    let core = compile(include_str!("terminates/slow_maximum.rec"), &Options::default());
    assert!(core.text().lines().count() < 200);
}

#[test]
fn check_gives_no_verdict_that_the_kernel_has_not_accepted() {
    let text = "down : Nat -> Nat\ndown n = if n == 0 then 0 else down (n - 1)\n\
                main : Nat\nmain = down 3\nother : Nat\nother = 1";
    let source = Source::new("test.rec", text);
    let mut options = Options::default();
    // Enough for the analysis and the plan, but not for writing the proof.
    options.budget = 1500;
    let report = unravel::check(&source, &options).remove(0);
    let verdicts: Vec<_> = report.functions.iter().map(|finding| finding.verdict).collect();
    assert_eq!(verdicts, [Verdict::Limit, Verdict::Blocked, Verdict::Terminates]);
    assert_eq!(unravel::compile(&source, &options).unwrap_err(), report.diagnostics);
    insta::assert_snapshot!(rendered(&report.diagnostics, &source));
}

#[test]
fn a_program_with_no_extension_may_start_with_a_word_of_arithmetic() {
    for name in ["function", "predicate"] {
        let source = Source::new("program", format!("{name} n = n\n{name} : Nat -> Nat"));
        assert_eq!(unravel::check(&source, &Options::default())[0].verdict, Verdict::Terminates);
    }
    let source = Source::new("program", "lemma same n -> n + 0 == n");
    assert_eq!(unravel::check(&source, &Options::default())[0].lemmas[0].verdict, Verdict::Holds);
}
