//! Both sides of each limit of the front end.

use support::joined;
use support::programs::pigeons;
use unravel_lang::load;
use unravel_lang::text::{Diagnostic, MAX_FILE_BYTES, Source};

use crate::{rendered, value};

fn refusal(text: &str) -> (Source, Vec<Diagnostic>) {
    let source = Source::new("test.rec", text);
    let errors = load(&source).err().expect("it must be refused");
    (source, errors)
}

fn codes(text: &str) -> Vec<&'static str> {
    refusal(text).1.iter().map(Diagnostic::code).collect()
}

/// For each construct, a program that nests it `depth` deep, and whose `main` is 1.
fn nestings(depth: usize) -> Vec<String> {
    let nest =
        |open: &str, core: &str, close: &str| open.repeat(depth) + core + &close.repeat(depth);
    let ignore = |expr: String| format!("let _ = {expr} in 1");
    let bodies = [
        nest("(", "1", ")"),
        nest("pred (", &(depth + 1).to_string(), ")"),
        nest("0 + ", "1", ""),
        nest("(0 + ", "1", ")"),
        nest("let x = 0 in ", "1", ""),
        nest("let x = ", "1", " in x"),
        nest("if False then 0 else ", "1", ""),
        nest("if True then ", "1", " else 0"),
        nest("case 0 of { Suc _ -> 0; _ -> ", "1", " }"),
        nest("case 0 of _ -> ", "1", ""),
        nest("case ", "1", " of x -> x"),
        nest("(\\x -> ", "1", ") 0"),
        nest("case 0 of { x | x > 0 -> 0; _ -> ", "1", " }"),
        nest("id $ ", "1", ""),
        nest("(+ ", "1", ") 0"),
        ignore(nest("\\x -> ", "1", "")),
        ignore(nest("[", "", "]")),
        ignore(nest("(0, ", "0", ")")),
        ignore(nest("Just (", "0", ")")),
        ignore(nest("0 :: ", "[]", "")),
        ignore(nest("[0] ++ ", "[]", "")),
        ignore(nest("True && ", "True", "")),
        format!("case {depth} of {{ {} -> 1; _ -> 0 }}", nest("Suc (", "0", ")")),
        format!("case [] of {{ {} -> 0; _ -> 1 }}", nest("_ :: ", "_", "")),
        format!("case [] of {{ [{}] -> 0; _ -> 1 }}", nest("0, ", "0", "")),
        format!("case Nothing of {{ {} -> 0; _ -> 1 }}", nest("Just (", "_", ")")),
    ];
    let types = [nest("List (", "a", ")"), nest("Nat -> ", "Nat", ""), nest("(", "a", " -> a)")];
    let bodies = bodies.map(|body| format!("main : Nat\nmain = {body}"));
    let types = types.map(|ty| format!("f : ({ty}) -> Nat\nf x = f x\nmain : Nat\nmain = 1"));
    [&bodies[..], &types].concat()
}

#[test]
fn every_construct_nests_a_thousand_deep() {
    for text in nestings(1000) {
        assert_eq!(value(&text, "main"), "1", "{}", &text[..60]);
    }
}

#[test]
fn nesting_near_the_limit_works_or_names_a_limit() {
    for text in nestings(19_990) {
        if let Err(errors) = load(&Source::new("test.rec", &*text)) {
            assert!(errors[0].code().starts_with('L'), "{}", &text[..60]);
        } else {
            assert_eq!(value(&text, "main"), "1", "{}", &text[..60]);
        }
    }
}

#[test]
fn nesting_a_million_deep_is_refused() {
    for text in nestings(1_000_000) {
        assert_eq!(codes(&text), ["L002"], "{}", &text[..60]);
    }
}

#[test]
fn long_chains_and_lists_work() {
    assert_eq!(value("", &["1"; 10_001].join(" + ")), "10001");
    assert_eq!(value("", &format!("length ({}[])", "0 :: ".repeat(10_000))), "10000");
    assert_eq!(value("", &["False"; 10_001].join(" || ")), "False");
    let list = format!("[{}]", joined(100_000, ", ", |n| n.to_string()));
    assert!(value("", &list) == list);
}

#[test]
fn ten_thousand_clauses_or_constructors_work() {
    let clauses = joined(10_000, "", |n| format!("f {n} (Suc k) = k + {n}\n"));
    let text = format!("f : Nat -> Nat -> Nat\n{clauses}f 1000000000 _ = 1\nf _ _ = 0");
    assert_eq!(value(&text, "[f 9999 2, f 1000000000 0, f 10000 1, f 5 0]"), "[10000, 1, 0, 0]");
    let data = joined(10_000, " | ", |n| format!("C{n} Nat"));
    let clauses = joined(10_000, "", |n| format!("f (C{n} k) = k + {n}\n"));
    assert_eq!(value(&format!("data T = {data}\nf : T -> Nat\n{clauses}"), "f (C7777 1)"), "7778");
}

#[test]
fn clauses_that_take_turns_between_two_columns_work() {
    let clauses = joined(1000, "", |n| format!("f {n} _ = 1\nf _ {n} = 2\n"));
    let text = format!("f : Nat -> Nat -> Nat\n{clauses}f _ _ = 0");
    assert_eq!(value(&text, "[f 500 500, f 501 500, f 1000 1000]"), "[1, 2, 0]");
}

#[test]
fn a_large_literal_is_not_unfolded_beside_suc() {
    let text = "f : Nat -> Nat\nf 1000000000 = 1\nf (Suc (Suc n)) = n\nf _ = 0";
    assert_eq!(value(text, "map f [1000000000, 999999999, 1]"), "[1, 999999997, 0]");
}

/// Clause `n` asks for `True` in columns `n` and `n + pairs`: its tree has `2 ^ pairs` leaves.
fn wide_match(name: &str, pairs: usize, last: &str) -> String {
    let row =
        |row| joined(2 * pairs, " ", |at| if at % pairs == row { "True" } else { "_" }.into());
    let clauses = joined(pairs, "", |n| format!("{name} {} = {n}\n", row(n)));
    format!("{name} : {}Nat\n{clauses}{last}\n", "Bool -> ".repeat(2 * pairs))
}

#[test]
fn a_match_whose_tree_would_explode_still_runs() {
    let text = wide_match("f", 30, &format!("f {} = 99", "_ ".repeat(60)));
    let call =
        |hit| joined(60, " ", |at| if at % 30 == hit || at < 9 { "True" } else { "False" }.into());
    assert_eq!(value(&text, &format!("(f {}, f {})", call(17), call(30))), "(17, 99)");
}

fn doubling_types(name: &str, depth: usize) -> String {
    format!("{name} : Nat\n{name} = let x = 0 in\n{}  0\n", "  let x = (x, x) in\n".repeat(depth))
}

#[test]
fn coverage_and_types_that_explode_end_the_checking_at_once() {
    crate::program(&(pigeons("f", 4) + &doubling_types("g", 15)));
    assert_eq!(codes(&joined(20, "", |n| pigeons(&format!("f{n}"), 11))), ["L005"]);
    assert_eq!(codes(&joined(2000, "", |n| doubling_types(&format!("f{n}"), 60))), ["L004"]);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for line in ["f# : Nat\nf# = g#\n", "f# = )\n", "f# = 1\n", "f# : T#\n", "data D# = C# T#\n"] {
        let (_, errors) = refusal(&joined(10_000, "", |n| line.replace('#', &n.to_string())));
        assert_eq!(errors.len(), 50, "{line}");
        assert_eq!(errors[49].notes(), ["only 50 errors are shown"]);
    }
}

#[test]
fn a_long_file_is_the_same_as_its_parts() {
    let function =
        |n| format!("f{n} : Nat -> Nat\nf{n} 0 = 0\n{{-\nx\n-}}\nf{n} _ = Suc (f{} 1)\n", n + 1);
    let text = joined(5000, "", function) + "f5000 : Nat -> Nat\nf5000 n = n\n";
    assert_eq!(value(&text, "f0 1"), "5001");
    assert_eq!(codes(&(text + "f0 2 = 2")), ["E026"]);
}

#[test]
fn each_limit_on_sugar_is_named() {
    let guards = joined(40_001, "", |n| format!("  | n == {n} = 1\n"));
    let values = joined(1100, "", |n| format!("    v{n} = n\n"));
    let sum = joined(1100, " + ", |n| format!("v{n}"));
    let functions = joined(1100, "", |n| format!("    g{} x = g{n} x\n", n + 1));
    let aliases = joined(20, "", |n| format!("type T{} = (T{n}, T{n})\n", n + 1));
    let texts = [
        format!("f : Nat -> Nat\nf n\n{guards}  | otherwise = 0"),
        format!("f : Nat -> Nat\nf n = g1100 n\n  where\n{values}    g0 x = {sum}\n{functions}"),
        format!("type T0 = Nat\n{aliases}"),
        "data Bush a = Tip | Bush a (Bush (Bush a))\nf : Bush Nat -> Bool\nf x = x == x".into(),
    ];
    let report = texts.map(|text| {
        let (source, errors) = refusal(&text);
        rendered(&source, &errors[..1])
    });
    insta::assert_snapshot!(report.join("\n"));
}

#[test]
fn each_limit_is_named() {
    let too_long = Source::decode("test.rec", vec![0; MAX_FILE_BYTES + 1]).unwrap_err();
    let mut report = rendered(&Source::new("test.rec", ""), &[too_long]);
    let digits = |count| format!("n : Nat\nn = {}", "9".repeat(count));
    assert_eq!(value(&digits(100_000), "n").len(), 100_000);
    for text in
        [&nestings(20_001)[0], &digits(100_001), &doubling_types("f", 60), &pigeons("f", 11)]
    {
        let (source, errors) = refusal(text);
        report = report + "\n" + &rendered(&source, &errors);
    }
    insta::assert_snapshot!(report);
}
