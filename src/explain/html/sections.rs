//! The index and the sections of the page, in one order.

use std::cmp::Reverse;

use hashbrown::HashMap;
use unravel_lang::index::{Kind, comment_above, declarations};
use unravel_lang::text::{Diagnostic, Severity, Source, Span};

use super::code::{self, Marks};
use super::markup::{escaped, with_code};
use super::{component, cycle, trees};
use crate::explain::model::{Component, Explanation, Topic};
use crate::report::{Finding, Verdict};

/// Past this much text, no more is shown. Past this many graphs, the rest are only listed.
const LONGEST_TEXT: usize = 1 << 20;
const MOST_DRAWN: usize = 3_000;
const MOST_MESSAGES: usize = 24;

pub struct Page<'a> {
    pub index: String,
    pub sections: String,
    source: &'a Source,
    count: usize,
    room_for_graphs: usize,
    room_for_text: usize,
}

impl<'a> Page<'a> {
    pub fn new(explanations: &[Explanation], source: &'a Source) -> Page<'a> {
        let mut page = Page {
            index: String::new(),
            sections: String::new(),
            source,
            count: 0,
            room_for_graphs: MOST_DRAWN,
            room_for_text: 2 * LONGEST_TEXT,
        };
        match explanations {
            [only] if !only.topics.is_empty() => page.program(only),
            _ => page.proofs(explanations),
        }
        page
    }

    fn program(&mut self, explanation: &Explanation) {
        let Explanation { report, components, core, topics, .. } = explanation;
        let source = self.source;
        let (declared, types) = pieces(source.text());
        let mut findings = HashMap::<Key, &Finding>::new();
        findings.extend(report.functions.iter().map(|it| ((&*it.name, false), it)));
        findings.extend(report.lemmas.iter().map(|it| ((&*it.name, true), it)));
        let in_source = Marks::in_source(self.source, components);
        let in_core = core.as_ref().map(|core| Marks::in_core(&core.printed, components));
        let mut unplaced: Vec<&Diagnostic> = report.diagnostics.iter().collect();

        let mut sections: Vec<(&Topic, Vec<&Finding>)> = Vec::new();
        for topic in topics {
            let own: Vec<&Finding> =
                keys(topic).filter_map(|key| findings.get(&key).copied()).collect();
            if !own.is_empty() {
                sections.push((topic, own));
            }
        }
        sections.sort_by_key(|(_, findings)| {
            let verdicts = findings.iter().map(|it| it.verdict);
            Reverse(verdicts.filter(|&it| it != Verdict::Holds).max())
        });
        for (topic, findings) in sections {
            let mut spans: Vec<Span> =
                keys(topic).flat_map(|key| declared.get(&key)).flatten().copied().collect();
            spans.sort();
            let is_here = |diagnostic: &mut &Diagnostic| {
                let Some(main) = diagnostic.labels().first() else { return false };
                spans.iter().any(|span| (span.start..=span.end).contains(&main.span.start))
            };
            let messages: Vec<&Diagnostic> = unplaced.extract_if(.., is_here).collect();
            let own = &components[topic.components.clone()];
            self.open(&findings);
            self.pictures(own, &messages);
            self.sections += "<div class=\"panes\">\n";
            let ranges: Vec<_> = spans.iter().map(|span| span.range()).collect();
            self.pane("Source", &ranges, || code::source(source, &ranges, &in_source));
            if let (Some(core), Some(marks)) = (core, &in_core) {
                let name = &topic.names[0];
                let ranges =
                    if topic.is_lemma { core.lemma_ranges(name) } else { core.ranges(name) };
                self.pane("Elaborated", ranges, || code::core(&core.printed.text, ranges, marks));
            }
            self.sections += "</div>\n";
            self.sections.extend(own.iter().map(component::argument));
            self.sections += "</section>\n";
        }
        if !types.is_empty() || !unplaced.is_empty() {
            self.sections += "<section>\n";
            self.pictures(&[], &unplaced);
            let ranges: Vec<_> = types.iter().map(|span| span.range()).collect();
            self.pane("Types", &ranges, || code::source(source, &ranges, &in_source));
            self.sections += "</section>\n";
        }
    }

    /// A cyclic proof or a sloped graph has one component, and the file is shown whole.
    fn proofs(&mut self, explanations: &[Explanation]) {
        let mut all = Vec::new();
        for explanation in explanations {
            let report = &explanation.report;
            let whole = report
                .functions
                .is_empty()
                .then(|| Finding::new(&report.name, report.verdict, None));
            // Each verdict but that of soundness comes with one diagnostic, in the same order.
            let mut messages = report.diagnostics.iter();
            for (at, finding) in report.functions.iter().cloned().chain(whole).enumerate() {
                let message =
                    if finding.verdict == Verdict::Terminates { None } else { messages.next() };
                all.push((
                    finding,
                    message,
                    explanation.components.get(at..=at).unwrap_or_default(),
                    explanation,
                ));
            }
        }
        all.sort_by_key(|(finding, ..)| Reverse(finding.verdict));
        for (finding, message, own, explanation) in all {
            self.open(&[&finding]);
            self.pictures(own, message.as_slice());
            let is_alone = explanation.report.functions.is_empty();
            let drawn = explanation.trees.iter().filter(|it| is_alone || it.name == finding.name);
            self.sections
                .extend(drawn.map(trees::trees).filter(|drawn| drawn.len() <= LONGEST_TEXT));
            self.sections.extend(own.iter().map(component::argument));
            self.sections += "</section>\n";
        }
        let source = self.source;
        let marks =
            Marks::in_source(self.source, explanations.iter().flat_map(|it| &it.components));
        let whole = 0..source.text().len();
        let ranges = std::slice::from_ref(&whole);
        self.sections += "<section>\n";
        self.pane("Source", ranges, || code::source(source, ranges, &marks));
        self.sections += "</section>\n";
    }

    /// Starts a section, and lists its verdicts in the index.
    fn open(&mut self, findings: &[&Finding]) {
        self.count += 1;
        let id = format!("c{}", self.count);
        self.sections += &format!("<section class=\"component\" id=\"{id}\">\n<header>\n");
        for Finding { name, verdict, reason, .. } in findings {
            let named =
                format!("<code>{}</code> <b class=\"{verdict}\">{verdict}</b>", escaped(name));
            let reason = with_code(reason.as_deref().unwrap_or_default());
            self.index += &format!("<li><a href=\"#{id}\">{named}</a></li>\n");
            self.sections += &format!("<h2>{named} <span>{reason}</span></h2>\n");
        }
        self.sections += "</header>\n";
    }

    /// Each bad cycle is drawn beside what is said of it. The graphs of all the calls follow.
    fn pictures(&mut self, components: &[Component], messages: &[&Diagnostic]) {
        let mut cycles = components
            .iter()
            .flat_map(|it| it.cycles.iter().map(move |cycle| (it, cycle)))
            .collect::<Vec<_>>();
        for message in messages.iter().take(MOST_MESSAGES) {
            let starts_it = |(own, cycle): &(&Component, &Vec<usize>)| {
                let has_label = |&call: &usize| {
                    message.labels().iter().any(|it| it.span == own.calls[call].span)
                };
                components.len() == 1 && messages.len() == 1 || cycle.iter().any(has_label)
            };
            let is_refusal = message.severity() == Severity::Refusal;
            let drawn = cycles
                .iter()
                .position(starts_it)
                .filter(|_| is_refusal)
                .map(|at| cycles.remove(at));
            self.sections +=
                &cycle::message(self.source, message, drawn.map(|(own, cycle)| (own, &cycle[..])));
        }
        for own in components {
            self.sections += &component::graphs(own, &mut self.room_for_graphs);
        }
    }

    fn pane(
        &mut self,
        title: &str,
        ranges: &[std::ops::Range<usize>],
        code: impl FnOnce() -> String,
    ) {
        let length: usize = ranges.iter().map(ExactSizeIterator::len).sum();
        let inside = match self.room_for_text.checked_sub(length) {
            _ if ranges.is_empty() => return,
            Some(left) if length <= LONGEST_TEXT => {
                self.room_for_text = left;
                code()
            }
            _ => "<p>It is too long to show here.</p>".to_owned(),
        };
        self.sections += &format!("<div><h3>{title}</h3>{inside}</div>\n");
    }
}

/// A name, and whether it is a lemma's. A function may have the same.
type Key<'a> = (&'a str, bool);

fn keys(topic: &Topic) -> impl Iterator<Item = Key<'_>> {
    topic.names.iter().map(|name| (name.as_str(), topic.is_lemma))
}

/// The text of each function or lemma and that of the types, in whole lines and with the comments above.
fn pieces(text: &str) -> (HashMap<Key<'_>, Vec<Span>>, Vec<Span>) {
    let mut functions = HashMap::<Key, Vec<Span>>::new();
    let mut types = Vec::new();
    let mut last_key = ("", false);
    for declaration in declarations(text) {
        let end = declaration.span.end as usize;
        let end = text[end..].find('\n').map_or(text.len(), |rest| end + rest);
        let span = Span::new(comment_above(text, declaration.span.start).start as usize, end);
        let key = (declaration.name, declaration.kind == Kind::Lemma);
        let spans =
            if declaration.is_type() { &mut types } else { functions.entry(key).or_default() };
        match spans.last_mut() {
            Some(last) if key == last_key || last.end + 1 == span.start => last.end = span.end,
            _ => spans.push(span),
        }
        last_key = key;
    }
    (functions, types)
}
