//! The meaning of programs, and the evaluator on both sides of its limits.

use unravel_lang::eval::Limits;

use crate::{MODEST, program, run, value};

const HELPERS: &str = "
data Tree = Leaf | Node Tree Tree
data Peano = Z | S Peano

upto : Nat -> List Nat
upto 0       = []
upto (Suc n) = n :: upto n

times : Nat -> (a -> a) -> a -> a
times 0       _ x = x
times (Suc n) f x = times n f (f x)

spin : Nat -> Nat
spin n = spin n

after : Nat -> Nat -> Nat
after n = if n == 0 then spin else \\m -> m + n

eager : Nat -> Nat -> Nat
eager n = let x = spin n in \\m -> m

itself : Nat
itself = itself

deepen : Nat -> Nat
deepen n = 1 + deepen n

forever : (a -> a) -> a -> Nat
forever f x = forever f (f x)
";

fn check(cases: &[(&str, &str)]) {
    let mut program = program(HELPERS);
    for (expression, expected) in cases {
        let outcome = run(&mut program, expression, MODEST);
        assert_eq!(
            outcome.as_deref().unwrap_or_else(|limit| limit.code()),
            *expected,
            "{expression}"
        );
    }
}

#[test]
fn values_print_in_the_syntax_of_the_language() {
    check(&[
        ("(1, True, (), [[], [2]])", "(1, True, (), [[], [2]])"),
        ("Just (Just (Suc Zero))", "Just (Just 1)"),
        ("(Just [1], Just (1, 2), Just Nothing)", "(Just [1], Just (1, 2), Just Nothing)"),
        ("[Node Leaf (Node Leaf Leaf)]", "[Node Leaf (Node Leaf Leaf)]"),
        ("(Just not, Node Leaf, (+))", "(Just <function>, <function>, <function>)"),
    ]);
}

#[test]
fn only_branches_and_lambdas_delay_evaluation() {
    check(&[
        ("let unused = spin 0 in 1", "L010"),
        ("fst (1, spin 0)", "L010"),
        ("case (1, spin 0) of _ -> 2", "L010"),
        ("(\\_ _ -> 1) (spin 0)", "L010"),
        ("(&&) False (spin 0 == 0)", "L010"),
        ("eager 0", "L010"),
        ("itself", "L010"),
        ("False && spin 0 == 0", "False"),
        ("True || spin 0 == 0", "True"),
        ("if 1 < 2 then 3 else itself", "3"),
        ("\\x -> itself", "<function>"),
        ("after 0", "<function>"),
    ]);
}

#[test]
fn functions_take_their_arguments_in_any_grouping() {
    check(&[
        ("after 1 2", "3"),
        ("let f = after in f 1 2", "3"),
        ("let f = times in let g = f 2 in g (times 3) Suc 0", "9"),
        ("foldr (\\x k -> if x == 0 then k else \\y -> k (x - y)) Suc [5, 0, 9] 1", "6"),
        ("map (\\f -> f 2) (map (-) [1, 7])", "[0, 5]"),
    ]);
}

#[test]
fn numbers_pass_the_size_of_a_word_and_come_back() {
    check(&[
        ("Suc 9223372036854775807", "9223372036854775808"),
        ("9223372036854775807 + 9223372036854775807", "18446744073709551614"),
        ("4294967296 * 4294967296", "18446744073709551616"),
        ("(0 * 18446744073709551616, 1 - 18446744073709551616)", "(0, 0)"),
        ("case 9223372036854775808 of { Suc 9223372036854775807 -> 1; _ -> 0 }", "1"),
        ("case 4294967296 * 4294967296 of { 18446744073709551616 -> 1; _ -> 0 }", "1"),
        ("case 18446744073709551617 - 18446744073709551616 of { 1 -> 1; _ -> 0 }", "1"),
        ("let n = 18446744073709551616 in (n == n + 0, n < Suc n, n < 5)", "(True, True, False)"),
        ("times 300000 Suc 18446744073709551616", "18446744073709851616"),
    ]);
}

#[test]
fn endless_growth_names_its_limit() {
    let mut program = program(HELPERS);
    let limits = Limits { steps: None, memory_bytes: 8 << 20 };
    let messages = [
        run(&mut program, "spin 0", MODEST),
        run(&mut program, "deepen 0", limits),
        run(&mut program, "forever S Z", limits),
        run(&mut program, "times 100 (\\t -> Node t t) Leaf", limits),
        run(&mut program, "forever (\\n -> n * n) 2", Limits::default()),
    ];
    let source = unravel_lang::text::Source::new("test.rec", "");
    insta::assert_snapshot!(crate::rendered(&source, &messages.map(Result::unwrap_err)));
}

#[test]
fn a_step_is_a_call() {
    let mut program = program(HELPERS);
    let steps = |steps| Limits { steps: Some(steps), ..MODEST };
    assert_eq!(run(&mut program, "upto 2", steps(3)).unwrap(), "[1, 0]");
    assert_eq!(run(&mut program, "upto 2", steps(2)).unwrap_err().code(), "L010");
}

#[test]
fn tail_calls_and_garbage_take_no_room() {
    let limits = Limits { steps: None, memory_bytes: 64 << 10 };
    let expression = "times 100000 (\\xs -> reverse (map Suc xs)) [0, 1]";
    assert_eq!(run(&mut program(HELPERS), expression, limits).unwrap(), "[100000, 100001]");
}

#[test]
fn recursion_and_values_go_three_million_deep() {
    assert_eq!(value(HELPERS, "length (upto 3000000)"), "3000000");
    assert_eq!(value(HELPERS, "times 3000000 (\\k n -> Suc (k n)) Suc 0"), "3000001");
    let nested = "S (".repeat(2_999_999) + "S Z" + &")".repeat(2_999_999);
    assert!(value(HELPERS, "times 3000000 S Z") == nested);
}

#[test]
fn a_shared_value_prints_in_full() {
    let node = |inner: String, _| format!("Node ({inner}) ({inner})");
    let expected = (1..12).fold("Node Leaf Leaf".to_owned(), node);
    assert_eq!(value(HELPERS, "times 12 (\\t -> Node t t) Leaf"), expected);
}
