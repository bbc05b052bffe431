//! The one shape that every message takes, whichever phase made it and wherever it is shown.

use super::codes::Code;
use super::severity::Severity;
use super::span::Span;
use super::words::nearest;

/// A place in the source, and what to say there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The bytes that it marks.
    pub span: Span,
    /// What to say of them.
    pub message: String,
}

/// A message with a stable code. Its first label is its main place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    code: Code,
    title: String,
    labels: Vec<Label>,
    notes: Vec<String>,
    hint: Option<String>,
}

// Only unravel itself makes diagnostics, so these are no part of the stable API.
#[doc(hidden)]
impl Diagnostic {
    pub fn new(code: Code, title: impl Into<String>) -> Diagnostic {
        let title = title.into();
        Diagnostic(Box::new(Parts { code, title, labels: vec![], notes: vec![], hint: None }))
    }

    pub fn is(&self, code: Code) -> bool {
        self.0.code == code
    }

    /// Adds a place.
    pub fn at(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.0.labels.push(Label { span, message: message.into() });
        self
    }

    /// Adds a paragraph of explanation.
    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.0.notes.push(note.into());
        self
    }

    /// Says what to do next.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.0.hint = Some(hint.into());
        self
    }

    /// The same message at other places. A label that is given none is left out.
    pub fn moved(&self, mut place: impl FnMut(Span) -> Option<Span>) -> Diagnostic {
        let mut moved = self.clone();
        moved
            .0
            .labels
            .retain_mut(|label| place(label.span).map(|span| label.span = span).is_some());
        moved
    }

    /// Hints at the candidate that `name` is likeliest to be a slip for, if there is one.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match nearest(name, known) {
            Some(near) => self.with_hint(format!("did you mean `{near}`?")),
            None => self,
        }
    }
}

impl Diagnostic {
    /// Such as `E010`. A code keeps its meaning from one release to the next.
    pub fn code(&self) -> &'static str {
        self.0.code.name
    }

    /// What is wrong, in one line.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// Its places, the main one first.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// Paragraphs of explanation.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// What to do next, if the message says.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// What it means for the run.
    pub fn severity(&self) -> Severity {
        self.0.code.severity
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{}] {}", self.code(), self.title())
    }
}

impl std::error::Error for Diagnostic {}
