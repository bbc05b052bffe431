//! Warns of a file whose encoding was guessed, where the guess has likely spoilt a name.
//!
//! Bytes that are not UTF-8 are read as Windows-1252. That is right for `größe` in Latin-1, but turns
//! `сумма` in Windows-1251 into `ñóììà`. Comments are never printed as names, and do not count.

use super::codes;
use super::diagnostic::Diagnostic;
use super::lexer::Lexer;
use super::source::Source;
use super::token::Token;

impl Source {
    /// A warning at the first name that looks garbled, if the file was neither UTF-8 nor UTF-16.
    pub fn encoding_warning(&self) -> Option<Diagnostic> {
        let guessed = self.guessed();
        if guessed.is_empty() {
            return None;
        }
        let name = Lexer::new(self.text()).find(|lexeme| match lexeme.token {
            Token::Lower(name) | Token::Upper(name) => name.contains(guessed) && !is_western(name),
            Token::Stray(sign) => sign.contains(guessed),
            _ => false,
        })?;
        let warning = Diagnostic::new(
            codes::GARBLED_NAME,
            "the file is not UTF-8 or UTF-16, and a name looks garbled",
        );
        Some(
            warning
                .at(name.span, "this was read as Windows-1252")
                .with_hint("save the file as UTF-8"),
        )
    }
}

/// Whether a word could be of a language that Windows-1252 is for: its accents are few, they are on
/// letters, and none is a capital in the middle of it.
fn is_western(word: &str) -> bool {
    let letters: Vec<char> = word.chars().collect();
    let is_odd = |c: &char| {
        !c.is_ascii() && !matches!(c, 'À'..='ÿ' | 'Œ' | 'œ' | 'Š' | 'š' | 'Ž' | 'ž' | '’')
    };
    let has_run = letters.windows(3).any(|three| !three.iter().any(char::is_ascii));
    let has_capital = letters
        .windows(2)
        .any(|two| two[0].is_lowercase() && two[1].is_uppercase() && !two[1].is_ascii());
    letters.iter().any(char::is_ascii_alphabetic)
        && !letters.iter().any(is_odd)
        && !has_run
        && !has_capital
}

#[cfg(test)]
mod tests {
    use encoding_rs::{
        GBK, KOI8_R, MACINTOSH, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253,
    };

    use super::*;

    #[test]
    fn only_a_name_in_another_code_page_is_warned_of() {
        for (encoding, text, warns) in [
            (WINDOWS_1251, "сумма = 1", true),
            (WINDOWS_1251, "f х = 1", true),
            (KOI8_R, "{\"name\": \"граф\"}", true),
            (WINDOWS_1253, "theorem άθροισμα", true),
            (SHIFT_JIS, "合計 = 1", true),
            (GBK, "总和 = 1", true),
            (MACINTOSH, "café = 1", true),
            (WINDOWS_1251, "sum = 1 -- сумма", false),
            (WINDOWS_1252, "größe café ação = 2 × 3", false),
            (UTF_8, "ñóììà = 1", false),
        ] {
            let source = Source::decode("test", encoding.encode(text).0.into_owned()).unwrap();
            assert_eq!(source.encoding_warning().is_some(), warns, "{text}");
        }
    }
}
