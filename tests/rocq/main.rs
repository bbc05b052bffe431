//! The export to Rocq. Each file in `programs/` is exported and put before `coqc`; each file in
//! `refused/` is refused with the code that its name starts with; `uses/` has a user's proofs.

mod coqc;
mod generated;

use std::path::Path;

use support::{files_with, have, read};
use unravel::{Method, Options, Source, compile_to_rocq};

use coqc::{Export, Folder};

/// A folder to run `coqc` in, unless that is not installed and may be skipped.
fn folder() -> Option<Folder> {
    have("coqc").then(Folder::empty)
}

fn export(path: impl AsRef<Path>) -> Export {
    let module = path.as_ref().file_stem().unwrap().to_str().unwrap();
    Export::new(module, &read(&path)).unwrap_or_else(|faults| panic!("{module}: {faults:?}"))
}

fn programs_in(folder: &str) -> Vec<Export> {
    let paths = files_with("rec", folder).into_iter();
    paths.filter(|path| !read(path).starts_with("-- Refused")).map(export).collect()
}

fn assert_accepted(exports: &[Export]) {
    assert!(!exports.is_empty());
    let Some(folder) = folder() else { return };
    for Export { module, text, .. } in exports {
        assert_eq!(folder.compile(module, text), Ok(String::new()), "{module}");
    }
    assert_eq!(folder.audit(exports), Ok(()));
}

fn refusal(source: &Source) -> String {
    let faults = compile_to_rocq(source, &Options::default()).unwrap_err();
    assert!(source.name().starts_with(faults[0].code()), "{faults:?}");
    faults.iter().map(|fault| fault.render(source, false)).collect()
}

#[test]
fn rocq_accepts_each_kind_of_proof_and_computes_the_stated_values() {
    let exports = programs_in("tests/rocq/programs");
    let extensional = exports.iter().filter(|export| export.admits_extensionality());
    assert_eq!(
        extensional.map(|export| &export.module).collect::<Vec<_>>(),
        ["by_copies", "corners", "instances", "lambdas", "returned", "traversals", "weighed"]
    );
    assert!(exports.iter().all(|export| export.states_value));
    assert_accepted(&exports);
}

#[test]
fn rocq_accepts_the_examples_and_the_inductions_of_the_paper() {
    let mut options = Options::default();
    options.method = Method::Paper;
    let source = Source::new("distance.rec", read("examples/distance.rec"));
    let text = compile_to_rocq(&source, &options).unwrap().text;
    let mut exports = programs_in("examples");
    exports.push(Export { module: "by_the_paper".into(), text, states_value: false });
    assert_accepted(&exports);
}

#[test]
fn rocq_accepts_guards_local_functions_division_and_equality() {
    let names = ["chunks", "euclid", "lower_bound", "run_length", "stack_machine", "trie"];
    assert_accepted(&names.map(|name| export(format!("tests/programs/terminates/{name}.rec"))));
}

#[test]
fn rocq_accepts_lemmas_preconditions_and_general_measures() {
    let names = ["lemmas_on_lists", "precondition", "height_as_measure", "nested_with_lemma"];
    assert_accepted(&names.map(|name| export(format!("tests/programs/terminates/{name}.rec"))));
}

/// Between them they have lemmas that need each other, an induction on a measure, a traversal, a
/// specialised and a point-free helper, and the elements of a range.
#[test]
fn rocq_accepts_inferred_measures_and_lemmas() {
    let names = ["json_depth", "own_decimal", "catalan", "lookup_and_remove"];
    assert_accepted(&names.map(|name| export(format!("tests/programs/inferred/{name}.rec"))));
}

#[test]
fn a_helper_of_the_prelude_keeps_its_name_when_the_user_hides_it() {
    let text = export("tests/language/accepted/prelude_hidden.rec").text;
    assert!(text.contains("Lemma append_unfold ") && text.contains("Definition _append "));
}

#[test]
fn the_examples_prove_their_theorems_from_no_axiom() {
    let Some(folder) = folder() else { return };
    for (program, proof) in [("swapped_add", "add_is_plus"), ("rocq/merge_sort", "sort_permutes")] {
        let Export { module, text, .. } = export(format!("examples/{program}.rec"));
        folder.compile(&module, &text).unwrap();
        let printed = folder.compile(proof, &read(format!("examples/rocq/{proof}.v")));
        assert_eq!(printed.unwrap(), "Closed under the global context\n");
    }
}

#[test]
fn ordinary_proofs_work() {
    let Some(folder) = folder() else { return };
    folder.compile("ordinary", &export("tests/rocq/uses/ordinary.rec").text).unwrap();
    folder.compile("proofs", &read("tests/rocq/uses/ordinary.v")).unwrap();
}

/// Rocq proves the principles. This pins down what they ask of a user.
#[test]
fn the_cases_of_an_induction_are_the_paths_of_its_function() {
    for path in ["uses/ordinary", "programs/lambdas", "programs/traversals", "programs/stored"] {
        let Export { module, text, .. } = export(format!("tests/rocq/{path}.rec"));
        let sections = text.split("Section Induction_.\n").skip(1);
        let cases: Vec<&str> = sections.filter_map(|it| it.split("\n  Let ").next()).collect();
        insta::assert_snapshot!(format!("{module}_cases"), cases.join("\n"), "");
    }
}

#[test]
fn a_function_with_too_many_cases_is_exported_without_its_induction() {
    let tests: String = (0..400).map(|k| format!("if n < m + {k} then {k} else ")).collect();
    let program = format!("f : Nat -> Nat -> Nat\nf 0 m = 0\nf (Suc n) m = {tests}f n m");
    let text = Export::new("long", &program).unwrap().text;
    assert!(text.contains("There is no induction principle") && text.contains("f_equation_2"));
    assert!(!text.contains("Lemma f_induction"));
}

#[test]
fn the_audit_finds_an_axiom_and_a_wrong_value() {
    let Some(folder) = folder() else { return };
    let mut assuming = Export::new("assuming", "one : Nat\none = 1").unwrap();
    assuming.text += "Lemma absurd : False.\nAdmitted.\n";
    let wrong = Export::new("wrong", "-- value: 2\nmain : Nat\nmain = 1").unwrap();
    for (export, fault) in [(assuming, "absurd"), (wrong, "Unable to unify")] {
        folder.compile(&export.module, &export.text).unwrap();
        assert!(folder.audit(&[export]).unwrap_err().contains(fault));
    }
}

/// Rocq proves what the lemmas say. This pins down that they say what the clauses do.
#[test]
fn the_equations_are_the_clauses() {
    for Export { module, text, .. } in programs_in("tests/rocq/programs") {
        let paragraphs =
            text.split("\n\n").filter(|it| it.starts_with("Lemma") && it.contains("_equation_"));
        let statements: Vec<&str> =
            paragraphs.filter_map(|it| it.split("\nProof").next()).collect();
        insta::assert_snapshot!(module, statements.join("\n"), "");
    }
}

#[test]
fn an_export_is_laid_out_to_be_read() {
    let text = export("examples/quicksort.rec").text;
    insta::assert_snapshot!(text.split("Opaque solve.\n").nth(1).unwrap());
}

#[test]
fn what_cannot_be_exported_gets_a_message() {
    insta::glob!("refused/*", |path| {
        let text = read(path);
        let source = Source::new(path.file_name().unwrap().to_str().unwrap(), text.as_str());
        insta::assert_snapshot!("refused", format!("{text}\n{}", refusal(&source)), "");
    });
}

#[test]
fn a_function_that_is_defined_by_its_copies_gets_a_warning() {
    let mut warnings = String::new();
    for path in files_with("rec", "tests/rocq/programs") {
        let source = Source::new(path.file_name().unwrap().to_str().unwrap(), read(&path));
        for warning in compile_to_rocq(&source, &Options::default()).unwrap().warnings {
            if warning.code() == "W600" {
                warnings += &warning.render(&source, false);
            }
        }
    }
    insta::assert_snapshot!(warnings);
}

#[test]
fn too_many_cases_and_too_deep_a_term_are_refused() {
    let calls = vec!["f n"; 1000].join(", ");
    let branches = format!("if n == 1 then sum [{calls}] else ").repeat(30);
    let wide = format!("f : Nat -> Nat\nf 0 = 0\nf (Suc n) = {branches}0");
    let deep = format!("f : List Nat\nf = [{}]", vec!["0"; 3000].join(", "));
    let messages = [wide, deep].map(|text| refusal(&Source::new("L600.rec", text)));
    insta::assert_snapshot!(messages.concat());
}

#[test]
fn a_program_that_is_not_proved_is_not_exported() {
    let faults = Export::new("loops", "f : Nat -> Nat\nf n = f (Suc n)").err().unwrap();
    assert_eq!(faults[0].severity(), unravel::Severity::Refusal);
}
