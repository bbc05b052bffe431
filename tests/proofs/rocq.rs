//! Rocq accepts the export of each theorem, as it was stated and with no axiom.

use std::process::Command;

use unravel::{Options, ProveOptions, Source, Stage};

use crate::traces::Generated;
use crate::{examples, files};

fn export(source: &Source) -> String {
    match unravel::compile_to_rocq(source, &Options::default()) {
        Ok(compiled) => compiled.text,
        Err(faults) => panic!("{}", faults[0].render(source, false)),
    }
}

/// What `coqc` prints for a file, or else its errors and warnings.
fn coqc(text: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("export.v"), text).unwrap();
    let output = Command::new("coqc").arg("export.v").current_dir(&folder).output().unwrap();
    match output.status.success() && output.stderr.is_empty() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into()),
        false => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

/// Each export is a module of one file, since starting `coqc` takes longer than most of them.
fn assert_accepted(sources: &[Source]) {
    let mut text = "From Coq Require Lia.\n".to_owned();
    let mut theorems = String::new();
    for (at, source) in sources.iter().enumerate() {
        let export = export(source).replace("From Coq Require Import Lia", "Import Lia");
        let export = export.replace("From Coq Require PeanoNat Wf_nat.", "");
        text += &format!("Module File{at}.\n{export}End File{at}.\n");
        for finding in &unravel::check(source, &Options::default())[0].functions {
            theorems += &format!("let _ := File{at}.{} in ", finding.name);
        }
    }
    text += &format!("Definition all := {theorems}tt.\nPrint Assumptions all.\n");
    if support::have("coqc") {
        assert_eq!(coqc(&text), Ok("Closed under the global context\n".to_owned()));
    }
}

#[test]
fn every_sound_file_is_accepted_with_no_axiom() {
    let mut sources = [examples("arithmetic"), files("tests/proofs/sound")].concat();
    sources.retain(|source| source.name().ends_with(".cha"));
    assert_accepted(&sources);
}

#[test]
fn generated_proofs_are_accepted() {
    let mut random = fastrand::Rng::with_seed(2);
    let all = std::iter::repeat_with(|| Generated::new(&mut random)).filter(Generated::is_accepted);
    let mut options = ProveOptions::default();
    options.stage = Some(Stage::Unfolded);
    options.max_nodes = 3_000;
    let is_small =
        |one: &Generated| unravel::prove(&one.source(), None, &options).diagnostics.is_empty();
    let theorems = all.filter(is_small).take(support::effort(25)).enumerate();
    let theorems: String = theorems.map(|(at, one)| one.theorem(&format!("t{at}"))).collect();
    assert_accepted(&[Source::new("generated.cha", format!("predicate P(x, y)\n{theorems}"))]);
}

#[test]
fn a_theorem_is_stated_as_a_user_of_rocq_would_and_its_symbols_can_be_chosen() {
    let text = ["order", "induction_scheme"]
        .map(|name| support::read(format!("examples/arithmetic/{name}.cha")));
    let export = export(&Source::new("both.cha", text.concat()));
    let using = "Check total : forall x y, x <= y \\/ y <= x.\n\
        Goal forall n, n + 0 = n. apply (induction (fun n => n + 0 = n)). split; simpl; congruence. Qed.\n";
    if support::have("coqc") {
        coqc(&(export.clone() + using)).unwrap();
        // The proofs are not so loose that they would do for another statement.
        assert!(coqc(&export.replacen("x <= y \\/ y <= x.", "x <= y \\/ y < x.", 9)).is_err());
    }
}

#[test]
fn the_export_follows_the_proof_by_induction() {
    let source = examples("arithmetic").into_iter().find(|one| one.name() == "ackermann.cha");
    let export = export(&source.unwrap());
    insta::assert_snapshot!(export.split_once("End HA.\n").unwrap().1);
}

#[test]
fn nothing_is_exported_past_a_limit_or_from_an_unsound_file() {
    let refusal = |text: String| {
        let source = Source::new("refused.cha", text);
        unravel::compile_to_rocq(&source, &Options::default()).unwrap_err().remove(0)
    };
    assert_eq!(refusal(support::read("tests/proofs/refused/T500_no_progress.cha")).code(), "T500");
    let deep = |levels: usize| {
        let formula = "true -> ".repeat(levels - 1) + "true";
        format!("theorem t: {formula} |- {formula}\nproof\n identity")
    };
    assert_accepted(&[Source::new("deep.cha", deep(2000))]);
    insta::assert_snapshot!(refusal(deep(2001)));
}
