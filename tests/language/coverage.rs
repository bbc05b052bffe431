//! Coverage and decision trees against brute force, on random matches.

use unravel_lang::load;
use unravel_lang::text::Source;

use crate::{MODEST, run};

/// A pattern, or with no `Any` in it a value, of the type `(Nat, List Bool, Maybe Nat)`.
#[derive(Clone, PartialEq)]
enum Tree {
    Any,
    Number(u8),
    Node(&'static str, Vec<Tree>),
}

use Tree::*;

impl Tree {
    fn matches(&self, value: &Tree) -> bool {
        match (self, value) {
            (Any, _) => true,
            (Node("Suc", less), &Number(n)) => n > 0 && less[0].matches(&Number(n - 1)),
            (Node(f, xs), Node(g, ys)) => f == g && xs.iter().zip(ys).all(|(x, y)| x.matches(y)),
            _ => self == value,
        }
    }

    fn text(&self) -> String {
        match self {
            Any => "_".into(),
            Number(n) => n.to_string(),
            Node(name, parts) => {
                let parts: Vec<_> = parts.iter().map(Tree::text).collect();
                format!("({name} {})", parts.join(if name.is_empty() { ", " } else { " " }))
            }
        }
    }
}

fn leaf(name: &'static str) -> Tree {
    Node(name, Vec::new())
}

/// Each pattern looks at numbers up to 4 and at two cells of a list, so these are all that matter.
fn values() -> Vec<Tree> {
    let mut lists = vec![leaf("Nil")];
    for at in 0..7 {
        let longer = ["True", "False"].map(|it| Node("Cons", vec![leaf(it), lists[at].clone()]));
        lists.extend(longer);
    }
    let maybes = || (0..6).map(|n| Node("Just", vec![Number(n)])).chain([leaf("Nothing")]);
    let pairs = (0..6).flat_map(|n| lists.iter().map(move |list| (n, list)));
    pairs
        .flat_map(|(n, list)| maybes().map(move |it| Node("", vec![Number(n), list.clone(), it])))
        .collect()
}

fn pattern(random: &mut fastrand::Rng, ty: &str, depth: u8) -> Tree {
    let choice = random.u8(..4);
    let less = depth.saturating_sub(1);
    let mut part = |ty| pattern(random, ty, less);
    match (ty, choice) {
        ("Bool", 0 | 1) => leaf(["True", "False"][usize::from(choice)]),
        ("Nat", 0) => Number(random.u8(..3)),
        ("List", 0) => leaf("Nil"),
        ("Maybe", 0) => leaf("Nothing"),
        ("Nat", 1) if depth > 0 => Node("Suc", vec![part("Nat")]),
        ("List", 1) if depth > 0 => Node("Cons", vec![part("Bool"), part("List")]),
        ("Maybe", 1) => Node("Just", vec![part("Nat")]),
        _ => Any,
    }
}

fn text(rows: &[String]) -> Source {
    let clauses = rows.iter().enumerate().map(|(index, row)| format!("f {row} = {index}\n"));
    let signature = "f : (Nat, List Bool, Maybe Nat) -> Nat\n";
    Source::new("test.rec", signature.to_owned() + &clauses.collect::<String>())
}

#[test]
fn coverage_agrees_with_trying_every_value() {
    let mut random = fastrand::Rng::with_seed(1);
    let values = values();
    let mut exhaustive = 0;
    let all = format!("[{}]", values.iter().map(Tree::text).collect::<Vec<_>>().join(", "));
    for round in 0..300 {
        let row =
            |_| Node("", ["Nat", "List", "Maybe"].map(|ty| pattern(&mut random, ty, 2)).into());
        let rows: Vec<Tree> = (0..1 + round % 12).map(row).collect();
        let first = |value| rows.iter().position(|row| row.matches(value));
        let taken: Option<Vec<usize>> = values.iter().map(first).collect();
        let written: Vec<_> = rows.iter().map(Tree::text).collect();
        let source = text(&written);
        match (load(&source), taken) {
            (Ok(mut loaded), Some(taken)) => {
                let warned =
                    loaded.warnings.iter().map(|it| source.place(it.labels()[0].span.start).0 - 2);
                let unreached = (0..rows.len()).filter(|index| !taken.contains(index));
                assert!(warned.eq(unreached), "{}", source.text());
                let computed = run(&mut loaded.program, &format!("map f {all}"), MODEST);
                assert_eq!(computed.unwrap(), format!("{taken:?}"), "{}", source.text());
                exhaustive += 1;
            }
            // The pattern that is shown must match some values, and only those that no row does.
            (Err(errors), None) => {
                let shown = errors[0].labels()[0].message.split('`').nth(1).unwrap();
                let probe = text(&[shown["f ".len()..].into(), "_".into()]);
                let hits = run(&mut load(&probe).unwrap().program, &format!("map f {all}"), MODEST);
                let hits = hits.unwrap().replace(['[', ']', ',', ' '], "");
                let missed = |(hit, value)| hit == '1' || first(value).is_none();
                assert!(hits.contains('0') && hits.chars().zip(&values).all(missed), "{shown}");
            }
            _ => panic!("the wrong verdict on {}", source.text()),
        }
    }
    assert!((50..250).contains(&exhaustive), "{exhaustive} were exhaustive");
}
