//! An open document, and when what is known of it is shown.
//!
//! Most checks end within a moment, and only their last word is shown. In a longer one, what is known
//! is shown as soon as it has an error, or the verdicts on the functions that were edited. Anything
//! less waits a while, so that a refusal does not blink at each key.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use unravel_lang::text::Severity;

use super::diagnostics::diagnostic;
use super::text::Text;
use crate::incremental::Snapshot;

const MOMENT: Duration = Duration::from_millis(20);
const WHILE: Duration = Duration::from_millis(500);

pub struct Document {
    pub text: Arc<Text>,
    version: Option<i64>,
    edited: Instant,
    /// What has been shown of this version.
    pub shown: Option<Snapshot>,
    /// What is known of it, and has not been shown yet.
    held: Option<Snapshot>,
    pub is_checked: bool,
    /// Whether the check has taken too long for a hover to wait for its end.
    pub is_overdue: bool,
}

impl Document {
    pub fn new(text: Text, version: Option<i64>) -> Document {
        let text = Arc::new(text);
        Document {
            text,
            version,
            edited: Instant::now(),
            shown: None,
            held: None,
            is_checked: false,
            is_overdue: false,
        }
    }

    pub fn learn(&mut self, snapshot: Snapshot, is_checked: bool) {
        self.held = Some(snapshot);
        self.is_checked = is_checked;
    }

    /// When it is next time to [`show`](Document::show).
    pub fn due(&self) -> Option<Instant> {
        let has_error =
            |held: &Snapshot| held.diagnostics.iter().any(|it| it.severity() == Severity::Error);
        match &self.held {
            Some(_) if self.is_checked => Some(self.edited),
            Some(held) if !held.lacks_edited || has_error(held) => Some(self.edited + MOMENT),
            None if self.is_checked || self.is_overdue => None,
            _ => Some(self.edited + WHILE),
        }
    }

    /// The diagnostics to publish, unless the editor has them already.
    pub fn show(&mut self) -> Option<Value> {
        self.is_overdue = self.edited.elapsed() >= WHILE;
        let held = self.held.take()?;
        let is_news = self.shown.as_ref().is_none_or(|shown| shown.diagnostics != held.diagnostics);
        let shown = Some(self.shown.insert(held)).filter(|_| is_news)?;
        let found: Value = shown.diagnostics.iter().map(|it| diagnostic(&self.text, it)).collect();
        let mut published = json!({"uri": self.text.uri()});
        published["diagnostics"] = found;
        if let Some(version) = self.version {
            published["version"] = version.into();
        }
        Some(published)
    }
}
