//! Draws a diagnostic over its source, with ariadne.

use std::fmt::Write;

use ariadne::{Color, Config, IndexType, Report, ReportKind};

use super::diagnostic::{Diagnostic, Label};
use super::severity::Severity;
use super::source::Source;
use super::span::Span;

/// A longer line would fill the screen, so a place on it is given by its numbers alone.
const WIDEST_LINE: usize = 400;
/// A label that covers more lines than this marks only its first.
const TALLEST_LABEL: usize = 4;
/// How many blank lines may stand in for those above a snippet.
const MOST_PADDING: usize = 999;

impl Diagnostic {
    /// The message as a terminal shows it, with ANSI colours if `colour` is set.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let (word, tint) = match self.severity() {
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Refusal => ("refused", Color::Red),
            Severity::Limit => ("limit", Color::Magenta),
            Severity::Error => ("error", Color::Red),
        };
        let paint = |text: String, tint: Color| {
            if colour { ariadne::Fmt::fg(text, tint).to_string() } else { text }
        };
        let heading = paint(format!("{word}[{}]", self.code()), tint);
        let mut out = format!("{heading}: {}\n", self.title());
        out += &snippet(self.labels(), source, tint, colour)
            .unwrap_or_else(|| places(self.labels(), source));
        let notes = self.notes().iter().map(|note| ("note", note.as_str()));
        for (kind, text) in notes.chain(self.hint().map(|hint| ("hint", hint))) {
            let kind = paint(kind.to_owned(), Color::Cyan);
            let _ = writeln!(out, "  {kind}: {}", text.replace('\n', "\n        "));
        }
        out
    }
}

fn places(labels: &[Label], source: &Source) -> String {
    if labels.is_empty() {
        return format!("  in {}\n", source.name());
    }
    let line = |label: &Label| {
        let (line, column) = source.place(label.span.start);
        format!("  at {}:{line}:{column}: {}\n", source.name(), label.message)
    };
    labels.iter().map(line).collect()
}

fn snippet(labels: &[Label], source: &Source, tint: Color, colour: bool) -> Option<String> {
    let text = source.text();
    let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |length| at + length);
    let mut marks = Vec::new();
    for label in labels {
        let mut range = label.span.range();
        if text.get(range.clone())?.lines().nth(TALLEST_LABEL).is_some() {
            range.end = line_end(range.start);
        }
        let lines = source.line_of(range.start as u32).1 as usize..line_end(range.end);
        if lines.is_empty() || text[lines].lines().any(|line| line.len() > WIDEST_LINE) {
            return None;
        }
        marks.push((range, &label.message));
    }
    // Only the marked lines go to ariadne, which would otherwise index the file for each message.
    let main = marks.first()?.0.clone();
    marks.sort_by_key(|(range, _)| (range.start, range.end));
    let (first_line, from) = source.line_of(marks[0].0.start as u32);
    let to = line_end(marks.iter().map(|(range, _)| range.end).max()?);
    let padding = first_line.min(MOST_PADDING);
    let window = "\n".repeat(padding) + source.slice(Span::new(from as usize, to)) + "\n";
    let shift = |at: usize| at - from as usize + padding;
    let within =
        |range: std::ops::Range<usize>| (source.name(), shift(range.start)..shift(range.end));
    let config =
        Config::new().with_color(colour).with_index_type(IndexType::Byte).with_tab_width(8);
    let mut report = Report::build(ReportKind::Error, within(main)).with_config(config);
    for (range, message) in marks {
        report.add_label(ariadne::Label::new(within(range)).with_message(message).with_color(tint));
    }
    let lines = ariadne::Source::from(window).with_display_line_offset(first_line - padding);
    let mut drawn = Vec::new();
    report.finish().write((source.name(), lines), &mut drawn).ok()?;
    let drawn = String::from_utf8(drawn).ok()?;
    let lines: Vec<&str> = drawn.lines().skip(1).map(str::trim_end).collect();
    Some(renumbered(&lines, first_line - padding))
}

/// Raises the line numbers in the margin, which ariadne's own offset leaves as they are.
fn renumbered(lines: &[&str], by: usize) -> String {
    let number = |at: usize| {
        let margin = lines[at].split_once(" │").filter(|_| at > 0)?.0;
        let start = margin.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        Some((start..margin.len(), margin[start..].parse::<usize>().ok()? + by))
    };
    let last = (0..lines.len()).rev().find_map(number);
    let wider = last.map_or(0, |(digits, raised)| raised.to_string().len() - digits.len());
    let line = |(at, line): (usize, &&str)| match number(at) {
        Some((digits, raised)) => {
            let width = digits.len() + wider;
            format!("{}{raised:width$}{}\n", &line[..digits.start], &line[digits.end..])
        }
        None if at + 1 == lines.len() => format!("{}{line}\n", "─".repeat(wider)),
        None => format!("{}{line}\n", " ".repeat(wider)),
    };
    lines.iter().enumerate().map(line).collect()
}
