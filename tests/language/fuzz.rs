//! Mutations of the test files must load or be refused at a real place, and never panic.

use fastrand::Rng;
use support::{effort, files_under, root};
use unravel_lang::eval::{Limits, evaluate};
use unravel_lang::load;
use unravel_lang::text::Source;

const SCRAPS: [&str; 39] = [
    "\n",
    "\n  ",
    "\t",
    "\r",
    " ",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "{-",
    "-}",
    "--",
    ",",
    ";",
    "=",
    "|",
    "->",
    "::",
    ":",
    "\\",
    "@",
    "_",
    " case x of ",
    " let ",
    " in ",
    " if ",
    "data ",
    "type ",
    " where ",
    " <- ",
    "..",
    "`",
    " $ ",
    " Eq a => ",
    "λ",
    "é\u{301}",
    "99999999999999999999",
];

fn samples() -> Vec<Vec<u8>> {
    let folders =
        ["accepted", "refused", "warned"].map(|it| files_under(format!("tests/language/{it}")));
    folders.concat().into_iter().map(|path| std::fs::read(root().join(path)).unwrap()).collect()
}

fn mutate(random: &mut Rng, bytes: &mut Vec<u8>) {
    let words: Vec<&[u8]> = bytes.split(u8::is_ascii_whitespace).collect();
    let word = words[random.usize(..words.len())].to_vec();
    let start = random.usize(..=bytes.len());
    let end = random.usize(start..=bytes.len().min(start + 12));
    let space =
        |from: usize| (from..bytes.len()).find(|&at| bytes[at] == b' ').unwrap_or(bytes.len());
    let (range, new) = match random.u8(..8) {
        0 => (start..end, Vec::new()),
        1 => (start..start, vec![random.u8(..)]),
        2 => (start..bytes.len(), Vec::new()),
        3 | 4 => (start..start, SCRAPS[random.usize(..SCRAPS.len())].into()),
        _ => (space(start)..space(space(start) + 1), [b" ", &word[..]].concat()),
    };
    bytes.splice(range, new);
}

#[test]
fn mutated_files_never_panic() {
    let rounds = effort(3000);
    let mut random = Rng::with_seed(1);
    let samples = samples();
    let mut loaded = 0;
    for round in 0..rounds {
        let mut bytes = samples[round % samples.len()].clone();
        for _ in 0..random.u8(1..4) {
            mutate(&mut random, &mut bytes);
        }
        let Ok(source) = Source::decode("test.rec", bytes) else { continue };
        let found = load(&source).map(|it| {
            loaded += 1;
            for constant in it.program.own_functions().filter(|&id| it.program[id].arity() == 0) {
                _ = evaluate(&it.program, constant, Limits { steps: Some(1000), ..crate::MODEST });
            }
            it.warnings
        });
        for diagnostic in found.unwrap_or_else(|errors| errors) {
            let placed =
                diagnostic.labels().iter().all(|it| source.text().get(it.span.range()).is_some());
            let shown = diagnostic.render(&source, round % 2 == 0);
            assert!(placed && shown.contains("test.rec:"), "{shown}\n{}", source.text());
        }
    }
    assert!(loaded > rounds / 100, "only {loaded} mutations loaded");
}
