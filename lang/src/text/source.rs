//! Decodes a file, however it was saved, into one normal form.
//!
//! Invariant: the text is in Unicode NFC, its only line break is `\n` and its only blanks are
//! spaces and tabs, so the lexer and the reports agree on every line and column.

use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::codes;
use super::diagnostic::Diagnostic;
use super::span::Span;

/// The largest file that is read.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// The name and the text of one input.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<u32>>,
    /// The characters that bytes were taken for, since they were not UTF-8.
    guessed: Vec<char>,
}

impl Source {
    /// A source from text that is already decoded. `name` is what messages call it.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text = normalise(text.into());
        Source { name: name.into(), text, line_starts: OnceLock::new(), guessed: Vec::new() }
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
        if bytes.len() > MAX_FILE_BYTES {
            let title = format!("the file size limit of {} MiB was reached", MAX_FILE_BYTES >> 20);
            return Err(Diagnostic::new(codes::FILE_TOO_LARGE, title).with_hint("split the file"));
        }
        let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (sniff(&bytes), 0));
        let mut guessed = Vec::new();
        let text = if encoding == UTF_8 {
            String::from_utf8(bytes)
                .unwrap_or_else(|error| decode_mixed(error.as_bytes(), &mut guessed))
        } else {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            let damaged =
                || Diagnostic::new(codes::NOT_TEXT, "the file starts as UTF-16, but is damaged");
            text.ok_or_else(|| damaged().with_hint("save it as UTF-8"))?.into_owned()
        };
        if text.contains('\0') {
            let title = "the file holds NUL bytes, so it is UTF-32 or not text";
            return Err(Diagnostic::new(codes::NOT_TEXT, title).with_hint("save it as UTF-8"));
        }
        Ok(Source { guessed, ..Source::new(name, text) })
    }

    pub(super) fn guessed(&self) -> &[char] {
        &self.guessed
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text in its normal form, which is what spans refer to.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text at `span`, or nothing if the span is not one of this source.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The line and the column, in characters, of a byte offset. Both count from 1.
    pub fn place(&self, offset: u32) -> (usize, usize) {
        let (line, start) = self.line_of(offset);
        (line + 1, self.slice(Span { start, end: offset }).chars().count() + 1)
    }

    /// The index of the line that holds `offset`, and where it starts.
    pub(super) fn line_of(&self, offset: u32) -> (usize, u32) {
        let starts = self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(breaks).collect()
        });
        let line = starts.partition_point(|&start| start <= offset) - 1;
        (line, starts[line])
    }
}

/// Our formats are mostly ASCII, so unmarked UTF-16 shows as a NUL in every second byte.
fn sniff(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    }
}

/// Keeps what is valid UTF-8 and reads the other bytes as Windows-1252, which covers Latin-1.
fn decode_mixed(bytes: &[u8], guessed: &mut Vec<char>) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for guess in WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0.chars() {
            text.push(guess);
            if !guessed.contains(&guess) {
                guessed.push(guess);
            }
        }
    }
    text
}

fn normalise(text: String) -> String {
    let plain = |byte: u8| byte.is_ascii() & !matches!(byte, b'\r' | 0x0b | 0x0c | 0x1a);
    if text.as_bytes().chunks(64).all(|chunk| chunk.iter().fold(true, |all, &b| all & plain(b))) {
        return text;
    }
    // DOS editors end a file with Ctrl-Z, and a twice-converted file has CR CR LF.
    let text = text.trim_end_matches('\x1a').replace("\r\r\n", "\n").replace("\r\n", "\n");
    let tidy = |c: char| match c {
        '\r' | '\n' => Some('\n'),
        '\t' => Some(c),
        '\u{feff}' | '\u{200b}' => None,
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    };
    text.chars().filter_map(tidy).nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<String, &'static str> {
        Source::decode("test", bytes.to_vec()).map(|source| source.text).map_err(|e| e.code())
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let clean = "-- café\nx = 1\n";
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(order).collect()
        };
        let marked = format!("\u{feff}{clean}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            b"-- caf\xe9\r\nx\xa0= 1\r\n\x1a".to_vec(),
            "-- cafe\u{301}\rx =\u{a0}1\r".into(),
        ] {
            assert_eq!(decoded(&bytes).as_deref(), Ok(clean));
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decoded(b"ab\0\0"), Err("E002"));
        assert_eq!(decoded(b"\xff\xfex"), Err("E002"));
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(Source::new("test", "a\r\né x").place(5), (2, 3));
    }
}
