//! What `serde_json` lacks: a layout in rows, and errors at a place in the text.

use std::ops::Range;

/// JSON with a line for each row that is an object, so that messages can point into it.
pub(crate) fn write(value: &impl serde::Serialize) -> String {
    struct Rows(usize);
    impl serde_json::ser::Formatter for Rows {
        fn begin_object<W: ?Sized + std::io::Write>(&mut self, out: &mut W) -> std::io::Result<()> {
            out.write_all(if std::mem::take(&mut self.0) == 1 { b"\n{" } else { b"{" })
        }

        fn begin_array_value<W: ?Sized + std::io::Write>(
            &mut self,
            out: &mut W,
            first: bool,
        ) -> std::io::Result<()> {
            self.0 = 1;
            out.write_all(if first { b"" } else { b"," })
        }

        fn end_array_value<W: ?Sized + std::io::Write>(
            &mut self,
            _: &mut W,
        ) -> std::io::Result<()> {
            self.0 = 0;
            Ok(())
        }
    }
    let mut out = serde_json::Serializer::with_formatter(Vec::new(), Rows(0));
    value.serialize(&mut out).expect("every key is a string");
    String::from_utf8(out.into_inner()).expect("JSON is UTF-8") + "\n"
}

/// What `serde_json` found wrong with `text`, and at which bytes of that.
pub fn fault(text: &str, error: &serde_json::Error) -> (String, Range<usize>) {
    let before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    let what = message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what);
    (what.to_owned(), point(text, offset))
}

/// The character at an offset in `text`, or the last one before it that is not blank.
pub fn point(text: &str, offset: usize) -> Range<usize> {
    let seen = text[..text.ceil_char_boundary(offset + 1)].trim_end();
    seen.floor_char_boundary(seen.len().saturating_sub(1))..seen.len()
}
