//! After any edits, the language server says what a fresh `check` does.

use std::ops::Range;

use serde_json::{Value, json};
use support::editor::{Editor, place, range};
use support::{effort, read};
use unravel::{Options, Report, Severity, Source, Verdict};

use crate::UNRAVEL;

const URI: &str = "file:///work/a.rec";
/// The verdict that gets no lens.
const NOT_RECURSIVE: &str = "terminates, as it is not recursive";

/// Verdicts here rest on callees' bodies, on norms, on measures, on lemmas, on preconditions, on types
/// and on the prelude.
const PROGRAM: &str = "\
data Tree = Leaf | Node Tree Tree
type Forest = List Tree
weight : Tree -> Nat
weight Leaf = 1
weight (Node l r) = 2 * weight l + weight r
rotate : Tree -> Nat
rotate (Node (Node a b) c) = rotate (Node a (Node b c))
rotate t = 0
less : Nat -> Nat
less n = n - 1
down : Nat -> Nat
down 0 = 0
down n = down (less n)
measure up i n -> n - i
up : Nat -> Nat -> Nat
up i n
  | i < n = up (i + 1) n
  | otherwise = down n
yes : Nat -> Bool
yes 0 = True
yes (Suc n) = no n
no : Nat -> Bool
no 0 = False
no (Suc n) = yes n
no n = False
walk : Forest -> Nat
walk ts = go ts
  where
    go [] = pred 0
    go (t :: rest) = rotate t + go rest
spin : Nat -> Nat
spin n = spin (less n)
data Coin = Big Coin | Small Coin | None
worth : Coin -> Nat
worth None = 0
worth (Big c) = 2 + 1 + worth c
worth (Small c) = 1 + worth c
pay : Coin -> Nat
pay (Big c) = pay (Small (Small c))
pay (Small c) = pay (id c)
pay None = 0
requires meet i n -> i <= n
meet : Nat -> Nat -> Nat
meet i n = if i == n then 0 else meet (i + 1) n
lemma less n -> less n <= n
lemma zero n -> n + 0 == n
apart : Nat -> Nat
apart n = meet (less n) n
main : Nat
main = spin (up 0 (walk []))
";

const SWAPS: [&[&str]; 7] = [
    &["less", "down", "spin", "pred", "Suc", "id"],
    &["0", "1", "2", "n"],
    &["+", "-", "*"],
    &["yes", "no", "even"],
    &["(Suc n)", "n", "0"],
    &["l", "r", "a", "b", "c", "Leaf"],
    &["<", ">", "<=", "=="],
];
const INSERTED: [&str; 14] = [
    "lemma heavy t -> 0 < weight t\n",
    "requires spin n -> n < 0\n",
    "\n",
    "-- é😀\n",
    "pred : Nat -> Nat\npred n = n\n",
    "x : Nat\nx = 1\n",
    "data Leaf = Leaf\n",
    "measure rotate t -> weight t\n",
    "(",
    "{-",
    " ",
    "where ",
    "| ",
    "data ",
];

/// A piece of the text, and what replaces it.
fn edit(text: &str, rng: &mut fastrand::Rng) -> (Range<usize>, String) {
    let anywhere = text.floor_char_boundary(rng.usize(..=text.len()));
    let start = text[..anywhere].rfind('\n').map_or(0, |at| at + 1);
    let line = start..text[start..].find('\n').map_or(text.len(), |length| start + length + 1);
    match rng.u8(..12) {
        0 => (line, String::new()),
        1 => (0..0, text[line].to_owned()),
        2 => (anywhere..text.ceil_char_boundary(anywhere + rng.usize(..4)), String::new()),
        3 => (anywhere..anywhere, rng.choice(INSERTED).unwrap().to_owned()),
        4 | 5 => (start..start, rng.choice(INSERTED).unwrap().to_owned()),
        _ => {
            let words = rng.choice(SWAPS).unwrap();
            let old = format!(" {}", rng.choice(words).unwrap());
            let found: Vec<usize> = text.match_indices(&old).map(|(at, _)| at).collect();
            let replaced = rng.choice(found).map_or(0..0, |at| at + 1..at + old.len());
            (replaced, (*rng.choice(words).unwrap()).to_owned())
        }
    }
}

/// Gives what `check` says, having seen that the server says the same.
fn compare(editor: &mut Editor, text: &str) -> Report {
    let source = Source::new(URI, text);
    let report = unravel::check(&source, &Options::default()).remove(0);
    let mut shown = editor.diagnostics(URI);
    // With an error, `check` gives no verdicts, and the server those that it can.
    if report.verdict == Verdict::Error {
        shown.retain(|it| !it["code"].as_str().unwrap().starts_with('T'));
    }
    assert_eq!(shown.len(), report.diagnostics.len(), "{text}\n{shown:#?}\n{report:#?}");
    for (shown, fresh) in shown.iter().zip(&report.diagnostics) {
        let places = fresh.labels().iter().map(|it| {
            range(place(text, it.span.start as usize), place(text, it.span.end as usize))
        });
        let main = (fresh.severity() != Severity::Refusal).then_some(&shown["range"]);
        let related = shown["relatedInformation"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| &it["location"]["range"]);
        let message = shown["message"].as_str().unwrap();
        let mut words =
            fresh.notes().iter().map(String::as_str).chain(fresh.hint()).chain([fresh.title()]);
        let is_same =
            shown["code"] == fresh.code() && places.eq(main.into_iter().chain(related).cloned());
        assert!(is_same && words.all(|it| message.contains(it)), "{text}\n{shown:#}\n{fresh:#?}");
    }
    let lenses = editor.query("codeLens", URI, json!({}));
    // A lemma may have the name of a function.
    let functions = report.functions.iter().map(|finding| (finding, false));
    for (finding, is_lemma) in functions.chain(report.lemmas.iter().map(|it| (it, true))) {
        let is_own = |lens: &&Value| {
            let line = lens["range"]["start"]["line"].as_u64().unwrap() as usize;
            text.lines().nth(line).unwrap().starts_with("lemma ") == is_lemma
        };
        let mut commands =
            lenses.as_array().unwrap().iter().filter(is_own).map(|lens| &lens["command"]);
        let title = commands
            .find(|it| it["arguments"][1] == finding.name)
            .map(|it| it["title"].as_str().unwrap());
        let line = format!("{}: {}", finding.name, title.unwrap_or(NOT_RECURSIVE));
        let fresh = finding.to_string();
        // Of several callees that are not proved, either may be named.
        let is_blocked = finding.verdict == Verdict::Blocked && line.contains(": blocked, by");
        let is_same = if title.is_some() { fresh == line } else { fresh.starts_with(&line) };
        assert!(is_blocked || is_same, "{text}\n{line}\n{finding}");
    }
    report
}

#[test]
fn random_edits_leave_the_diagnostics_of_a_fresh_check() {
    let mut rng = fastrand::Rng::with_seed(18);
    let mut editor = Editor::spawn(UNRAVEL, &[]);
    editor.initialize(json!({}));
    editor.open(URI, PROGRAM);
    let mut text = PROGRAM.to_owned();
    let mut last_good = text.clone();
    let mut verdicts = Vec::new();
    for round in 0..effort(120) {
        // Edits that come in a burst interrupt each other's checks.
        for _ in 0..rng.choice([1, 1, 1, 3]).unwrap() {
            let (replaced, new) = edit(&text, &mut rng);
            editor.change(
                URI,
                range(place(&text, replaced.start), place(&text, replaced.end)),
                &new,
            );
            text.replace_range(replaced, &new);
        }
        let verdict = compare(&mut editor, &text).verdict;
        verdicts.push(verdict);

        let cursor =
            range(place(&text, text.floor_char_boundary(rng.usize(..=text.len()))), (99, 0));
        for method in [
            "hover",
            "definition",
            "completion",
            "codeAction",
            "documentSymbol",
            "semanticTokens/full",
        ] {
            editor.query(method, URI, json!({"position": cursor["start"], "range": cursor}));
        }
        if verdict != Verdict::Error {
            last_good = text.clone();
        } else if rng.u8(..4) > 0 {
            text = if round % 16 == 0 { PROGRAM.to_owned() } else { last_good.clone() };
            editor.change(URI, Value::Null, &text);
        }
    }
    let with_errors = verdicts.iter().filter(|&&verdict| verdict == Verdict::Error).count();
    assert!((verdicts.len() / 8..verdicts.len() * 7 / 8).contains(&with_errors), "{with_errors}");
}

#[test]
fn a_verdict_follows_a_norm_that_its_function_never_names() {
    let mut editor = Editor::spawn(UNRAVEL, &[]);
    editor.initialize(json!({}));
    editor.open(URI, "");
    let uses_norm = [PROGRAM.to_owned(), PROGRAM.replace("2 + 1 + worth", "worth")].map(|text| {
        editor.change(URI, Value::Null, &text);
        let findings = compare(&mut editor, &text).functions;
        findings.iter().any(|it| it.to_string() == "pay: terminates, by `worth coin`")
    });
    assert_eq!(uses_norm, [true, false]);
}

#[test]
fn each_example_gets_the_diagnostics_of_a_fresh_check() {
    let mut editor = Editor::spawn(UNRAVEL, &[]);
    editor.initialize(json!({}));
    editor.open(URI, "");
    let mut paths = support::files_with("rec", "examples");
    paths.extend(support::files_with("rec", "tests/corpus/real"));
    if effort(1) > 1 {
        paths.extend(support::files_with("rec", "tests/programs"));
        paths.extend(support::files_with("rec", "tests/language"));
    }
    for path in paths {
        let text = Source::new("", read(path)).text().to_owned();
        editor.change(URI, Value::Null, &text);
        compare(&mut editor, &text);
    }
}
