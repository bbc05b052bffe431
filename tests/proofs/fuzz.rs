//! Mutations of the examples and of their saved proofs: no panic, no hang and nothing false.

use std::collections::BTreeSet;

use fastrand::Rng;
use support::{effort, read};
use unravel::{Options, ProveOptions, Source, Verdict};

use crate::meaning::assert_true;
use crate::{all_examples, files, prove, verify};

/// Runs of letters and digits, and single other characters.
fn words(text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    let mut found = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c| !is_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
        found.push(&rest[..length]);
        rest = &rest[length..];
    }
    found
}

/// Most changes put a word for one of its own kind, so that the mutant gets past the parser.
fn mutate(text: &str, random: &mut Rng) -> String {
    const ODD: [&str; 10] =
        ["0", "4294967295", "99999999999999999999", "(", "|", "\n", "é", "{-", "_", "\\"];
    let kind = |word: &str| {
        (word.starts_with(char::is_alphabetic), word.starts_with(char::is_numeric), word.len() > 2)
    };
    let mut parts =
        if random.u8(..4) == 0 { text.split_inclusive('\n').collect() } else { words(text) };
    for _ in 0..random.usize(1..=2) {
        let at = random.usize(..parts.len());
        let other = random.usize(..parts.len());
        match random.u8(..12) {
            0 if parts.len() > 1 => drop(parts.remove(at)),
            1 => parts.insert(at, parts[other]),
            2 => parts.swap(at, other),
            3 => parts[at] = ODD[random.usize(..ODD.len())],
            _ => {
                let at = (at..parts.len())
                    .find(|&at| parts[at].contains(char::is_alphanumeric))
                    .unwrap_or(at);
                parts[at] =
                    parts[other..].iter().find(|word| kind(word) == kind(parts[at])).unwrap_or(&"");
            }
        }
    }
    parts.concat()
}

fn fuzz_sources(extension: &str, rounds: usize) {
    let mut sources = all_examples();
    sources.extend(
        files("tests/proofs/refused").into_iter().filter(|one| one.name().starts_with('T')),
    );
    sources.retain(|source| source.name().ends_with(extension));
    let mut random = Rng::with_seed(1);
    let mut options = ProveOptions::default();
    options.max_nodes = 500;
    let mut proved = 0;
    let mut unsound = 0;
    for _ in 0..rounds {
        let original = &sources[random.usize(..sources.len())];
        let code: String =
            original.text().split_inclusive('\n').filter(|line| !line.starts_with("--")).collect();
        let mutant = Source::new(original.name(), mutate(&code, &mut random));
        match prove(&mutant, &options) {
            Ok(done) => {
                verify(&done.saved).unwrap();
                if mutant.name().ends_with(".cha") {
                    assert_true(&done.saved, 3, &mut random);
                }
                proved += 1;
            }
            Err(faults) => {
                for fault in faults {
                    let shown = fault.render(&mutant, false);
                    assert!(!fault.code().starts_with('K'), "{shown}\n{}", mutant.text());
                    unsound += usize::from(fault.code() == "T500");
                }
            }
        }
    }
    assert!(proved > 0 && unsound > 0, "{proved} proved and {unsound} unsound");
}

#[test]
fn mutated_cyc_files() {
    fuzz_sources(".cyc", effort(1500));
}

#[test]
fn mutated_cha_files() {
    fuzz_sources(".cha", effort(400));
}

#[test]
fn a_mutated_sloped_graph_is_proved_exactly_when_it_is_sound() {
    let texts = read("examples/graphs.jsonl") + &read("examples/swap.json").replace('\n', "");
    let mut random = Rng::with_seed(3);
    let graphs = Vec::from_iter(texts.lines());
    let options = Options::default();
    let mut verdicts = BTreeSet::new();
    for _ in 0..effort(3000) {
        let original = graphs[random.usize(..graphs.len())];
        let mutant = Source::new("mutant.json", mutate(original, &mut random));
        let verdict = unravel::check(&mutant, &options)[0].verdict;
        assert_eq!(unravel::explain(&mutant, None, &options)[0].report().verdict, verdict);
        match prove(&mutant, &ProveOptions::default()) {
            Ok(done) => {
                assert_eq!(verdict, Verdict::Terminates, "{}", mutant.text());
                verify(&done.saved).unwrap();
            }
            Err(faults) => {
                let shown = faults[0].render(&mutant, false);
                assert_ne!(verdict, Verdict::Terminates, "{shown}\n{}", mutant.text());
            }
        }
        verdicts.insert(verdict);
    }
    assert_eq!(verdicts, [Verdict::Terminates, Verdict::Unproved, Verdict::Error].into());
}

#[test]
fn mutated_saved_proofs() {
    let saved = all_examples()
        .into_iter()
        .map(|source| prove(&source, &ProveOptions::default()).unwrap().saved);
    let saved: Vec<Source> = saved.filter(|saved| saved.text().len() < 70_000).collect();
    let mut random = Rng::with_seed(2);
    let mut refused = 0;
    for _ in 0..effort(800) {
        let original = saved[random.usize(..saved.len())].text();
        let mutant = Source::new("mutant.json", mutate(original, &mut random));
        match verify(&mutant) {
            Ok(said) if said.contains("proved in HA") => drop(assert_true(&mutant, 3, &mut random)),
            Ok(_) => {}
            Err(fault) => {
                refused += usize::from(fault.render(&mutant, false).contains("checker refused"))
            }
        }
    }
    assert!(refused > 100, "{refused}");
}
