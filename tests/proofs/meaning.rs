//! What the HA checker accepts is true: saved proofs are evaluated on small numbers.

use serde_json::Value;
use unravel::{ProveOptions, Source};

use crate::{examples, prove, verify};

fn list<'v>(value: &'v Value, key: &str) -> &'v [Value] {
    value[key].as_array().unwrap()
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// The value of each expression without a quantifier, with 1 for true.
fn evaluate(proof: &Value, variables: &[u64]) -> Vec<Option<u64>> {
    let mut values: Vec<Option<u64>> = Vec::new();
    for expr in list(proof, "expressions") {
        let (head, parts) = match expr.as_object() {
            Some(one) => one.iter().map(|(head, parts)| (head.as_str(), parts)).next().unwrap(),
            None => (expr.as_str().unwrap(), expr),
        };
        let binary = |f: fn(u64, u64) -> Option<u64>| {
            f(values[index(&parts[0])]?, values[index(&parts[1])]?)
        };
        values.push(match head {
            "zero" | "false" => Some(0),
            "true" => Some(1),
            "free" => Some(variables[index(parts)]),
            "suc" => values[index(parts)].map(|less| less + 1),
            "add" => binary(u64::checked_add),
            "mul" | "and" => binary(u64::checked_mul),
            "or" => binary(|a, b| Some(a | b)),
            "equal" => binary(|a, b| Some((a == b).into())),
            "implies" => binary(|a, b| Some((a <= b).into())),
            // A symbol may mean anything, so it is given an arbitrary meaning.
            "no-arguments" => Some(0),
            "arguments" => binary(|first, rest| Some(first % 97 + rest % 89 * 3 + 1)),
            "function" | "predicate" => values[index(&parts[1])].map(|arguments| {
                let range = if head == "function" { 5 } else { 2 };
                fastrand::Rng::with_seed(arguments * 64 + index(&parts[0]) as u64).u64(..range)
            }),
            _ => None,
        });
    }
    values
}

/// Asserts each sequent of a saved proof that has no quantifier. Gives how many theorems had none.
pub fn assert_true(saved: &Source, rounds: usize, random: &mut fastrand::Rng) -> usize {
    let proof: Value = serde_json::from_str(saved.text()).unwrap();
    let mut evaluated = 0;
    for _ in 0..rounds {
        let most = random.u64(1..6);
        let variables: Vec<u64> =
            list(&proof, "variables").iter().map(|_| random.u64(..=most)).collect();
        let values = evaluate(&proof, &variables);
        let holds = |step: &Value| {
            let given = list(step, "context").iter().map(|formula| values[index(formula)]);
            Some(given.product::<Option<u64>>()? <= values[index(&step["goal"])]?)
        };
        let steps = list(&proof, "steps");
        assert_eq!(steps.iter().find(|step| holds(step) == Some(false)), None, "at {variables:?}");
        evaluated = list(&proof, "theorems")
            .iter()
            .filter_map(|one| holds(&steps[index(&one["step"])]))
            .count();
    }
    evaluated
}

#[test]
fn each_quantifier_free_theorem_holds_on_small_numbers() {
    let mut random = fastrand::Rng::with_seed(1);
    let saved = examples("arithmetic")
        .into_iter()
        .map(|source| prove(&source, &ProveOptions::default()).unwrap().saved);
    assert_eq!(saved.map(|saved| assert_true(&saved, 30, &mut random)).sum::<usize>(), 17);
}

#[test]
#[should_panic(expected = "at [")]
fn the_evaluation_sees_a_false_sequent() {
    let saved = Source::new("false.json", include_str!("refused/K501_unequal_sides.json"));
    assert_true(&saved, 1, &mut fastrand::Rng::with_seed(1));
}

#[test]
fn a_changed_sequent_anywhere_in_an_ha_proof_is_refused() {
    let saved = prove(&examples("arithmetic")[0], &ProveOptions::default()).unwrap().saved;
    let proof: Value = serde_json::from_str(saved.text()).unwrap();
    let steps = list(&proof, "steps");
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let at = random.usize(..steps.len());
        let other = &steps[random.usize(..steps.len())];
        let field = ["goal", "context"][random.usize(..2)];
        if steps[at][field] != other[field] {
            let mut mutant = proof.clone();
            mutant["steps"][at][field] = other[field].clone();
            let outcome = verify(&Source::new("mutant.json", mutant.to_string()));
            assert_eq!(
                outcome.map_err(|refusal| refusal.code()),
                Err("K501"),
                "{field} of step {at}"
            );
        }
    }
}
