//! An explanation as one page, with its style and its script inside it.
//!
//! Invariant: all text from the user goes through [`escaped`], and none goes into the script.
//! Whatever belongs to one call carries the same `data-call`, and lights up together.

mod drawings;

use std::ops::Range;

use hashbrown::HashMap;
use unravel_lang::text::{Lexer, Source, Span, Token};

use super::Explanation;
use super::model::{Call, Component, Level, Step};

/// A longer text is not shown, and past this many graphs the rest are only listed.
const LONGEST_TEXT: usize = 1 << 20;
const MOST_DRAWN: usize = 3_000;
/// A component with more calls than this has them folded away under their callers.
const FEW_CALLS: usize = 24;

fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\'' => out += &format!("&#{};", c as u32),
            _ => out.push(c),
        }
    }
    out
}

/// Words in which `code` stands between backquotes.
fn with_code(text: &str) -> String {
    let part = |(index, part)| {
        if index % 2 == 1 { format!("<code>{}</code>", escaped(part)) } else { escaped(part) }
    };
    text.split('`').enumerate().map(part).collect()
}

/// The attributes that tie an element to the calls at these places.
fn tied<'c>(class: &str, calls: impl Iterator<Item = &'c Call> + Clone) -> String {
    let keys: Vec<String> =
        calls.clone().map(|call| format!("{}-{}", call.span.start, call.span.end)).collect();
    let bad = if calls.clone().any(|call| call.on_bad_cycle.is_some()) { " bad" } else { "" };
    format!("class=\"{class}{bad}\" data-call=\"{}\"", keys.join(" "))
}

pub fn render(explanations: &[Explanation], source: &Source) -> String {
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
    let mut room = MOST_DRAWN;
    explanations
        .iter()
        .flat_map(|each| &each.components)
        .for_each(|each| page += &component(each, &mut room));
    page + "</main>\n<aside id=\"pointed\" hidden></aside>\n<script>\n"
        + include_str!("page.js")
        + "</script>\n</html>\n"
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
    let messages = report.diagnostics.iter().take(FEW_CALLS).map(|each| {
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

fn component(component: &Component, room: &mut usize) -> String {
    const MOST_NAMED: usize = 8;
    let mut names: Vec<String> = component
        .functions
        .iter()
        .take(MOST_NAMED)
        .map(|each| format!("<code>{}</code>", escaped(&each.name)))
        .collect();
    names.extend(
        (component.functions.len() > MOST_NAMED)
            .then(|| format!("and {} more", component.functions.len() - MOST_NAMED)),
    );
    let mut out = format!(
        "<section class=\"component\">\n<h2>Calls among {}</h2>\n<div class=\"cards\">\n",
        names.join(", ")
    );
    out += &format!(
        "<figure class=\"overview\">{}<figcaption>The call graph</figcaption></figure>\n",
        drawings::call_graph(component)
    );
    let folded = component.calls.len() > FEW_CALLS;
    let mut by_caller = vec![String::new(); component.functions.len()];
    for (index, call) in component.calls.iter().enumerate() {
        let drawn = *room > 0 || call.on_bad_cycle.is_some();
        *room = room.saturating_sub(1);
        *(if folded && call.on_bad_cycle.is_none() {
            &mut by_caller[call.caller]
        } else {
            &mut out
        }) += &card(component, index, drawn);
    }
    out += "</div>\n";
    for (function, cards) in
        component.functions.iter().zip(by_caller).filter(|(_, cards)| !cards.is_empty())
    {
        out += &format!(
            "<details><summary>Calls made by <code>{}</code></summary><div class=\"cards\">\n{cards}</div></details>\n",
            escaped(&function.name)
        );
    }
    if !component.bounds.is_empty() {
        let items: String = component
            .bounds
            .iter()
            .map(|bound| format!("<li><code>{}</code></li>\n", escaped(bound)))
            .collect();
        out += &format!("<h3>Bounds used</h3>\n<ul>\n{items}</ul>\n");
    }
    out += "<div class=\"panes\">\n";
    if let Some(levels) = &component.inductions {
        out += &format!(
            "<section><h3>Order of inductions</h3>\n{}</section>\n",
            levels.iter().map(|each| level(component, each)).collect::<String>()
        );
    }
    if !component.states.is_empty() {
        out += "<section><h3>States of the paper's annotations</h3>\n";
        for state in &component.states {
            let stacks: String = state
                .stacks
                .iter()
                .map(|stack| format!("<span class=\"stack\">{}</span>", escaped(stack)))
                .collect();
            out += &node(
                component,
                &format!("<code>{}</code> {stacks}", escaped(&state.name)),
                &state.steps,
            );
        }
        out += "</section>\n";
    }
    out + "</div>\n</section>\n"
}

fn card(component: &Component, index: usize, drawn: bool) -> String {
    let call = &component.calls[index];
    let picture = drawn.then(|| drawings::size_change_graph(component, call)).flatten();
    let picture = picture.unwrap_or_else(|| format!("<p>{}</p>", escaped(&component.arcs(call))));
    let blame = call
        .on_bad_cycle
        .map_or_else(String::new, |step| format!("<br><b>step {step} of the bad cycle</b>"));
    let caption =
        format!("{}. <code>{}</code>, line {}{blame}", index + 1, escaped(&call.text), call.line);
    format!(
        "<figure tabindex=\"0\" {}>{picture}<figcaption>{caption}</figcaption></figure>\n",
        tied("graph", std::iter::once(call))
    )
}

fn level(component: &Component, shown: &Level) -> String {
    match shown {
        Level::Induction { bound, inside } => {
            let inside: String = inside.iter().map(|each| level(component, each)).collect();
            format!(
                "<div class=\"induction\"><p>induction on <code>{}</code></p>\n{inside}</div>\n",
                escaped(bound)
            )
        }
        Level::Node { name, requires, steps } => {
            let condition = if requires.is_empty() {
                String::new()
            } else {
                format!(", where <code>{}</code>", escaped(&requires.join(", ")))
            };
            node(component, &format!("<code>{}</code>{condition}", escaped(name)), steps)
        }
    }
}

fn node(component: &Component, heading: &str, steps: &[Step]) -> String {
    let item = |step: &Step| {
        format!(
            "<li {}>call {} {}</li>\n",
            tied("step", std::iter::once(&component.calls[step.call])),
            step.call + 1,
            escaped(&step.words())
        )
    };
    let open = if component.calls.len() > FEW_CALLS { "" } else { " open" };
    format!(
        "<details class=\"node\"{open}><summary>{heading}</summary><ul>\n{}</ul></details>\n",
        steps.iter().map(item).collect::<String>()
    )
}
