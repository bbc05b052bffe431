//! Code in colour, with its recursive calls marked.
//!
//! Each line is an element of its own, so that one that wraps goes on under its own start.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;
use unravel_lang::index::{Colour, colours};
use unravel_lang::text::{Lexer, Source, Span, Token};

use super::markup::{escaped, tied};
use crate::explain::model::{Call, Component};
use crate::ind::{KEYWORDS, Printed};

/// A line that is indented by more than this wraps no further in.
const DEEPEST_HANG: usize = 16;

/// The pieces of a text that stand for calls, by where they start and end.
pub struct Marks<'a>(BTreeMap<(usize, usize), Vec<&'a Call>>);

impl<'a> Marks<'a> {
    fn new(marks: impl Iterator<Item = (Range<usize>, &'a Call)>) -> Marks<'a> {
        let mut all = BTreeMap::<_, Vec<&Call>>::new();
        for (range, call) in marks {
            all.entry((range.start, range.end)).or_default().push(call);
        }
        Marks(all)
    }

    pub fn in_source(
        source: &Source,
        components: impl IntoIterator<Item = &'a Component>,
    ) -> Marks<'a> {
        let calls = components.into_iter().flat_map(|component| &component.calls);
        Marks::new(calls.map(|call| (callee_name(source, call.span), call)))
    }

    pub fn in_core(core: &Printed, components: &'a [Component]) -> Marks<'a> {
        let calls = components.iter().flat_map(|component| &component.calls);
        let calls: HashMap<Span, &Call> = calls.map(|call| (call.span, call)).collect();
        Marks::new(core.calls.iter().filter_map(|&((start, end), ref range)| {
            Some((range.clone(), *calls.get(&Span { start, end })?))
        }))
    }
}

/// Calls nest, so only the name that starts one is marked.
fn callee_name(source: &Source, call: Span) -> Range<usize> {
    let first = Lexer::new(source.slice(call)).find(|lexeme| lexeme.token != Token::LeftParen);
    match first.filter(|lexeme| matches!(lexeme.token, Token::Lower(_))) {
        Some(name) => {
            (call.start + name.span.start) as usize..(call.start + name.span.end) as usize
        }
        None => call.range(),
    }
}

/// With the numbers of its lines.
pub fn source(source: &Source, ranges: &[Range<usize>], marks: &Marks) -> String {
    let piece = |range: &Range<usize>| {
        let (first_line, _) = source.place(range.start as u32);
        lines(source.text(), range.clone(), &[], marks, Some(first_line))
    };
    format!("<pre class=\"code source\">{}</pre>", ranges.iter().map(piece).collect::<String>())
}

pub fn core(text: &str, ranges: &[Range<usize>], marks: &Marks) -> String {
    let pieces: Vec<String> =
        ranges.iter().map(|it| lines(text, it.clone(), &KEYWORDS, marks, None)).collect();
    format!("<pre class=\"code core\">{}</pre>", pieces.join("<div>\n</div>"))
}

fn lines(
    text: &str,
    range: Range<usize>,
    keywords: &[&str],
    marks: &Marks,
    first_line: Option<usize>,
) -> String {
    // The tags around each piece of the text, by where the piece starts. A mark replaces a colour.
    let mut tagged = BTreeMap::new();
    for (span, colour) in colours(&text[range.clone()], keywords) {
        let class = match colour {
            Colour::Comment => "comment",
            Colour::Keyword => "keyword",
            Colour::Number | Colour::Constructor => "value",
            Colour::Type | Colour::TypeVariable => "type",
            Colour::Operator | Colour::Name => continue,
        };
        let (start, end) = (range.start + span.start as usize, range.start + span.end as usize);
        tagged.insert(start, (end, format!("<span class=\"{class}\">"), "</span>"));
    }
    for (&(start, end), calls) in marks.0.range((range.start, 0)..(range.end, 0)) {
        if text.get(start..end).is_some() {
            let opening = format!("<mark tabindex=\"0\" {}>", tied("call", calls.iter().copied()));
            tagged.insert(start, (end, opening, "</mark>"));
        }
    }
    let mut tagged = tagged.into_iter().peekable();
    let mut out = String::new();
    let mut done = range.start;
    for (index, line) in text[range].split_inclusive('\n').enumerate() {
        let line_end = done + line.len();
        let hang = (line.len() - line.trim_start_matches(' ').len()).min(DEEPEST_HANG) + 4;
        let number = first_line.map(|first| format!(" data-line=\"{}\"", first + index));
        out += &format!("<div style=\"--hang:{hang}ch\"{}>", number.unwrap_or_default());
        while let Some((start, (end, opening, closing))) =
            tagged.peek().filter(|it| it.0 < line_end)
        {
            let inside = done.max(*start)..line_end.min(*end);
            if !inside.is_empty() {
                out.extend([
                    &escaped(&text[done..inside.start]),
                    opening,
                    &escaped(&text[inside.clone()]),
                    *closing,
                ]);
                done = inside.end;
            }
            if *end > line_end {
                break;
            }
            tagged.next();
        }
        out += &escaped(&text[done..line_end]);
        out += if line.ends_with('\n') { "</div>" } else { "\n</div>" };
        done = line_end;
    }
    out
}
