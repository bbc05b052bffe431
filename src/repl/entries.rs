//! Adds typed declarations to a program's text, in place of those that they replace.

use unravel_lang::index::{Declaration, Kind, declarations};
use unravel_lang::text::{Diagnostic, Source, Span};

/// A text with an entry at its end.
pub struct Extended {
    pub source: Source,
    /// Where the entry starts.
    start: u32,
}

/// A new signature starts its function afresh. New clauses or a new hint keep the rest of it.
fn replaces(new: &Declaration, old: &Declaration) -> bool {
    let is_same_part = match new.kind {
        Kind::Data | Kind::Alias => old.is_type(),
        Kind::Signature => old.is_of_function(),
        // The first word is `measure` or `requires`.
        Kind::Hint => old.kind == Kind::Hint && new.words[0] == old.words[0],
        Kind::Clause | Kind::Lemma => old.kind == new.kind,
    };
    new.name == old.name && is_same_part
}

/// What is replaced leaves its line ends behind, so that messages give the file's line numbers.
pub fn extend(program: &Source, entry: &Source) -> Extended {
    let old = program.text();
    let new = declarations(entry.text());
    let mut text = String::new();
    let mut done = 0;
    for declaration in
        declarations(old).iter().filter(|old| new.iter().any(|new| replaces(new, old)))
    {
        text += &old[done..declaration.span.start as usize];
        text.extend(program.slice(declaration.span).matches('\n'));
        done = declaration.span.end as usize;
    }
    text += &old[done..];
    if !text.is_empty() {
        text.push('\n');
    }
    let start = text.len() as u32;
    // A line that was typed must not pass for one of the file.
    let name = match program.name() {
        name if name.starts_with(entry.name()) => name.to_owned(),
        file => format!("{} after {file}", entry.name()),
    };
    Extended { source: Source::new(name, text + entry.text()), start }
}

impl Extended {
    /// The diagnostic with its places in the entry alone, if they are all there.
    pub fn in_entry(&self, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let is_inside = diagnostic.labels().iter().all(|label| label.span.start >= self.start);
        let shift =
            |span: Span| Some(Span { start: span.start - self.start, end: span.end - self.start });
        is_inside.then(|| diagnostic.moved(shift))
    }
}
