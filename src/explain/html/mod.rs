//! An explanation as one page, with its style and its script inside it.
//!
//! Invariant: all text from the user goes through [`markup`], and none goes into the script.
//! Whatever belongs to one call carries the same `data-call`, and lights up together.

mod component;
mod drawings;
mod markup;
mod trees;

use std::ops::Range;

use hashbrown::HashMap;
use unravel_lang::text::{Lexer, Source, Span, Token};

use super::model::{Call, Explanation};
use component::component;
use markup::{escaped, tied, with_code};

/// A longer text is not shown, and past this many graphs the rest are only listed.
const LONGEST_TEXT: usize = 1 << 20;
const MOST_DRAWN: usize = 3_000;
const MOST_MESSAGES: usize = 24;

impl Explanation {
    /// One page that needs no network, for explanations of the same `source`.
    pub fn page(explanations: &[Explanation], source: &Source) -> String {
        let title = escaped(source.name());
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta name=\"generator\" content=\"unravel explain, format 1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n<main>\n<h1>{title}</h1>\n",
            include_str!("page.css")
        );
        explanations.iter().for_each(|explanation| page += &verdicts(explanation, source));
        let calls = explanations
            .iter()
            .flat_map(|each| &each.components)
            .flat_map(|component| &component.calls);
        let calls: HashMap<Span, &Call> = calls.map(|call| (call.span, call)).collect();
        page += "<div class=\"panes\">\n";
        page += &pane(
            "Source",
            source.text(),
            calls.values().map(|&call| (callee_name(source, call.span), call)).collect(),
        );
        for core in explanations.iter().flat_map(|each| &each.core) {
            let marks = core.calls.iter().filter_map(|&((start, end), ref range)| {
                Some((range.clone(), *calls.get(&Span { start, end })?))
            });
            page += &pane("Elaborated", &core.text, marks.collect());
        }
        page += "</div>\n";
        for own in explanations.iter().flat_map(|each| &each.trees) {
            let drawn = trees::trees(own);
            if drawn.len() <= LONGEST_TEXT {
                page += &drawn;
            }
        }
        let mut room = MOST_DRAWN;
        explanations
            .iter()
            .flat_map(|each| &each.components)
            .for_each(|each| page += &component(each, &mut room));
        page + "</main>\n<aside id=\"pointed\" hidden></aside>\n<script>\n"
            + include_str!("page.js")
            + "</script>\n</html>\n"
    }
}

fn verdicts(Explanation { report, .. }: &Explanation, source: &Source) -> String {
    let item = |name: &str, verdict, reason: Option<&str>| {
        format!(
            "<li><code>{}</code> <b class=\"{verdict}\">{verdict}</b> {}</li>\n",
            escaped(name),
            with_code(reason.unwrap_or_default())
        )
    };
    let mut items: String = report
        .functions
        .iter()
        .map(|each| item(&each.name, each.verdict, each.reason.as_deref()))
        .collect();
    items.extend(report.functions.is_empty().then(|| item(&report.name, report.verdict, None)));
    let messages = report.diagnostics.iter().take(MOST_MESSAGES).map(|each| {
        format!("<pre class=\"message\">{}</pre>\n", escaped(&each.render(source, false)))
    });
    format!("<ul class=\"verdicts\">\n{items}</ul>\n{}", messages.collect::<String>())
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

fn pane(title: &str, text: &str, mut marks: Vec<(Range<usize>, &Call)>) -> String {
    if text.len() > LONGEST_TEXT {
        return format!("<section><h2>{title}</h2><p>It is too long to show here.</p></section>\n");
    }
    marks.sort_by_key(|(range, call)| (range.start, range.end, call.span));
    let (mut code, mut done) = (String::new(), 0);
    for same in marks.chunk_by(|a, b| a.0 == b.0) {
        let range = same[0].0.clone();
        let (Some(before), Some(name)) = (text.get(done..range.start), text.get(range.clone()))
        else {
            continue;
        };
        code += &format!(
            "{}<mark tabindex=\"0\" {}>{}</mark>",
            escaped(before),
            tied("call", same.iter().map(|mark| mark.1)),
            escaped(name)
        );
        done = range.end;
    }
    format!(
        "<section><h2>{title}</h2><pre class=\"code\">\n{code}{}</pre></section>\n",
        escaped(&text[done..])
    )
}
