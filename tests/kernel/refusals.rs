//! Wrong core programs, each one small change away from a right one.
//!
//! A file in `wrong/` has `«wrong|right»` where the two differ, and its name starts with the code
//! that must refuse the wrong one.

use std::collections::{BTreeMap, BTreeSet};

use support::{files_under, files_with, joined, read};
use unravel::{Options, Source, run, verify};

fn versions(name: &str, case: &str) -> [Source; 2] {
    let (before, rest) = case.split_once('«').unwrap();
    let (choice, after) = rest.split_once('»').unwrap();
    let sides: [&str; 2] = choice.split_once('|').unwrap().into();
    sides.map(|side| Source::new(name, [before, side, after].concat()))
}

#[test]
fn each_rule_refuses_what_breaks_it_and_nothing_more() {
    let mut messages = BTreeMap::new();
    for path in files_under("tests/kernel/wrong") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let [wrong, right] = versions(name, &read(&path));
        assert_eq!(verify(&right).err(), None, "{name}");
        let refusal = verify(&wrong).expect_err(name);
        assert!(name.starts_with(refusal.code()), "{name}: {refusal}");
        messages.entry(refusal.code()).or_insert_with(|| refusal.render(&wrong, false) + "\n");
    }
    insta::assert_snapshot!(messages.into_values().collect::<String>());
}

#[test]
fn each_limit_has_its_own_name() {
    let doubling = joined(60, "", |n| format!("let x{} = (x{n}, x{n}) in ", n + 1));
    let groups =
        joined(1001, "", |depth| format!("{}ind @(a : Nat) with h of\n", " ".repeat(depth)));
    let deep = format!("{}a{}", "Maybe (".repeat(1000), ")".repeat(1000));
    let wrapped = format!("{}0{}", "wrap (".repeat(201), ")".repeat(201));
    let titles = [
        format!("{groups}{0}f : Nat\n{0}f = 0", " ".repeat(1001)),
        format!("f : a -> Nat\nf = \\x0 -> {doubling}0"),
        format!("wrap : a -> {deep}\nwrap = \\x -> Nothing\nf : Nat\nf = let x = {wrapped} in let y = x in 0"),
    ]
    .map(|text| verify(&Source::new("test.ind", format!("core 1\n{text}"))).unwrap_err().to_string());
    insta::assert_snapshot!(titles.join("\n"));
}

#[test]
fn a_definition_with_conditions_is_not_run_nor_is_the_preludes_in_its_place() {
    let text = "core 1\nlength : (x : List Nat) -> {x < 1} -> Nat\nlength = \\x -> 99";
    let expression = Source::new("expression", "length []");
    let error = run(&Source::new("test.ind", text), &expression, &Options::default()).unwrap_err();
    assert!(error.in_expression);
    insta::assert_snapshot!(error.diagnostics[0].render(&expression, false));
}

/// The names such as `(T-Lambda)` in a text.
fn rule_names(text: &str) -> BTreeSet<&str> {
    let bracketed = text.split('(').filter_map(|rest| Some(rest.split_once(')')?.0));
    let is_rule = |name: &&str| {
        ["D-", "T-", "F-", "S-", "E-", "P-"].iter().any(|kind| name.starts_with(kind))
            && !name.contains(' ')
    };
    bracketed.filter(is_rule).collect()
}

#[test]
fn the_code_names_just_the_written_rules() {
    let code: String = files_with("rs", "src/kernel").iter().map(read).collect();
    let written = read("docs/kernel.md");
    assert!(rule_names(&written).len() > 30);
    assert_eq!(rule_names(&code), rule_names(&written));
}
