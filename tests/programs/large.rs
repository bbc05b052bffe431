//! Large programs go all the way: through the kernel, back from their text, and to a value.

use support::{joined, orders};
use unravel::{Method, Options, Source, Verdict};

use crate::{check, compile, value};

fn main_of(text: &str) -> String {
    value(&compile(text, &Options::default()), "main", u64::MAX).unwrap()
}

#[test]
fn long_literals_chains_and_clauses() {
    let list = joined(100_000, ", ", |n| (n % 10).to_string());
    assert_eq!(main_of(&format!("main : List Nat\nmain = [{list}]")), format!("[{list}]"));
    let recursive =
        |body: &str| format!("f : Nat -> Nat\nf 0 = 0\nf (Suc n) = {body}\nmain : Nat\nmain = f 1");
    assert_eq!(main_of(&recursive(&joined(10_000, " + ", |_| "Suc (f n)".into()))), "10000");
    assert_eq!(
        main_of(&recursive(&format!("length ({}[]) + f n", "n :: ".repeat(10_000)))),
        "10000"
    );
    let clauses = joined(10_000, "", |n| format!("f {} = f {n}\n", n + 1));
    assert_eq!(
        main_of(&format!("f : Nat -> Nat\n{clauses}f _ = 7\nmain : Nat\nmain = f 10000")),
        "7"
    );
}

#[test]
fn nesting_a_thousand_deep() {
    let forms = [
        ("Suc (", ")"),
        ("if n == 5 then 0 else 1 + ", ""),
        ("let k = n in 1 + ", ""),
        ("(\\x -> 1 + ", ") 0"),
        ("case (n, n) of { (1, 1) -> 0; _ -> 1 + ", " }"),
    ];
    for (open, close) in forms {
        let body = format!("{}f n{}", open.repeat(1000), close.repeat(1000));
        assert_eq!(
            main_of(&format!(
                "f : Nat -> Nat\nf 0 = 0\nf (Suc n) = {body}\nmain : Nat\nmain = f 1"
            )),
            "1000"
        );
    }
    let pattern = format!("{}n{}", "(Suc ".repeat(1000), ")".repeat(1000));
    assert_eq!(
        main_of(&format!("f : Nat -> Nat\nf {pattern} = f n\nf n = n\nmain : Nat\nmain = f 2001")),
        "1"
    );
}

/// Programs that grow with `size`, and whose `main` is `size`.
fn with_much_sugar(size: usize) -> [String; 5] {
    let guards = joined(size, "", |n| format!("  | n == {} = Suc (f k)\n", n + 1));
    let clauses = joined(size, "", |n| format!("f (Suc k) | k == {n} = Suc (f k)\n"));
    let table = joined(size, "", |n| format!("  | n == {n} = {n}\n"));
    let locals = joined(size, "", |n| format!("    g{} x = Suc (g{n} x)\n", n + 1));
    let nested = joined(size, "", |n| format!(" where {{ g{n} x{n} = Suc (g{} x{n})", n + 1));
    [
        format!("f n@(Suc k)\n{guards}f _ = 0"),
        format!("{clauses}f _ = 0"),
        format!("f n\n{table}  | otherwise = Suc (f (n - 1))"),
        format!("f n = g{size} n\n  where\n    g0 x = x - n\n{locals}"),
        format!("f n = g0 n{nested} where {{ g{size} x = x - n }}{}", "}".repeat(size)),
    ]
    .map(|clauses| format!("f : Nat -> Nat\n{clauses}\nmain : Nat\nmain = f {size}"))
}

#[test]
fn guards_and_local_functions_compile_to_a_file_that_is_linear_in_their_number() {
    for (form, size) in [10_000, 10_000, 10_000, 1000, 100].into_iter().enumerate() {
        let [small, large] = [size / 10, size]
            .map(|size| compile(&with_much_sugar(size)[form], &Options::default()));
        assert_eq!(value(&large, "main", u64::MAX), Some(size.to_string()));
        assert!(large.text().len() < 15 * small.text().len(), "form {form}");
    }
}

#[test]
fn recursion_three_million_deep() {
    let text = "up : Nat -> List Nat\nup n = if n == 0 then [] else n :: up (n - 1)\nmain : Nat\nmain = length (up 3000000)";
    assert_eq!(main_of(text), "3000000");
}

/// A swap and a rotation of `n` parameters, each of which takes 1 from the first.
fn permuting(n: usize) -> String {
    let names = |from: usize| joined(n - from, " ", |i| format!("x{}", i + from));
    let signature = format!("f : {}Nat\nf 0 {} = x1\n", "Nat -> ".repeat(n), names(1));
    let clause =
        format!("f (Suc x0) {0} = if x0 < x1 then f x1 x0 {1} else f {0} x0\n", names(1), names(2));
    format!("{signature}{clause}main : Nat\nmain = f {}", "2 ".repeat(n))
}

#[test]
fn all_permutations_of_32_parameters_go_by_their_sum() {
    let text = permuting(32);
    let core = compile(&text, &Options::default());
    assert!(core.text().len() < 8 * text.len());
    assert_eq!(value(&core, "main", 1000), value(&Source::new("test.rec", text), "main", 1000));
}

#[test]
fn functions_that_all_call_each_other_compile_to_linear_output() {
    let calls = joined(60, " + ", |callee| format!("f{callee} y x"));
    let text = joined(60, "", |n| {
        format!("f{n} : Nat -> Nat -> Nat\nf{n} 0 y = 1\nf{n} (Suc x) y = {calls}\n")
    });
    let core = compile(&text, &Options::default());
    assert!(core.text().len() < 8 * text.len());
    assert_eq!(value(&core, "f0 1 1", 100_000).unwrap(), "3600");
}

#[test]
fn a_small_budget_gives_a_limit_that_names_the_component() {
    let (source, mut options) = (Source::new("test.rec", permuting(7)), Options::default());
    assert_eq!(check(source.text()).verdict, Verdict::Terminates);
    (options.budget, options.method) = (1_000_000, Method::Paper);
    let planning = unravel::compile(&source, &options).unwrap_err();
    options.budget = 1;
    let deciding = unravel::check(&source, &options).remove(0);
    assert_eq!(deciding.verdict, Verdict::Limit);
    insta::assert_snapshot!(crate::rendered(&[deciding.diagnostics, planning].concat(), &source));
}

#[test]
fn a_multiset_a_minimum_or_a_maximum_of_many_parameters_has_a_core_of_polynomial_size() {
    for family in [orders::multiset, orders::minimum, orders::maximum] {
        let [narrow, wide] = [8, 16].map(|width| compile(&family(width), &Options::default()));
        assert_eq!(unravel::verify(&wide).err(), None);
        assert!(wide.text().len() < 5 * narrow.text().len());
    }
}
