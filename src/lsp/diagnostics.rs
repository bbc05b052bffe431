//! Diagnostics as the protocol has them.

use serde_json::{Value, json};
use unravel_lang::text::{Diagnostic, Severity, Span};

use super::text::Text;
use crate::codes;

const ERROR: u8 = 1;
const WARNING: u8 = 2;
/// The tag for code that an editor fades.
const UNNECESSARY: u8 = 1;

pub fn main_place(diagnostic: &Diagnostic) -> Span {
    diagnostic.labels().first().map(|label| label.span).unwrap_or_default()
}

/// The message is the title, then the main label, the notes and the hint, each on its own line.
pub fn diagnostic(text: &Text, diagnostic: &Diagnostic) -> Value {
    let labels = diagnostic.labels();
    let mut lines = vec![diagnostic.title().to_owned()];
    lines.extend(labels.first().map(|label| label.message.clone()));
    lines.extend(diagnostic.notes().iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.hint().map(|hint| format!("hint: {hint}")));
    // The first call of a cycle is listed too, so that the list is the whole cycle.
    let is_refusal = diagnostic.severity() == Severity::Refusal;
    let related = labels.iter().skip(usize::from(!is_refusal)).map(|label| {
        let location = json!({"uri": text.uri(), "range": text.range(label.span)});
        json!({"location": location, "message": label.message})
    });
    json!({
        "range": text.range(main_place(diagnostic)),
        "severity": if diagnostic.severity() == Severity::Warning { WARNING } else { ERROR },
        "code": diagnostic.code(),
        "source": "unravel",
        "message": lines.join("\n"),
        "relatedInformation": related.collect::<Vec<_>>(),
        "tags": Vec::from_iter((diagnostic.is(codes::UNREACHABLE)).then_some(UNNECESSARY)),
    })
}
