//! What needs only the names of a text: definitions, symbols, completion and colours.

use std::sync::LazyLock;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;
use serde_json::{Value, json};
use unravel_lang::PRELUDE;
use unravel_lang::index::{Binder, Colour, Declaration, Kind, Locals, colours, declarations};
use unravel_lang::text::Span;

use super::text::{Position, Text};
use crate::api::Format;
use crate::ind::KEYWORDS;

pub static PRELUDE_DECLARATIONS: LazyLock<Vec<Declaration>> =
    LazyLock::new(|| declarations(PRELUDE));

/// The legend of the semantic tokens.
pub const TOKEN_TYPES: [&str; 9] = [
    "comment",
    "keyword",
    "number",
    "operator",
    "type",
    "typeParameter",
    "enumMember",
    "function",
    "variable",
];

/// The protocol's numbers for a kind of name, as a symbol and as a completion. Each is at most 18, as
/// an editor need not know the later ones.
#[derive(Clone, Copy)]
struct Icon {
    symbol: u8,
    completion: u8,
}

const FUNCTION: Icon = Icon { symbol: 12, completion: 3 };
const VARIABLE: Icon = Icon { symbol: 13, completion: 6 };
const TYPE: Icon = Icon { symbol: 10, completion: 13 };
const CONSTRUCTOR: Icon = Icon { symbol: 9, completion: 4 };

pub struct Names<'t> {
    text: &'t Text,
    pub declarations: Vec<Declaration<'t>>,
}

/// A name in the text.
pub struct Word<'t> {
    pub name: &'t str,
    pub span: Span,
    colour: Colour,
}

impl<'t> Word<'t> {
    /// The declaration that gives it its meaning among these, and the place of the name there.
    pub fn declared_in<'d>(
        &self,
        all: &'d [Declaration<'d>],
    ) -> Option<(&'d Declaration<'d>, Span)> {
        let mut named = all.iter().filter(|it| it.name == self.name);
        let found = match self.colour {
            Colour::Type => named.find(|it| it.is_type()),
            // Nothing refers to a lemma, and a function may have the same name.
            Colour::Name => named
                .clone()
                .find(|it| it.kind == Kind::Lemma && it.name_span == self.span)
                .or_else(|| {
                    named
                        .filter(|it| it.is_of_function())
                        .min_by_key(|it| it.kind != Kind::Signature)
                }),
            Colour::Constructor => {
                let mut constructors =
                    all.iter().flat_map(|it| it.constructors.iter().map(move |own| (it, own)));
                return constructors
                    .find(|(_, own)| own.0 == self.name)
                    .map(|(it, own)| (it, own.1));
            }
            _ => None,
        };
        found.map(|declaration| (declaration, declaration.name_span))
    }
}

impl<'t> Names<'t> {
    pub fn new(text: &'t Text) -> Names<'t> {
        Names { text, declarations: declarations(text.source.text()) }
    }

    /// The last declaration that starts at or before `offset`.
    pub fn declaration_at(&self, offset: u32) -> Option<&Declaration<'t>> {
        self.declarations[..self.declarations.partition_point(|it| it.span.start <= offset)].last()
    }

    /// The locals of the declaration at `offset`.
    pub fn locals_at(&self, offset: u32) -> Locals<'t> {
        let declaration = self.declaration_at(offset).map(std::slice::from_ref);
        Locals::of(&self.text.source, declaration.unwrap_or_default())
    }

    /// The name that the cursor is on, or just after.
    pub fn word_at(&self, offset: u32) -> Option<Word<'t>> {
        let around = self.declaration_at(offset)?.span;
        let is_name = |colour| matches!(colour, Colour::Name | Colour::Type | Colour::Constructor);
        colours(self.text.source.slice(around), &[]).into_iter().find_map(|(span, colour)| {
            let span = Span { start: around.start + span.start, end: around.start + span.end };
            let is_hit = is_name(colour) && (span.start..=span.end).contains(&offset);
            is_hit.then(|| Word { name: self.text.source.slice(span), span, colour })
        })
    }

    pub fn binder(&self, word: &Word) -> Option<Binder<'t>> {
        self.locals_at(word.span.start).binder(word.name, word.span).copied()
    }

    pub fn definition(&self, offset: u32) -> Option<Value> {
        let word = self.word_at(offset)?;
        let local = self.binder(&word).map(|binder| binder.span);
        let span = local.or_else(|| Some(word.declared_in(&self.declarations)?.1))?;
        Some(json!({"uri": self.text.uri(), "range": self.text.range(span)}))
    }

    /// With `nested`, constructors and local functions stand under what they are part of.
    pub fn symbols(&self, nested: bool) -> Value {
        let text = self.text;
        let symbol = |name: &str, icon: Icon, whole: Span, own: Span| {
            if nested {
                json!({"name": name, "kind": icon.symbol, "range": text.range(whole), "selectionRange": text.range(own)})
            } else {
                json!({"name": name, "kind": icon.symbol, "location": {"uri": text.uri(), "range": text.range(whole)}})
            }
        };
        let mut functions = Locals::of(&text.source, &self.declarations).binders;
        functions.retain(|binder| binder.is_function);
        let mut symbols = Vec::new();
        for run in self
            .declarations
            .chunk_by(|a, b| a.name == b.name && a.is_of_function() && b.is_of_function())
            .filter(|run| !run[0].name.is_empty())
        {
            let whole = run[0].span.to(run[run.len() - 1].span);
            let signature = run.iter().find(|it| it.kind == Kind::Signature);
            let icon = if run[0].is_type() { TYPE } else { FUNCTION };
            let mut outer =
                symbol(run[0].name, icon, whole, signature.unwrap_or(&run[0]).name_span);
            let mut inner: Vec<Value> = run[0]
                .constructors
                .iter()
                .map(|&(name, span)| symbol(name, CONSTRUCTOR, span, span))
                .collect();
            let inside =
                functions.iter().filter(|it| (whole.start..whole.end).contains(&it.span.start));
            inner.extend(inside.map(|it| symbol(it.name, FUNCTION, it.span, it.span)));
            if nested {
                outer["detail"] =
                    signature.map_or_else(String::new, |it| type_in(text.source.text(), it)).into();
                outer["children"] = std::mem::take(&mut inner).into();
            }
            symbols.push(outer);
            symbols.extend(inner);
        }
        symbols.into()
    }

    /// The names in scope, the nearest first. The editor narrows them down as the user types.
    pub fn completions(&self, offset: u32) -> Value {
        let mut found = IndexMap::<&str, (Icon, String)>::new();
        let locals = self.locals_at(offset);
        for binder in locals.binders.iter().filter(|binder| binder.is_seen_at(offset)) {
            found.insert(
                binder.name,
                (if binder.is_function { FUNCTION } else { VARIABLE }, String::new()),
            );
        }
        let own = (self.text.source.text(), &self.declarations, false);
        for (text, all, is_prelude) in [own, (PRELUDE, &PRELUDE_DECLARATIONS, true)] {
            for declaration in all.iter().filter(|it| !it.name.is_empty()) {
                let entry = match declaration.kind {
                    Kind::Signature if is_prelude && declaration.name.starts_with('_') => {
                        continue;
                    }
                    Kind::Signature => (FUNCTION, type_in(text, declaration)),
                    Kind::Data | Kind::Alias => (TYPE, String::new()),
                    _ => continue,
                };
                found.entry(declaration.name).or_insert(entry);
                for &(name, _) in &declaration.constructors {
                    found.entry(name).or_insert((CONSTRUCTOR, declaration.name.to_owned()));
                }
            }
        }
        // A clause that is being typed seldom parses. Any other name in it is then likely a variable.
        if let Some(clause) = self
            .declaration_at(offset)
            .filter(|it| it.kind == Kind::Clause && locals.rows.is_empty())
        {
            let typed = self.word_at(offset).map(|word| word.name);
            for &word in clause.words.iter().filter(|&&word| Some(word) != typed && word != "where")
            {
                if !found.contains_key(word) {
                    found.shift_insert(0, word, (VARIABLE, String::new()));
                }
            }
        }
        let mut items = Vec::new();
        for (rank, (name, (icon, detail))) in found.into_iter().enumerate() {
            let order = format!("{rank:06}");
            items.push(json!({"label": name, "kind": icon.completion, "detail": detail, "sortText": order}));
        }
        items.into()
    }

    /// Five numbers for each token, as the protocol has them. No token goes past the end of a line.
    pub fn semantic_tokens(&self) -> Value {
        let text = self.text;
        let source = &self.text.source;
        let is_core = text.format == Format::Core;
        let everything = self.declarations.iter().chain(PRELUDE_DECLARATIONS.iter());
        let functions: HashSet<&str> = everything.map(|it| it.name).collect();
        // The locals of each declaration, so that a name is looked up among few.
        let mut locals = HashMap::<Option<u32>, Locals>::new();
        let start_at = |offset| self.declaration_at(offset).map(|it| it.span.start);
        for binder in Locals::of(source, if is_core { &[] } else { &self.declarations }).binders {
            locals.entry(start_at(binder.span.start)).or_default().binders.push(binder);
        }
        let is_function = |span: Span| {
            let name = source.slice(span);
            let binder = locals.get(&start_at(span.start)).and_then(|own| own.binder(name, span));
            binder.map_or_else(|| functions.contains(name), |binder| binder.is_function)
        };
        let mut data = Vec::new();
        let mut last = Position::default();
        for (span, colour) in colours(source.text(), if is_core { &KEYWORDS } else { &[] }) {
            let name = match colour {
                Colour::Comment => "comment",
                Colour::Keyword => "keyword",
                Colour::Number => "number",
                Colour::Operator => "operator",
                Colour::Type => "type",
                Colour::TypeVariable => "typeParameter",
                Colour::Constructor => "enumMember",
                Colour::Name if is_function(span) => "function",
                Colour::Name => "variable",
            };
            let kind = TOKEN_TYPES.iter().position(|&it| it == name).expect("the legend has each");
            let mut offset = span.start;
            for line in source.slice(span).split('\n') {
                let range = text.range(Span { start: offset, end: offset + line.len() as u32 });
                offset += line.len() as u32 + 1;
                if range.start < range.end {
                    let from = if range.start.line == last.line { last.character } else { 0 };
                    let length = range.end.character - range.start.character;
                    data.extend([
                        range.start.line - last.line,
                        range.start.character - from,
                        length,
                        kind,
                        0,
                    ]);
                    last = range.start;
                }
            }
        }
        json!({"data": data})
    }
}

/// The type of a signature, on one line.
fn type_in(text: &str, signature: &Declaration) -> String {
    let ty = text[signature.span.range()].split_once(':').map_or("", |(_, ty)| ty);
    ty.split_whitespace().collect::<Vec<_>>().join(" ")
}
