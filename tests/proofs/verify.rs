//! `verify` says exactly what was proved, and `--against` that this is what a source states.

use serde_json::{Value, json};
use unravel::{Options, ProveOptions, Source, verify_against};

use crate::{all_examples, files, prove, verify};

fn saved(name: &str, text: &str) -> Source {
    prove(&Source::new(name, text), &ProveOptions::default()).unwrap().saved
}

fn forged(saved: &Source, change: impl FnOnce(&mut Value)) -> Source {
    let mut proof: Value = serde_json::from_str(saved.text()).unwrap();
    change(&mut proof);
    Source::new("forged.proof", proof.to_string())
}

#[test]
fn what_is_printed_cannot_mislead() {
    let mut said = String::new();
    for source in files("tests/proofs/misleading") {
        let proof = match source.name().ends_with(".proof") {
            true => source.clone(),
            false => saved(source.name(), source.text()),
        };
        said += &format!("-- {}\n{}", source.name(), verify(&proof).unwrap());
    }
    insta::assert_snapshot!(said);
}

#[test]
fn a_bound_variable_looks_like_no_free_one() {
    // The free variable is Cyrillic.
    let proof = saved(
        "a.cha",
        "theorem t: exists a. a = suc(\u{430})\nproof\n exists-right suc(\u{430})\n eq-right",
    );
    assert!(verify(&proof).unwrap().starts_with("t: ⊢ ∃a. a = suc(\"\\u{430}\")\n"));
    let renamed = forged(&proof, |proof| proof["binders"] = json!([]));
    let renamed = Source::new("k.proof", renamed.text().replace('\u{430}', "k"));
    assert!(verify(&renamed).unwrap().starts_with("t: ⊢ ∃k1. k1 = suc(k)\n"));
}

#[test]
fn a_symbol_cannot_pass_for_a_part_of_arithmetic() {
    let proof =
        saved("a.cha", "predicate P\nfunction f(x)\ntheorem t: P |- f(0) = f(0)\nproof\n eq-right");
    let proof = forged(&proof, |proof| {
        proof["symbols"][0]["name"] = json!("true");
        proof["symbols"][1]["name"] = json!("suc");
    });
    assert!(verify(&proof).unwrap().contains(r##"t: "true"#2 ⊢ "suc"#2(0) = "suc"#2(0)"##));
}

const SYSTEM: &str =
    "inductive sort Nat\nsort Env\njudgment J(x: Nat, y: Nat, env: Env)\njudgment K(x: Nat)
rule r: J(x, y, env)\n  from J(y, less, env) with x > less\n  from K(_) with x ≥ 0
rule k: K\n  from K with 0 > 0\n";
const DERIVATION: &str = "proof p\n by r\n | back p\n | inner: by k\n   back inner\n";

#[test]
fn a_system_is_printed_as_it_was_declared() {
    let said = verify(&saved("a.cyc", &format!("{SYSTEM}{DERIVATION}"))).unwrap();
    let printed: String = said.lines().skip(1).map(|line| format!("{}\n", &line[2..])).collect();
    assert_eq!(printed, SYSTEM);
}

#[test]
fn the_names_in_a_saved_rule_cannot_add_an_edge_or_hide_a_judgment() {
    let proof = saved("a.cyc", &format!("{SYSTEM}{DERIVATION}"));
    let premise = |objects: Value| {
        let change = |proof: &mut Value| {
            proof["proofs"][0]["system"]["rules"][0]["premises"][0]["objects"] = objects
        };
        let said = verify(&forged(&proof, change)).unwrap();
        said.lines().find(|line| line.contains("from J")).unwrap().trim().to_owned()
    };
    assert_eq!(premise(json!(["x", "y", "env"])), "from J(x', y', env) with y ≥ x', x > y'");
    assert_eq!(premise(json!(["a", "a", "_"])), "from J(a, a', _) with y ≥ a, x > a'");
    assert_eq!(premise(json!(["a"])), "from J(x', y', env') with y ≥ x', x > y'");
    assert!(premise(json!(["\u{445}", "b", "_"])).starts_with(r#"from J("\u{445}", b, _)"#));
    let twins =
        forged(&proof, |proof| proof["proofs"][0]["system"]["judgments"][1]["name"] = json!("J"));
    assert!(verify(&twins).unwrap().contains(r##"rule k: "J"#2"##));
}

#[test]
fn a_statement_that_is_too_long_to_show_is_not_shown_in_part() {
    // Each row doubles the last.
    let mut expressions = vec![json!("true")];
    expressions.extend((0..60).map(|at| json!({"and": [at, at]})));
    let proof = json!({
        "format": "unravel-ha", "version": 1, "theorems": [{"name": "t", "step": 0}], "variables": [],
        "expressions": expressions, "steps": [{"context": [60], "goal": 0, "by": "true-right"}],
    });
    insta::assert_snapshot!(verify(&Source::new("long.proof", proof.to_string())).unwrap_err());
}

fn against(proof: &Source, name: &str, text: &str) -> String {
    let source = Source::new(name, text);
    match verify_against(proof, &source, &Options::default()) {
        Ok(said) => said[said.find("All that is stated").unwrap()..].to_owned(),
        Err(error) => {
            assert!(error.in_source);
            error.diagnostics[0].render(&source, false)
        }
    }
}

#[test]
fn each_example_is_of_its_own_source_and_of_no_other() {
    let sources = all_examples();
    for (at, source) in sources.iter().enumerate() {
        let proof = saved(source.name(), source.text());
        assert!(!against(&proof, source.name(), source.text()).contains("Not proved"));
        let other = &sources[(at + 1) % sources.len()];
        assert!(
            against(&proof, other.name(), other.text()).contains("[K502]"),
            "{}",
            source.name()
        );
    }
}

#[test]
fn any_change_to_what_is_stated_or_assumed_is_a_mismatch() {
    let theorem =
        "predicate P(x)\ntheorem t: h: P(x) |- exists y. P(y)\nproof\n exists-right x\n identity\n";
    let graph = r#"{"Node": [[0, [1]]], "Edge": [[[0, 0], [[1, 1, 1]]]]}"#;
    let program = "f : Nat -> Nat\nf 0 = 0\nf (Suc n) = f n\n";
    let system = format!("{SYSTEM}{DERIVATION}");
    type Changes = &'static [(&'static str, &'static str)];
    let cases: [(&str, &str, Changes); 4] = [
        (
            "a.cha",
            theorem,
            &[
                ("y. P(y)", "z. P(z)"),
                ("identity", "identity\ntheorem more: false\nproof\n identity"),
                ("h: P(x) |- ", ""),
                ("exists y", "forall y"),
                ("theorem t", "theorem u"),
            ],
        ),
        (
            "a.cyc",
            &system,
            &[
                ("rule k", "rule unused: K\nrule k"),
                ("x > less", "x >= less"),
                ("sort Env", "inductive sort Env"),
                (" by r\n | back p\n | inner: by k\n   back inner", " by k\n back p"),
            ],
        ),
        ("a.json", graph, &[("[0, 0]", "[0.0, 0]"), ("1, 1, 1", "1, 1, 0")]),
        (
            "a.rec",
            program,
            &[("f 0 = 0", "f 0 = 7"), ("= f n", "= f n + f n"), ("= f n", "= f (Suc n)")],
        ),
    ];
    let mut said = String::new();
    for (name, text, changes) in cases {
        let proof = saved(name, text);
        for (old, new) in changes {
            said += &format!("-- {old:?} becomes {new:?}\n");
            said += &against(&proof, &format!("moved/{name}"), &text.replace(old, new));
        }
    }
    insta::assert_snapshot!(said);
}

#[test]
fn a_proof_with_no_calls_is_not_one_of_a_function_that_loops() {
    let proof = saved("a.rec", "f : Nat -> Nat\nf n = n\n");
    assert!(against(&proof, "a.rec", "f : Nat -> Nat\nf n = f n\n").contains("[K502]"));
}

#[test]
fn a_proof_of_version_1_is_of_its_source_still() {
    for (proof, source) in [("c-ind", "proofs/two_sorts.cyc"), ("ha", "arithmetic/add_zero.cha")] {
        let proof =
            Source::new("old.proof", support::read(format!("tests/stored/format-1-{proof}.proof")));
        let said = against(&proof, source, &support::read(format!("examples/{source}")));
        assert!(said.starts_with("All that is stated"), "{said}");
    }
}
