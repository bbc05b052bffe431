//! The diagnostics of a file, kept apart by phase.
//!
//! A phase with errors leaves gaps that later phases would complain of, so only the earliest such
//! phase is reported.

use crate::syntax::MOST_ERRORS;
use crate::text::{Diagnostic, Severity};

#[derive(Clone, Default)]
pub struct Findings {
    pub syntax: Vec<Diagnostic>,
    /// Of data types and signatures.
    pub declarations: Vec<Diagnostic>,
    /// Of which clauses and measures belong to which signatures.
    pub grouping: Vec<Diagnostic>,
    pub bodies: Vec<Diagnostic>,
}

pub fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() != Severity::Warning
}

impl Findings {
    pub fn absorb(&mut self, other: Findings) {
        self.syntax.extend(other.syntax);
        self.declarations.extend(other.declarations);
        self.grouping.extend(other.grouping);
        self.bodies.extend(other.bodies);
    }

    /// Whether nothing has been found that would hide what is found in bodies.
    pub fn allow_bodies(&self) -> bool {
        self.syntax.is_empty() && self.declarations.is_empty() && self.grouping.is_empty()
    }

    /// The warnings, if there are no errors; otherwise both.
    pub fn verdict(self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let found = self.into_diagnostics();
        if found.iter().any(is_error) { Err(found) } else { Ok(found) }
    }

    /// Those of the earliest phase that has any, in the order of the file.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        let phases = [self.syntax, self.declarations, self.grouping, self.bodies];
        let mut found = phases.into_iter().find(|phase| !phase.is_empty()).unwrap_or_default();
        found.sort_by_key(|each| each.labels().first().map(|label| label.span.start));
        // A value of a `where` is checked in each branch that needs it.
        found.dedup();
        if let Some(last) = (0..found.len()).filter(|&at| is_error(&found[at])).nth(MOST_ERRORS - 1)
        {
            found.truncate(last + 1);
            found[last] =
                found[last].clone().with_note(format!("only {MOST_ERRORS} errors are shown"));
        }
        found
    }
}
