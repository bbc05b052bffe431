//! Wrong core programs, each one small change away from a right one.

use std::fmt::Write;

use unravel::Source;

/// A name, the code that must refuse it, and the program, with `«wrong|right»` where they differ.
const CASES: &[(&str, &str, &str)] = &[
    ("no format line", "E100", "«|core 1\n»f : Nat\nf = 0"),
    ("a later format", "E100", "core «2|1»\nf : Nat\nf = 0"),
    ("a parameter with no binder", "E101", "f : (n : Nat) -> Nat\nf = «|\\n ->» 0"),
    ("an unknown name", "E102", "f : Nat\nf = «g|0»"),
    ("a name twice", "E103", "f : Nat\nf = 0\n«f : Nat\nf = 1|»"),
    ("a constructor without its field", "K100", "f : Nat\nf = Suc «|0»"),
    ("a field of an unbound type", "K100", "data T «|a» = T a"),
    ("a type without its argument", "K100", "data T = T (List «|T»)"),
    (
        "two promises for one tag",
        "K100",
        "f : (n : Nat) -> Nat {r -> r <= n«; s -> s <= n|»}\nf = \\n -> n",
    ),
    ("a function in a field", "K101", "data T = T («T -> Nat|T, Nat»)"),
    ("a function deep in a field", "K101", "data T a = T (Maybe (T («a -> a|a, a»)))"),
    ("a wrong result type", "K102", "f : Nat\nf = «True|0»"),
    ("self-application", "K102", "f : Nat\nf = let g = \\x -> x «x|0» in 0"),
    ("one type variable for another", "K102", "f : a -> «b|a»\nf = \\x -> x"),
    (
        "a pattern of another type",
        "K102",
        "f : Nat -> Nat\nf = \\n -> case n of { «[]|0» -> 0; _ -> 1 }",
    ),
    (
        "a bound of another type",
        "K102",
        "g : @(a : «Bool|Nat») -> Nat -> Nat\ng = \\@a n -> n\nf : Nat -> Nat\nf = \\n -> g @n n",
    ),
    (
        "a captured parameter at another type",
        "K102",
        "f : a -> Nat -> a\nf = \\x -> ind n with h -> case n of { 0 -> x; Suc m -> let k = h m «+ 1|» in x }",
    ),
    (
        "a norm of another type",
        "K102",
        "l : «Bool|Nat» -> Nat\nl = \\x -> 0\nf : (n : Nat) -> {l n <= 0} -> Nat\nf = \\n -> n",
    ),
    (
        "a missing constructor",
        "K103",
        "f : Maybe a -> Nat\nf = \\m -> case m of { Nothing -> 0«|; Just _ -> 1» }",
    ),
    (
        "a missing number",
        "K103",
        "f : Nat -> Nat\nf = \\n -> case n of { 0 -> 0; «2|1» -> 0; Suc (Suc _) -> 1 }",
    ),
    ("only literals", "K103", "f : Nat -> Nat\nf = \\n -> case n of { 0 -> 0; «1|_» -> 0 }"),
    (
        "a missing combination",
        "K103",
        "f : (Bool, Bool) -> Nat\nf = \\p -> case p of { (True, _) -> 0; (_, «True|_») -> 0 }",
    ),
    ("a let that can fail", "K103", "f : Nat -> Nat\nf = \\n -> let «Suc |»m = n in m"),
    ("plain recursion", "K104", "f : Nat\nf = «f|0»"),
    ("a later definition", "K104", "e : Nat\ne = 0\nf : Nat\nf = «g|e»\ng : Nat\ng = f"),
    (
        "a later member without the hypothesis",
        "K104",
        "ind @(a : Nat) with h of\n  f : (n : Nat) -> {n < a} -> Nat\n  f = \\n -> «g|h.g @n» n\n  g : Nat -> Nat\n  g = \\n -> 0",
    ),
    (
        "a hypothesis for what is outside its group",
        "K104",
        "ind @(a : Nat) with h of\n  f : (n : Nat) -> {n < a} -> Nat\n  f = \\n -> «h.g @n n|0»\nind @(a : Nat) with h of\n  g : Nat -> Nat\n  g = \\n -> 0",
    ),
    (
        "another function's hypothesis",
        "K104",
        "f : Nat -> Nat\nf = ind n with h -> case n of { 0 -> 0; Suc m -> h«.g|» m }\ng : Nat -> Nat\ng = \\n -> f (n + 1)",
    ),
    (
        "a fact about an unchecked definition",
        "K104",
        "f : (n : Nat) -> Nat {r -> «f n|n» <= r}\nf = \\n -> n",
    ),
    ("a bound as a value", "K105", "f : @(a : Nat) -> Nat -> Nat\nf = \\@a n -> «a|n»"),
    (
        "a value for a bound",
        "K105",
        "g : @(a : Nat) -> Nat\ng = \\@a -> 0\nf : Nat -> Nat\nf = \\n -> g «|@»n",
    ),
    (
        "a promised variable as a value",
        "K100",
        "f : (n : Nat) -> Nat {r -> r <= n}\nf = \\n -> «r|n»",
    ),
    (
        "a hypothesis that is passed on",
        "K106",
        "f : Nat -> Nat\nf = ind n with h -> let g = «h|\\x -> x» in g n",
    ),
    (
        "a precondition that is passed on",
        "K106",
        "g : (n : Nat) -> «{0 < n} ->|» Nat\ng = \\n -> n\nf : Nat\nf = let k = g in k 0",
    ),
    (
        "a continuation that is passed on",
        "K106",
        "f : (k : (m : Nat) -> {m < 1} -> Nat) -> Nat\nf = \\k -> let g = \\x -> x in g («k|k 0»)",
    ),
    (
        "the same argument",
        "K107",
        "f : Nat -> Nat\nf = ind n with h -> case n of { 0 -> 0; Suc m -> h «n|m» }",
    ),
    (
        "the pattern built again",
        "K107",
        "f : List a -> Nat\nf = ind l with h -> case l of { [] -> 0; x :: r -> h («x :: |»r) }",
    ),
    (
        "a shadowed variable",
        "K107",
        "f : Nat -> Nat\nf = ind n with h -> case n of { 0 -> 0; Suc m -> let «m|k» = n in h m }",
    ),
    (
        "a fact from another branch",
        "K107",
        "f : Nat -> Nat -> Nat\nf = \\m -> ind n with h -> if m < n then «0 else h m|h m else 0»",
    ),
    (
        "a fact that has ended",
        "K107",
        "f : Nat -> Nat -> Nat\nf = \\m -> ind n with h -> «(if m < n then 0 else 0) + h m|if m < n then h m else 0»",
    ),
    (
        "a fact from under a lambda",
        "K107",
        "f : Nat -> Nat\nf = ind n with h -> let k = \\x -> case n of { 0 -> 0; Suc m -> h m } in «h 0|k 0»",
    ),
    (
        "subtraction at zero",
        "K107",
        "f : Nat -> Nat\nf = ind n with h -> «h (n - 1)|case n of { 0 -> 0; Suc _ -> h (n - 1) }»",
    ),
    (
        "a constructor without fields",
        "K107",
        "f : Bool -> Nat\nf = ind b with h -> if b then «h False|0» else 0",
    ),
    (
        "a result with no promise",
        "K107",
        "g : (n : Nat) -> (k : Nat) -> Nat «|{r -> r <= n}»\ng = \\n k -> n\nf : Nat -> Nat\nf = ind n with h -> case n of { 0 -> 0; Suc m -> h (g m 0) }",
    ),
    (
        "a promise for the other tag",
        "K107",
        "g : (a : Nat) -> (b : Nat) -> Bool {True -> a < b}\ng = \\a b -> a < b\nf : Nat -> Nat\nf = ind n with h -> if g 0 n then «0 else h 0|h 0 else 0»",
    ),
    (
        "a proof that cites what is not known",
        "K107",
        "f : Nat -> Nat -> Nat\nf = \\m -> ind n with h -> if 2 * m < «n + m + 1|2 * n» then h m by {2 * m < 2 * n, (2 : n <= m)} else 0",
    ),
    (
        "a proof with a wrong weight",
        "K107",
        "f : Nat -> Nat -> Nat\nf = \\m -> ind n with h -> if 3 * m < 3 * n then h m by {3 * m < 3 * n, («2|3» : n <= m)} else 0",
    ),
    (
        "cases that are not all the cases",
        "K107",
        "f : Nat -> Nat -> Nat\nf = \\m -> ind n with h -> «h m by {m < n -> {m < n, n <= m}; m < n -> {m < n, n <= m}}|0»",
    ),
    (
        "a case that uses the other's fact",
        "K107",
        "f : Nat -> Nat -> Nat\nf = \\m -> ind n with h -> if m /= n then «h m by {m < n -> {m < n, n <= m}; n < m -> {m < n, n <= m}}|0» else 0",
    ),
    (
        "a bound that does not go down",
        "K107",
        "ind @(a : Nat) with h of\n  f : (n : Nat) -> {n <= a} -> Nat\n  f = \\n -> case n of { 0 -> 0; Suc m -> h.f @«a|m» m }",
    ),
    (
        "a precondition that fails",
        "K108",
        "g : (n : Nat) -> {0 < n} -> Nat\ng = \\n -> n\nf : Nat\nf = g «0|1»",
    ),
    (
        "an argument above its bound",
        "K108",
        "ind @(a : Nat) with h of\n  f : (n : Nat) -> {n <= a} -> Nat\n  f = \\n -> case n of { 0 -> 0; Suc m -> h.f @m «n|m» }",
    ),
    (
        "a continuation called outside its graph",
        "K108",
        "f : (n : Nat) -> (k : (m : Nat) -> {m < n} -> Nat) -> Nat\nf = \\n k -> case n of { 0 -> 0; Suc m -> k «n|m» }",
    ),
    (
        "a strict chain with no strict link",
        "K108",
        "g : (a : Nat) -> (b : Nat) -> {a < b} -> Nat\ng = \\a b -> 0\nf : (a : Nat) -> (b : Nat) -> (c : Nat) -> {a <= b, b «<=|<» c} -> Nat\nf = \\a b c -> g a c",
    ),
    ("a false promise", "K109", "f : (n : Nat) -> Nat {r -> r «<|<=» n}\nf = \\n -> n"),
    (
        "a promise broken in one branch",
        "K109",
        "f : (n : Nat) -> Nat {r -> r <= n}\nf = ind n with h -> case n of { 0 -> «1|0»; Suc m -> Suc (h m) }",
    ),
    (
        "a false promise for a tag",
        "K109",
        "f : (a : Nat) -> (b : Nat) -> Bool {False -> b «<|<=» a}\nf = \\a b -> a < b",
    ),
    (
        "a false promise for a field",
        "K109",
        "f : (n : Nat) -> Maybe Nat {Just r -> r < n}\nf = \\n -> case n of { 0 -> Nothing; Suc m -> Just «n|m» }",
    ),
    (
        "a continuation that breaks its promise",
        "K109",
        "g : (k : (m : Nat) -> Nat {r -> r <= m}) -> Nat\ng = \\k -> 0\nf : Nat\nf = g (\\m -> «Suc |»m)",
    ),
    (
        "a wrong unfolding of a norm",
        "K109",
        "l : List a -> Nat\nl = ind xs with h -> case xs of { [] -> 0; _ :: r -> Suc (h r) }\nf : (xs : List Nat) -> List Nat {r -> l r <= l xs«| + 1»}\nf = \\xs -> 7 :: xs",
    ),
];

fn version(case: &str, side: usize) -> Source {
    let (before, rest) = case.split_once('«').unwrap();
    let (choice, after) = rest.split_once('»').unwrap();
    let line = if case.contains("core ") { "" } else { "core 1\n" };
    Source::new("test.ind", [line, before, choice.split('|').nth(side).unwrap(), after].concat())
}

#[test]
fn each_rule_refuses_what_breaks_it_and_nothing_more() {
    let (mut messages, mut shown, mut faults) = (String::new(), "", Vec::new());
    for &(name, code, case) in CASES {
        let (wrong, right) = (version(case, 0), version(case, 1));
        faults.extend(
            unravel::verify(&right)
                .err()
                .map(|refusal| format!("{name}: the right one: {refusal}")),
        );
        match unravel::verify(&wrong) {
            Err(refusal) if refusal.code() == code && code > shown => {
                writeln!(messages, "{}", refusal.render(&wrong, false)).unwrap();
                shown = code;
            }
            Err(refusal) if refusal.code() == code => {}
            other => faults.push(format!("{name}: {other:?}")),
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    insta::assert_snapshot!(messages);
}

#[test]
fn sizes_and_types_that_explode_reach_a_limit() {
    let doubling: String = (0..60).map(|n| format!("let x{} = (x{n}, x{n}) in ", n + 1)).collect();
    let text = format!("core 1\nf : a -> Nat\nf = ind x0 with h -> {doubling}h x60");
    assert_eq!(unravel::verify(&Source::new("test.ind", text)).unwrap_err().code(), "L101");
    let nested: String =
        (0..1001).map(|depth| format!("{}ind @(a : Nat) with h of\n", " ".repeat(depth))).collect();
    let text = format!("core 1\n{nested}{0}f : Nat\n{0}f = 0", " ".repeat(1001));
    assert_eq!(unravel::verify(&Source::new("test.ind", text)).unwrap_err().code(), "L100");
}
