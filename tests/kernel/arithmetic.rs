//! Random claims about powers, subtraction and `/=`, each with a proof that only cites it. The kernel
//! may accept one only if it holds of all small numbers.

use fastrand::Rng;
use support::effort;
use unravel::Source;

/// A number as it is written, and its values at each small `x` and `y`.
#[derive(Clone)]
struct Number(String, Vec<u64>);

/// A fact as it is written, its negation, and whether it holds at each small `x` and `y`.
struct Fact(String, String, Vec<bool>);

const SIDE: u64 = 5;

fn leaf(text: &str, value: impl Fn(u64, u64) -> u64) -> Number {
    Number(text.into(), (0..SIDE * SIDE).map(|at| value(at / SIDE, at % SIDE)).collect())
}

fn literal(number: u64) -> Number {
    leaf(&number.to_string(), |_, _| number)
}

fn operation(left: &Number, operator: &str, right: &Number) -> Number {
    let values = left.1.iter().zip(&right.1).map(|(&a, &b)| match operator {
        "+" => a + b,
        "-" => a.saturating_sub(b),
        "*" => a * b,
        "^" => a.pow(b as u32),
        _ => unreachable!(),
    });
    Number(format!("({} {operator} {})", left.0, right.0), values.collect())
}

fn fact(left: &Number, relation: &str, right: &Number) -> Fact {
    let (negation, holds): (_, fn(&u64, &u64) -> bool) = match relation {
        "<=" => (">", u64::le),
        "<" => (">=", u64::lt),
        "/=" => ("==", u64::ne),
        _ => unreachable!(),
    };
    let written = |relation| format!("{} {relation} {}", left.0, right.0);
    let truths = left.1.iter().zip(&right.1).map(|(a, b)| holds(a, b));
    Fact(written(relation), written(negation), truths.collect())
}

fn small(random: &mut Rng) -> Number {
    let variable = if random.bool() { leaf("x", |x, _| x) } else { leaf("y", |_, y| y) };
    match random.u8(..6) {
        0 => operation(&variable, "+", &literal(1)),
        _ => variable,
    }
}

fn comparison(random: &mut Rng) -> Fact {
    let relation = ["<=", "<", "/="][random.usize(..3)];
    fact(&small(random), relation, &small(random))
}

fn power(random: &mut Rng) -> Number {
    operation(&literal(random.u64(1..4)), "^", &small(random))
}

/// A goal of the shape that the rule is about.
fn goal(random: &mut Rng, rule: &str) -> Fact {
    match rule {
        "P-Absurd" => fact(&literal(0), "<", &literal(0)),
        "P-Either" => fact(&small(random), "<", &small(random)),
        "P-Exact" => {
            let (whole, part) = (small(random), small(random));
            let restored = operation(&operation(&whole, "-", &part), "+", &part);
            fact(&restored, "<=", &whole)
        }
        "P-Power" => {
            let lower = if random.u8(..4) == 0 { literal(1) } else { power(random) };
            fact(&operation(&literal(random.u64(1..4)), "*", &lower), "<=", &power(random))
        }
        _ => unreachable!(),
    }
}

#[test]
fn a_claim_about_numbers_that_the_kernel_accepts_is_true() {
    let mut random = Rng::with_seed(1);
    for rule in ["P-Absurd", "P-Either", "P-Exact", "P-Power"] {
        let (mut accepted, mut refused) = (0, 0);
        for _ in 0..effort(600) {
            let (first, second) = (comparison(&mut random), comparison(&mut random));
            let Fact(goal, negation, holds) = goal(&mut random, rule);
            let text = format!(
                "core 2\n\
                 g : (x : Nat) -> (y : Nat) -> {{{goal}}} -> Nat\n\
                 g = \\x y -> 0\n\
                 f : (x : Nat) -> (y : Nat) -> {{{}, {}}} -> Nat\n\
                 f = \\x y -> g x y by {{{negation}, {goal}}}\n",
                first.0, second.0
            );
            match unravel::verify(&Source::new("test.ind", text.clone())) {
                Ok(_) => {
                    let follows = |at: usize| holds[at] || !first.2[at] || !second.2[at];
                    assert!((0..holds.len()).all(follows), "{text}");
                    accepted += 1;
                }
                Err(refusal) => {
                    assert!(refusal.code().starts_with('K'), "{refusal:?}\n{text}");
                    refused += 1;
                }
            }
        }
        assert!(accepted > 20 && refused > 20, "{rule}: {accepted} accepted, {refused} refused");
    }
}
