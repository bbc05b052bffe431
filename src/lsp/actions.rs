//! Code actions: add what a match is missing, state a measure or a lemma, and show the elaborated code.

use serde_json::{Value, json};
use unravel_lang::index::{Declaration, Kind, Locals, Rows, comment_above, declarations};
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source, Span};
use unravel_lang::{Declared, prelude};

use super::diagnostics::{diagnostic, main_place};
use super::names::Names;
use super::text::Text;
use super::verdicts::show_core;
use crate::codes;
use crate::incremental::Snapshot;
use crate::report::{Finding, Verdict};

/// What the user must still write. It is not defined, so an error points to each one.
const HOLE: &str = "undefined";
/// The most clauses or alternatives that one action adds.
const MOST_ADDED: usize = 64;

struct Fix {
    title: String,
    at: u32,
    inserted: String,
}

/// `only` are the kinds that the editor asks for, if it does not want all. An editor that does not
/// `take_literals` understands only commands, and so gets no edits.
pub fn code_actions(
    text: &Text,
    snapshot: &Snapshot,
    selected: Span,
    only: Option<&[String]>,
    take_literals: bool,
) -> Value {
    let names = Names::new(text);
    let declaration_at = |offset| names.declaration_at(offset).filter(|it| !it.is_type());
    let current = declaration_at(selected.start);
    let mut actions = Vec::new();
    for found in snapshot.diagnostics.iter().filter(|_| take_literals) {
        let place = main_place(found);
        let Some(declaration) = declaration_at(place.start) else { continue };
        let is_selected = selected.start <= place.end && place.start <= selected.end;
        if !is_selected && current.is_none_or(|it| it.name != declaration.name) {
            continue;
        }
        let fix = add_missing(text, &names, declaration.name, found)
            .or_else(|| state_measure(text, &names, found))
            .or_else(|| state_lemma(text, &names, declaration, found));
        let Some(Fix { title, at, inserted }) = fix else { continue };
        let range = text.range(Span { start: at, end: at });
        let edit = json!({"range": range, "newText": inserted.replace('\n', text.line_end())});
        actions.push(json!({
            "title": title,
            "kind": "quickfix",
            "diagnostics": [diagnostic(text, found)],
            "edit": {"changes": {text.uri(): [edit]}},
        }));
    }
    let finding = current.and_then(|it| snapshot.of(it)).map(|judged| &judged.finding);
    if let Some(Finding { name, verdict: Verdict::Terminates | Verdict::Holds, .. }) = finding {
        let title = format!("Show the elaborated code of `{name}`");
        let command = show_core(text, name, &title);
        actions.push(if take_literals {
            json!({"title": title, "command": command})
        } else {
            command
        });
    }
    actions.retain(|action| {
        only.is_none_or(|kinds| kinds.iter().any(|kind| action["kind"] == **kind))
    });
    actions.into()
}

/// Blanks as wide as what stands before `offset` on its line.
fn indentation(text: &Text, offset: u32) -> String {
    let before = text.source.slice(Span { start: text.line_at(offset).start, end: offset });
    before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect()
}

/// The patterns that a message says are missing.
fn missing_in(diagnostic: &Diagnostic) -> Option<&str> {
    let label = diagnostic.labels().first().filter(|_| diagnostic.is(codes::MISSING_CASE))?;
    label.message.strip_prefix("nothing matches `")?.strip_suffix('`')
}

/// A message names one missing pattern. So each is added to a draft, which is asked for the next.
fn add_missing(text: &Text, names: &Names, function: &str, found: &Diagnostic) -> Option<Fix> {
    let mut missing = missing_in(found)?.to_owned();
    let subject = main_place(found);
    let own: Vec<_> = names.declarations.iter().filter(|it| it.name == function).cloned().collect();
    let all_rows = Locals::of(&text.source, &own).rows;
    let Rows { span, are_clauses, .. } = *all_rows.iter().find(|rows| rows.subject == subject)?;

    let whole = text.source.text();
    let in_braces = span.start > text.line_at(span.start).start
        && whole[..span.start as usize].trim_end().ends_with(['{', ';']);
    let separator =
        if in_braces { "; ".to_owned() } else { format!("\n{}", indentation(text, span.start)) };
    let rest_of_line = Span { start: span.end, end: text.line_at(span.end).end };
    let keeps_comment =
        !in_braces && text.source.slice(rest_of_line).trim_start().starts_with("--");
    let at = if keeps_comment { rest_of_line.end } else { span.end };
    let (before, after) = whole.split_at(at as usize);

    let sign = if are_clauses { "=" } else { "->" };
    let prelude = prelude();
    let mut rows = Vec::new();
    loop {
        rows.push(format!("{separator}{missing} {sign} "));
        // In the draft, the hole must have every type.
        let filled: String = rows.iter().map(|row| format!("{row}_hole")).collect();
        let draft = Source::new("", format!("{before}{filled}{after}\n_hole : a\n_hole = _hole\n"));
        let declarations = declarations(draft.text());
        let errors = with_stack(|| {
            Declared::new(&prelude, &draft, &declarations).define(|name| name == function).in_bodies
        });
        match errors.iter().filter(|it| main_place(it) == subject).find_map(missing_in) {
            Some(next) if rows.len() < MOST_ADDED => missing = next.to_owned(),
            _ => break,
        }
    }
    let noun = if are_clauses { "clause" } else { "alternative" };
    let title = format!("Add the missing {noun}{}", if rows.len() == 1 { "" } else { "s" });
    Some(Fix { title, at, inserted: rows.iter().map(|row| format!("{row}{HOLE}")).collect() })
}

/// Puts the measure that a hint has above its function, which may be a local one.
fn state_measure(text: &Text, names: &Names, found: &Diagnostic) -> Option<Fix> {
    let last_line = found.hint()?.lines().last()?;
    let mut parts = [last_line].into_iter().chain(last_line.split('`'));
    let measure = parts.find(|part| part.starts_with("measure ") && part.contains("->"))?;
    let name = measure.split_whitespace().nth(1)?;
    let local = found.labels().iter().find_map(|label| {
        let locals = names.locals_at(label.span.start);
        locals.binder(name, label.span).filter(|it| it.is_function).map(|it| it.span)
    });
    let at = local.or_else(|| Some(first_part(names, name)?.span))?.start;
    let inserted = format!("{}\n{}", measure.replace('…', HOLE), indentation(text, at));
    Some(Fix { title: format!("Insert `{measure}`"), at, inserted })
}

fn first_part<'n, 't>(names: &'n Names<'t>, function: &str) -> Option<&'n Declaration<'t>> {
    names.declarations.iter().find(|it| it.is_of_function() && it.name == function)
}

/// Puts the lemma that a hint has above the function or the lemma that needs it, and above its comment.
fn state_lemma(
    text: &Text,
    names: &Names,
    needing: &Declaration,
    found: &Diagnostic,
) -> Option<Fix> {
    let (stem, rest) = found.hint()?.lines().last()?.strip_prefix("lemma ")?.split_once(' ')?;
    let is_free = |name: &String| {
        !names.declarations.iter().any(|it| it.kind == Kind::Lemma && it.name == name)
    };
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    let name = std::iter::once(stem.to_owned()).chain(numbered).find(is_free)?;
    let first =
        if needing.kind == Kind::Lemma { needing } else { first_part(names, needing.name)? };
    Some(Fix {
        title: "Insert the suggested lemma".to_owned(),
        at: comment_above(text.source.text(), first.span.start).start,
        inserted: format!("lemma {name} {rest}\n"),
    })
}
