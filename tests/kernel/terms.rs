//! Random claims with random proofs. A claim that the kernel accepts must hold on all small values.

use fastrand::Rng;
use support::effort;
use unravel::{Options, Source, run, verify};

const CORE: &str = r"core 2
size : List Nat -> Nat
size = ind xs with h -> case xs of { [] -> 0; _ :: rest -> 1 + h rest }
join : List Nat -> List Nat -> List Nat
join = ind xs with h -> \ys -> case xs of { [] -> ys; x :: rest -> x :: h rest ys }
each : (Nat -> Nat) -> List Nat -> List Nat
each = \f -> ind xs with h -> case xs of { [] -> []; x :: rest -> f x :: h rest }
first : Nat -> List Nat -> Nat
first = \n xs -> case xs of { 0 :: _ -> 1; x :: _ -> x; _ -> n }
moved : Nat -> List Nat -> List Nat
moved = \n -> each (\y -> y + n)
";

/// The same in the source language, which runs the claims.
const SOURCE: &str = r"size : List Nat -> Nat
size = length
join : List Nat -> List Nat -> List Nat
join = (++)
each : (Nat -> Nat) -> List Nat -> List Nat
each = map
first : Nat -> List Nat -> Nat
first n xs = case xs of { 0 :: _ -> 1; x :: _ -> x; _ -> n }
moved : Nat -> List Nat -> List Nat
moved n = map (+ n)
";

struct Generator {
    random: Rng,
    /// The calls in the claim, inner ones first. A proof does well to unfold those.
    calls: Vec<String>,
}

impl Generator {
    fn pick(&mut self, options: &[&str]) -> String {
        options[self.random.usize(..options.len())].to_owned()
    }

    fn call(&mut self, text: String) -> String {
        self.calls.push(text.clone());
        text
    }

    fn list(&mut self, depth: usize) -> String {
        let call = match self.random.usize(..if depth == 0 { 1 } else { 6 }) {
            0 | 1 => return self.pick(&["xs", "xs", "[]"]),
            2 => return format!("({} :: {})", self.number(depth - 1), self.list(depth - 1)),
            3 => format!("(join {} {})", self.list(depth - 1), self.list(depth - 1)),
            4 => {
                let function = format!("(moved {})", self.number(depth - 1));
                format!("({} {})", self.call(function), self.list(depth - 1))
            }
            _ => {
                let function =
                    self.pick(&[r"(\y -> y)", r"(\y -> n)", r"(\y -> 0)", r"(\y -> y + n)"]);
                format!("(each {function} {})", self.list(depth - 1))
            }
        };
        self.call(call)
    }

    fn number(&mut self, depth: usize) -> String {
        let call = match self.random.usize(..if depth == 0 { 1 } else { 5 }) {
            0 | 1 => return self.pick(&["n", "n", "0", "1"]),
            2 => return format!("(Suc {})", self.number(depth - 1)),
            3 => format!("(size {})", self.list(depth - 1)),
            _ => format!("(first {} {})", self.number(depth - 1), self.list(depth - 1)),
        };
        self.call(call)
    }

    fn test(&mut self) -> String {
        match self.random.bool() {
            true => format!("{} === {}", self.list(2), self.list(1)),
            false => format!(
                "{} {} {}",
                self.number(2),
                self.pick(&["===", "==", "/=", "<=", "<"]),
                self.number(1)
            ),
        }
    }

    fn steps(&mut self, hypothesis: Option<&str>) -> String {
        let mut text = String::new();
        if let Some(smaller) = hypothesis {
            text += &format!("let @use = h {smaller} n in let @unfold = claim {smaller} n in ");
        }
        for call in self.calls.iter().filter(|_| self.random.u8(..8) > 0) {
            text += &format!("let @unfold = {call} in ");
        }
        text + "let @unfold = claim xs n in ()"
    }

    /// The claim, and a proof that may or may not be one.
    fn lemma(&mut self) -> (String, String) {
        let given = self.test();
        let test = self.test();
        let claim = if self.random.bool() {
            format!("if {given} then {test} else True")
        } else {
            test.clone()
        };
        let cases = |this: &mut Self, hypothesis| {
            let [a, b, c] = [(); 3].map(|()| this.steps(hypothesis));
            format!("(if {given} then (if {test} then ({a}) else ({b})) else ({c}))")
        };
        let smaller = self.pick(&["rest", "rest", "rest", "xs"]);
        let [empty, longer] = [None, Some(&*smaller)].map(|it| cases(self, it));
        (claim, format!("case xs of {{ [] -> {empty}; x :: rest -> {longer} }}"))
    }
}

#[test]
fn a_claim_that_the_kernel_accepts_is_true() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..effort(2_000) {
        let (claim, proof) =
            Generator { random: Rng::with_seed(seed as u64), calls: Vec::new() }.lemma();
        let text = format!(
            "{CORE}@claim : List Nat -> Nat -> Bool\nclaim = \\xs n -> {claim}\n\
             @proof : (xs : List Nat) -> (n : Nat) -> () {{r -> claim xs n}}\n\
             proof = ind xs with h -> \\n -> {proof}"
        );
        if let Err(refusal) = verify(&Source::new("test.ind", &text)) {
            assert!(["K107", "K109"].contains(&refusal.code()), "{refusal}\n{text}");
            refused += 1;
            continue;
        }
        let claim = claim.replace("===", "==");
        let source = format!("{SOURCE}claim : List Nat -> Nat -> Bool\nclaim xs n = {claim}");
        let failures = "[(xs, n) | a <- [0 .. 2], b <- [0 .. 2], xs <- [[], [a], [a, b], [a, b, a]], \
                        n <- [0 .. 3], not (claim xs n)]";
        let found = run(
            &Source::new("test.rec", source),
            &Source::new("test", failures),
            &Options::default(),
        );
        assert_eq!(found.unwrap(), "[]", "{text}");
        accepted += 1;
    }
    assert!(accepted > 50 && refused > 50, "{accepted} are accepted, and {refused} refused");
}
