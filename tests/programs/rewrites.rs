//! A change to a program that does not change what it computes must not change a verdict.

use std::collections::{BTreeMap, BTreeSet};

use support::{files_with, read};
use unravel::{Source, Verdict};
use unravel_lang::program::{Expr, ExprKind, FunId, FunctionKind, Program, Sugar};
use unravel_lang::text::Span;

use crate::check;

const KEYWORDS: &str = "data type case of let in if then else where measure lemma requires Eq";

/// Each of these loses a proof if the result of one helper is paired. The helper is then no norm, or its
/// bound is found only by lemmas, which know less of products than the linear facts do.
const NOT_PAIRED: [&str; 5] = [
    "delete_maximum.rec",
    "queue_drain.rec",
    "numbers.rec",
    "seed_bracket.rec",
    "trial_division.rec",
];

/// A place in a text, and what to put there.
type Edit = (usize, usize, String);

fn edited(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|&(start, end, _)| (start, end));
    let mut result = String::new();
    let mut done = 0;
    for (start, end, new) in edits {
        if start >= done {
            result += &text[done..start];
            result += &new;
            done = end;
        }
    }
    result + &text[done..]
}

fn range(span: Span) -> std::ops::Range<usize> {
    span.start as usize..span.end as usize
}

fn around(span: Span, before: &str, after: &str) -> [Edit; 2] {
    let range = range(span);
    [(range.start, range.start, before.into()), (range.end, range.end, after.into())]
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|c: char| !is_letter(c))
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// Turns the order of the alphabet round in each name of the file's own. Lengths stay, and so does layout.
fn renamed(text: &str, _: &Program) -> String {
    let prelude = unravel_lang::prelude();
    let scope = &prelude.scope;
    let is_fixed = |word: &str| {
        KEYWORDS.split(' ').any(|it| it == word)
            || scope.functions.contains_key(word)
            || scope.types.contains_key(word)
            || scope.constructors.contains_key(word)
    };
    let mirror = |c: char| match c {
        'a'..='z' => (b'a' + b'z' - c as u8) as char,
        'A'..='Z' => (b'A' + b'Z' - c as u8) as char,
        _ => c,
    };
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|c| !is_letter(c));
        let new: String = word.chars().map(mirror).collect();
        if is_fixed(word) || is_fixed(&new) { piece.to_owned() } else { new + &piece[word.len()..] }
    };
    words(text).map(rename).collect()
}

/// The lines of each declaration, by its first word. Lemmas stay together, as their order matters.
fn declarations(text: &str) -> Vec<(String, String)> {
    let mut all: Vec<(String, String)> = Vec::new();
    let mut current = 0;
    for line in text.lines().filter(|line| !line.trim_start().starts_with("--")) {
        if line.starts_with(is_letter) {
            let first: String = line.chars().take_while(|&c| is_letter(c)).collect();
            current = all.iter().position(|(name, _)| *name == first).unwrap_or(all.len());
            all.extend((current == all.len()).then_some((first, String::new())));
        }
        if let Some((_, lines)) = all.get_mut(current) {
            *lines += &format!("{line}\n");
        }
    }
    all
}

fn reordered(text: &str, _: &Program) -> String {
    declarations(text).into_iter().rev().map(|(_, lines)| lines).collect()
}

/// Norms that could crowd out the useful ones, on lists and on each of the file's types.
fn with_unused(text: &str, program: &Program) -> String {
    let mut unused = String::new();
    let own = program.data.iter().skip(4).map(|it| format!("{} {}", it.name, it.params.join(" ")));
    for (at, ty) in own.chain(["List a".into()]).enumerate() {
        for number in 0..4 {
            let name = format!("unused{at}x{number}");
            unused += &format!("{name} : {ty} -> Nat\n{name} x = case x of _ -> {number}\n");
        }
    }
    unused + text
}

fn without_unused(text: &str, _: &Program) -> String {
    let all = declarations(text);
    let is_mentioned = |name: &str| {
        let mut others = all.iter().filter(|(other, _)| other != name);
        others.any(|(_, lines)| lines.split(|c| !is_letter(c)).any(|word| word == name))
    };
    let is_kept = |name: &str| {
        ["data", "type", "lemma", "measure", "requires"].contains(&name) || is_mentioned(name)
    };
    all.iter().filter(|(name, _)| is_kept(name)).map(|(_, lines)| lines.as_str()).collect()
}

fn declared(program: &Program) -> impl Iterator<Item = FunId> {
    program.own_functions().filter(|&id| program[id].kind == FunctionKind::Declared)
}

/// Whether it is a call that is written as a name and its arguments.
fn is_written_call(text: &str, program: &Program, expr: &Expr) -> bool {
    let ExprKind::Call(call) = &expr.kind else { return false };
    let start = format!("{} ", program[call.function].name);
    text.get(range(expr.span)).is_some_and(|it| it.trim_start_matches('(').starts_with(&start))
}

/// `f a (g b)` becomes `let named = g b in f a named`, in each call of a function to itself.
fn with_names(text: &str, program: &Program) -> String {
    let mut edits = Vec::new();
    for id in declared(program) {
        program[id].body.walk(&mut |expr| {
            let ExprKind::Call(call) = &expr.kind else { return };
            let is_here = call.function == id && is_written_call(text, program, expr);
            let Some(arg) =
                call.args.iter().rfind(|it| is_here && is_written_call(text, program, it))
            else {
                return;
            };
            let (whole, part) = (range(expr.span), range(arg.span));
            if !text[whole.clone()].contains('\n') {
                let call = format!(
                    "{}named{}",
                    &text[whole.start..part.start],
                    &text[part.end..whole.end]
                );
                edits.push((
                    whole.start,
                    whole.end,
                    format!("(let named = {} in {call})", &text[part]),
                ));
            }
        });
    }
    edited(text, edits)
}

/// `f x = if c then a else b` becomes `f x | c = a | otherwise = b`.
fn with_guards(text: &str, program: &Program) -> String {
    let mut edits = Vec::new();
    for id in declared(program) {
        for result in results(&program[id].body) {
            let ExprKind::Case(case) = &result.kind else { continue };
            let whole = range(result.span);
            let Some(before) = text[..whole.start].trim_end().strip_suffix(" =") else { continue };
            if case.sugar == Sugar::If
                && text[whole.clone()].starts_with("if ")
                && !before.lines().last().unwrap().contains(" | ")
            {
                let [test, yes, no] =
                    [&case.scrutinee, &case.alternatives[0].body, &case.alternatives[1].body]
                        .map(|it| range(it.span));
                edits.push((before.len(), test.start, " | ".into()));
                edits.push((test.end, yes.start, " = ".into()));
                edits.push((yes.end, no.start, "\n  | otherwise = ".into()));
            }
        }
    }
    edited(text, edits)
}

/// The right side of each clause.
fn results(body: &Expr) -> Vec<&Expr> {
    match &body.kind {
        ExprKind::Case(case) if case.sugar == Sugar::Clauses => {
            case.alternatives.iter().map(|it| &it.body).collect()
        }
        _ => vec![body],
    }
}

/// A helper gives `(result, 0)`, and each call takes the result out of that.
fn paired(text: &str, program: &Program, helper: FunId) -> Option<String> {
    let function = &program[helper];
    let line = &text[range(function.span).start..];
    let signature = &line[..line.find('\n')?];
    let result = range(function.span).start + signature.rfind("-> ")? + 3;
    let end = range(function.span).start + signature.len();
    let mut edits = vec![(result, result, "(".into()), (end, end, ", Nat)".into())];
    for result in results(&function.body) {
        text[..range(result.span).start].trim_end().strip_suffix(" =")?;
        edits.extend(around(result.span, "(", ", 0)"));
    }
    let mut calls = Vec::new();
    for id in program.own_functions() {
        program[id].body.walk(&mut |expr| match &expr.kind {
            ExprKind::Call(call) if call.function == helper => calls.push((expr, call.args.len())),
            _ => {}
        });
    }
    for (call, args) in calls {
        (args == function.arity() && is_written_call(text, program, call)).then_some(())?;
        let [open, close] = around(call.span, "(let (result, _) = ", " in result)");
        // A call that ends a clause closes before the pair does.
        edits.insert(0, close);
        edits.push(open);
    }
    Some(edited(text, edits))
}

/// The functions that are not proved, unless the text has an error.
fn refused(text: &str) -> Option<BTreeSet<String>> {
    let report = check(text);
    let refused = report.functions.iter().filter(|it| it.verdict != Verdict::Terminates);
    (report.verdict != Verdict::Error).then(|| refused.map(|it| it.name.clone()).collect())
}

#[test]
fn harmless_rewrites_keep_each_verdict() {
    type Rewrite = fn(&str, &Program) -> String;
    let rewrites: [(&str, Rewrite); 6] = [
        ("rename", renamed),
        ("reorder", reordered),
        ("add unused", with_unused),
        ("delete unused", without_unused),
        ("name a subterm", with_names),
        ("guards", with_guards),
    ];
    let mut applied = BTreeMap::<&str, usize>::new();
    let mut lost = Vec::new();
    let folders = ["tests/programs/inferred", "tests/corpus/real/terminates"];
    for (number, path) in folders.iter().flat_map(|folder| files_with("rec", folder)).enumerate() {
        let text = read(&path);
        let program = unravel_lang::load(&Source::new("test.rec", &text)).unwrap().program;
        let mut versions: Vec<(&str, String)> =
            rewrites.iter().map(|(name, it)| (*name, it(&text, &program))).collect();
        let pairs = declared(&program)
            .filter(|_| !NOT_PAIRED.iter().any(|it| path.ends_with(it)))
            .filter_map(|id| paired(&text, &program, id));
        versions.extend(pairs.take(2).map(|it| ("pair a result", it)));
        versions.retain(|(_, it)| *it != text);
        // The files take turns at the rewrites, unless the run is a long one.
        let first = number % versions.len();
        versions.rotate_left(first);
        for (name, version) in versions.into_iter().take(support::effort(2)) {
            // A rewrite works on the text, and where that upsets the layout it does not count.
            let Some(refused) = refused(&version) else { continue };
            *applied.entry(name).or_default() += 1;
            if !refused.is_empty() {
                lost.push(format!("{name} in {path:?} loses {refused:?}:\n{version}"));
            }
        }
    }
    assert!(lost.is_empty(), "{}", lost.join("\n"));
    assert!(applied.len() == 7 && applied.values().all(|&count| count >= 5), "{applied:?}");
}
