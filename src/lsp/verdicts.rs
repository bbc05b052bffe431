//! The verdict beside each function, as a code lens or an inlay hint.

use serde_json::{Value, json};
use unravel_lang::text::Span;

use super::text::Text;
use crate::incremental::{Judged, Snapshot};
use crate::report::{Finding, Verdict};

/// The command that shows a function's elaborated code. It takes the URI and the function's name.
pub const SHOW_CORE: &str = "unravel.showCore";

pub fn show_core(text: &Text, function: &str, title: &str) -> Value {
    json!({"title": title, "command": SHOW_CORE, "arguments": [text.uri(), function]})
}

/// Such as "terminates, by `n`".
pub fn words(finding: &Finding) -> String {
    match &finding.reason {
        Some(reason) => format!("{}, {reason}", finding.verdict),
        None => finding.verdict.to_string(),
    }
}

/// That a function with no recursion terminates goes without saying.
fn worth_saying(snapshot: &Snapshot) -> impl Iterator<Item = &Judged> {
    snapshot
        .functions
        .iter()
        .chain(&snapshot.lemmas)
        .filter(|it| it.is_recursive() || it.finding.verdict != Verdict::Terminates)
}

pub fn code_lenses(text: &Text, snapshot: &Snapshot) -> Value {
    let lens = |Judged { finding, span, .. }: &Judged| {
        let command = show_core(text, &finding.name, &words(finding));
        json!({"range": text.range(*span), "command": command})
    };
    worth_saying(snapshot).map(lens).collect()
}

/// A hint stands at the end of the line that its function's signature starts on.
pub fn inlay_hints(text: &Text, snapshot: &Snapshot, within: Span) -> Value {
    let hint = |function: &Judged| {
        let line = text.line_at(function.span.start);
        (within.start <= line.end && line.start <= within.end).then(|| {
            let label = words(&function.finding);
            json!({"position": text.position(line.end), "label": label, "paddingLeft": true})
        })
    };
    worth_saying(snapshot).filter_map(hint).collect()
}
