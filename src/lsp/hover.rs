//! What there is to say of the name under the cursor.

use indexmap::IndexSet;
use serde_json::{Value, json};
use unravel_lang::index::{Binder, Declaration, Kind, comment_above};
use unravel_lang::stack::with_stack;
use unravel_lang::text::Span;
use unravel_lang::{Declared, PRELUDE, prelude};

use super::names::{Names, PRELUDE_DECLARATIONS, Word};
use super::text::Text;
use super::verdicts::words;
use crate::incremental::Snapshot;

pub fn hover(text: &Text, snapshot: &Snapshot, offset: u32, as_markdown: bool) -> Option<Value> {
    let code = |text: &str| if as_markdown { fenced(text) } else { text.to_owned() };
    let names = Names::new(text);
    let word = names.word_at(offset)?;
    let mut paragraphs = Vec::new();
    let mut comment = None;
    if let Some(binder) = names.binder(&word) {
        let ty = local_type(text, &names, &binder);
        paragraphs.extend(ty.map(|ty| code(&format!("{} : {ty}", word.name))));
    } else if let Some((declaration, _)) = word.declared_in(&names.declarations) {
        paragraphs.push(code(text.source.slice(declaration.span)));
        if let Some(function) = snapshot.of(declaration) {
            paragraphs.push(words(&function.finding));
        }
        paragraphs.extend(bounds(snapshot, word.name));
        comment = documentation(text.source.text(), &names.declarations, declaration);
    } else if let Some((declaration, _)) = word.declared_in(&PRELUDE_DECLARATIONS) {
        paragraphs.push(code(&PRELUDE[declaration.span.range()]));
        paragraphs.push("From the prelude.".to_owned());
        paragraphs.extend(bounds(snapshot, word.name));
    }
    paragraphs.extend(call(text, snapshot, &word).map(|words| format!("In this call, {words}")));
    paragraphs.extend(comment.map(|it| if as_markdown { escaped(&it) } else { it }));
    let kind = if as_markdown { "markdown" } else { "plaintext" };
    let contents = json!({"kind": kind, "value": paragraphs.join("\n\n")});
    (!paragraphs.is_empty()).then(|| json!({"contents": contents, "range": text.range(word.span)}))
}

/// The function around it is read again for this, since a check keeps no types.
fn local_type(text: &Text, names: &Names, binder: &Binder) -> Option<String> {
    let declaration = names.declaration_at(binder.span.start)?;
    let function = declaration.name;
    let locals = names.locals_at(binder.span.start);
    let is_it = |span| {
        let name = text.source.slice(span).trim_matches(['(', ')', ' ']);
        name == binder.name && locals.binder(name, span).is_some_and(|it| it.span == binder.span)
    };
    with_stack(|| {
        let declared = Declared::new(&prelude(), &text.source, &names.declarations);
        match binder.is_function {
            true => declared.local_function_type(function, is_it),
            false if declaration.kind == Kind::Lemma => {
                // A variable of a lambda or a `case` in it has a narrower scope.
                let is_quantified = binder.scope.start < binder.span.end;
                declared.lemma_variable_type(function, binder.name).filter(|_| is_quantified)
            }
            false => declared.variable_type(function, is_it),
        }
    })
}

/// The fence is longer than any run of backticks inside it.
fn fenced(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}rec\n{text}\n{fence}")
}

/// What happens to sizes in the recursive call that `word` is the function of.
fn call<'a>(text: &Text, snapshot: &'a Snapshot, word: &Word) -> Option<&'a str> {
    let is_callee = |(call, _): &(Span, &str)| {
        let before = text.source.slice(Span { start: call.start, end: word.span.start });
        before.ends_with('`') || before.chars().all(|c| c == '(' || c.is_whitespace())
    };
    let calls = snapshot.calls_around(word.span).filter(is_callee);
    calls.min_by_key(|(call, _)| call.end - call.start).map(|(_, words)| words)
}

/// The bounds that the function's proof rests on, and those on it that any other proof does.
fn bounds(snapshot: &Snapshot, name: &str) -> Option<String> {
    let mut found = IndexSet::new();
    for function in &snapshot.functions {
        let own =
            function.bounds().filter(|(about, _)| about == name || function.finding.name == name);
        found.extend(own.map(|(_, bound)| format!("\n- `{bound}`")));
    }
    (!found.is_empty()).then(|| format!("Inferred bounds:{}", String::from_iter(found)))
}

/// The comment above a declaration, or above the measure that stands over it, without its marks.
fn documentation(text: &str, all: &[Declaration], declaration: &Declaration) -> Option<String> {
    let above = all[..all.partition_point(|it| it.span.start < declaration.span.start)].last();
    let measure = above.filter(|it| it.kind == Kind::Hint && it.name == declaration.name);
    let comments =
        measure.into_iter().chain([declaration]).map(|it| comment_above(text, it.span.start));
    let mut plain = String::new();
    for line in comments.flat_map(|comment| text[comment.range()].lines()) {
        let line = line.trim_start_matches("{-").trim_end().trim_end_matches("-}");
        plain += line.trim_start_matches(['-', '|', ' ']);
        plain.push('\n');
    }
    Some(plain.trim().to_owned()).filter(|plain| !plain.is_empty())
}

/// In Markdown, an editor would take `<` for the start of a tag, and `[` for that of a link.
fn escaped(comment: &str) -> String {
    let mut text = String::new();
    let mut in_code = false;
    for c in comment.chars() {
        in_code = c != '\n' && in_code != (c == '`');
        if !in_code && "<[*_\\".contains(c) {
            text.push('\\');
        }
        text.push(c);
    }
    text
}
