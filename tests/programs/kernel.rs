//! Wrong core programs, each one small change away from a right one.
//!
//! A file in `kernel/` has `«wrong|right»` where the two differ, and its name starts with the code
//! that must refuse the wrong one.

use std::collections::BTreeMap;

use support::{files_under, read};
use unravel::{Source, verify};

fn versions(name: &str, case: &str) -> [Source; 2] {
    let (before, rest) = case.split_once('«').unwrap();
    let (choice, after) = rest.split_once('»').unwrap();
    let sides: [&str; 2] = choice.split_once('|').unwrap().into();
    sides.map(|side| Source::new(name, [before, side, after].concat()))
}

#[test]
fn each_rule_refuses_what_breaks_it_and_nothing_more() {
    let mut messages = BTreeMap::new();
    for path in files_under("tests/programs/kernel") {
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
fn sizes_and_types_that_explode_reach_a_limit() {
    let doubling: String = (0..60).map(|n| format!("let x{} = (x{n}, x{n}) in ", n + 1)).collect();
    let text = format!("core 1\nf : a -> Nat\nf = ind x0 with h -> {doubling}h x60");
    assert_eq!(verify(&Source::new("test.ind", text)).unwrap_err().code(), "L101");
    let nested: String =
        (0..1001).map(|depth| format!("{}ind @(a : Nat) with h of\n", " ".repeat(depth))).collect();
    let text = format!("core 1\n{nested}{0}f : Nat\n{0}f = 0", " ".repeat(1001));
    assert_eq!(verify(&Source::new("test.ind", text)).unwrap_err().code(), "L100");
}
