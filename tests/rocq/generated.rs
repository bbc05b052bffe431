//! Seeded random programs, with names that Rocq or the export itself has a use for.

use support::programs::{guarded, textbook};
use support::{effort, read};
use unravel::{Options, Source, Verdict, check};

use crate::coqc::Export;
use crate::folder;

/// Words of Coq 8.16 and Rocq 9 that no export happens to contain.
const ROCQ: &str = "as at by cofix discriminated end exists exists2 fix for is lazymatch mod using \
    where with until eqn after before struct ltac id pred plus le lt nil cons pair inl inr exist \
    t n H H0 IHn Heqb Axiom Fixpoint Parameter Prop SProp Set Theorem Type Variable IF Eval O Lt Eq \
    Nat Datatypes Logic Coq Stdlib f0_call_ind f0_call_rect T0_ind T0_rec size_of_tuple2 case_1";

fn is_accepted(program: &str) -> bool {
    check(&Source::new("program.rec", program), &Options::default())[0].verdict
        == Verdict::Terminates
}

fn export(module: &str, program: &str) -> Export {
    Export::new(module, program).unwrap_or_else(|faults| panic!("{program}\n{faults:?}"))
}

/// The programs that `check` accepts. Three in four recurse as textbooks do.
fn accepted() -> impl Iterator<Item = (u64, String)> {
    let program = |seed| match seed % 4 {
        0 => (seed, guarded::program(seed).text),
        _ => (seed, textbook::program(seed)),
    };
    (0..).map(program).filter(|(_, text)| is_accepted(text))
}

/// The identifiers of an export, apart from its comments, and Rocq's own.
fn words(export: &str) -> Vec<&str> {
    let code = export.split("(*").map(|part| part.split_once("*)").map_or(part, |it| it.1));
    code.chain([ROCQ]).flat_map(textbook::identifiers).collect()
}

#[test]
fn every_accepted_program_is_exported() {
    for (_, program) in accepted().take(effort(150)) {
        export("program", &program);
    }
}

#[test]
fn rocq_accepts_them_under_any_names() {
    let Some(folder) = folder() else { return };
    let renamed = |(seed, program): (u64, String)| {
        (seed, textbook::rename(&program, &words(&export("plain", &program).text), seed))
    };
    let programs = accepted().map(renamed).filter(|(_, text)| is_accepted(text));
    let mut exports = Vec::new();
    let mut refusals = 0;
    for (seed, program) in programs.take(effort(10)) {
        let export = export(&format!("seed{seed}"), &program);
        match folder.compile(&export.module, &export.text) {
            Ok(_) => exports.push(export),
            Err(error) => {
                eprintln!("-- seed {seed}\n{program}\n{error}");
                refusals += 1;
            }
        }
    }
    assert_eq!(refusals, 0);
    for batch in exports.chunks(50) {
        assert_eq!(folder.audit(batch), Ok(()));
    }
}

/// Each word of an export is taken by a declaration of the program.
#[test]
fn a_program_may_declare_every_name_that_its_export_has() {
    let Some(folder) = folder() else { return };
    let mut program = read("tests/rocq/programs/instances.rec") + &read("examples/gcd.rec");
    program = program.replacen("\nmain", "\nfirst", 2).replace("-- value", "--");
    let text = export("plain", &program).text;
    let mut names = words(&text);
    names.sort_unstable();
    names.dedup();
    let mut declarations = String::new();
    for name in names {
        let declaration = match name.starts_with(char::is_uppercase) {
            true => format!("data {name} = {name}\n"),
            false => format!("{name} : ()\n{name} = ()\n"),
        };
        if textbook::identifiers(&program).all(|own| own != name) && is_accepted(&declaration) {
            declarations += &declaration;
        }
    }
    assert!(declarations.contains("data Ret =") && declarations.contains("size_ends = ()"));
    let export = export("crowded", &(program + &declarations));
    assert_eq!(folder.compile(&export.module, &export.text), Ok(String::new()));
}
