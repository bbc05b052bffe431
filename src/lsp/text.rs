//! A document as the editor has it, beside the [`Source`] that unravel makes of it.
//!
//! The editor counts lines, and UTF-16 units in them. A span counts bytes of the source, where
//! accents are composed and some characters are gone. The two have the same lines, so a place is
//! converted within its line.

use serde::{Deserialize, Serialize};
use unravel_lang::text::{Source, Span};

use crate::api::Format;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// New text for a range, or with none, for the whole document.
#[derive(Deserialize)]
pub struct Change {
    range: Option<Range>,
    text: String,
}

pub struct Text {
    written: Lines,
    /// Its name is the document's URI.
    pub source: Source,
    /// Where each line starts in the source.
    starts: Vec<usize>,
    /// Whether a column is the same count in both texts, as it is in most files.
    is_plain: bool,
    pub format: Format,
}

/// A text whose lines end in any of the protocol's three ways.
#[derive(Clone)]
struct Lines {
    text: String,
    starts: Vec<usize>,
}

fn line_starts(text: &str) -> Vec<usize> {
    let mut starts = vec![0];
    starts.extend(text.match_indices('\n').map(|(at, _)| at + 1));
    let returns = text.match_indices('\r').map(|(at, _)| at + 1);
    starts.extend(returns.filter(|&after| !text[after..].starts_with('\n')));
    starts.sort();
    starts
}

impl Lines {
    fn new(text: String) -> Lines {
        Lines { starts: line_starts(&text), text }
    }

    /// Without its end.
    fn line(&self, line: usize) -> &str {
        let end = self.starts.get(line + 1).copied().unwrap_or(self.text.len());
        self.text[self.starts[line]..end].trim_end_matches(['\r', '\n'])
    }

    /// A place past the end of its line, or of the text, means that end.
    fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(start) = self.starts.get(line) else { return self.text.len() };
        let mut units = 0;
        let before = self.line(line).chars().take_while(|c| {
            units += c.len_utf16();
            units <= character
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

/// How many bytes the start of a line has in the source.
fn normal_length(written: &str) -> usize {
    Source::new("", written).text().len()
}

impl Text {
    pub fn new(uri: &str, text: String) -> Text {
        Text::of_lines(uri, Lines::new(text))
    }

    fn of_lines(uri: &str, written: Lines) -> Text {
        let mut unified = written.text.clone();
        if unified.contains('\r') {
            unified = unified.replace("\r\n", "\n").replace('\r', "\n");
        }
        let source = Source::new(uri, unified);
        let path = uri.split(['?', '#']).next().unwrap_or(uri);
        let format = Format::of_name(path).unwrap_or_else(|| Format::of(&source));
        Text {
            starts: line_starts(source.text()),
            is_plain: written.text.is_ascii(),
            written,
            source,
            format,
        }
    }

    /// Each change is to the text as the one before left it.
    pub fn changed(&self, changes: Vec<Change>) -> Text {
        let mut lines = self.written.clone();
        for Change { range, text } in changes {
            let Some(Range { start, end }) = range else {
                lines = Lines::new(text);
                continue;
            };
            let replaced = lines.offset(start.min(end))..lines.offset(start.max(end));
            lines.text.replace_range(replaced, &text);
            lines = Lines::new(lines.text);
        }
        Text::of_lines(self.uri(), lines)
    }

    pub fn uri(&self) -> &str {
        self.source.name()
    }

    /// New lines should end as the first does.
    pub fn line_end(&self) -> &str {
        let second = self.written.starts.get(1);
        second.map_or("\n", |&end| &self.written.text[self.written.line(0).len()..end])
    }

    /// The offset in the source.
    pub fn offset(&self, position: Position) -> u32 {
        let length = self.source.text().len();
        let Some(start) = self.starts.get(position.line) else { return length as u32 };
        let before = self.written.starts[position.line]..self.written.offset(position);
        let offset = start + normal_length(&self.written.text[before]);
        self.source.text().floor_char_boundary(offset) as u32
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.source.text().floor_char_boundary(offset as usize);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.source.text()[self.starts[line]..offset];
        if self.is_plain {
            return Position { line, character: before.len() };
        }
        let written = self.written.line(line);
        let mut length = before.len();
        if !written.starts_with(before) || !written[length..].starts_with(|c: char| c.is_ascii()) {
            let ends: Vec<usize> =
                written.char_indices().map(|(at, c)| at + c.len_utf8()).collect();
            let count = ends.partition_point(|&end| normal_length(&written[..end]) <= before.len());
            length = ends[..count].last().copied().unwrap_or(0);
        }
        Position { line, character: written[..length].encode_utf16().count() }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn span(&self, range: Range) -> Span {
        Span { start: self.offset(range.start), end: self.offset(range.end) }
    }

    /// The line that has `offset`, without its end.
    pub fn line_at(&self, offset: u32) -> Span {
        let line = self.starts.partition_point(|&start| start <= offset as usize) - 1;
        let end = self.starts.get(line + 1).map_or(self.source.text().len(), |next| next - 1);
        Span::new(self.starts[line], end)
    }
}
