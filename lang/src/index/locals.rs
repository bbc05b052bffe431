//! The variables and local functions of declarations, with the text in which each is in scope.

use super::declarations::Declaration;
use crate::stack::with_stack;
use crate::syntax::ast::{
    self, Binding, Clause, Expr, ExprKind, Pattern, PatternKind, Qualifier, Rhs,
};
use crate::syntax::{self, Item, Kind};
use crate::text::{Source, Span};

#[derive(Clone, Copy, Debug)]
pub struct Binder<'s> {
    pub name: &'s str,
    /// For a function, the name in its signature, or else in its first clause.
    pub span: Span,
    pub scope: Span,
    pub is_function: bool,
}

/// The clauses of a function, or the alternatives of a `case`.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    /// The name in the first clause, or what the `case` matches on.
    pub subject: Span,
    /// From the start of the first to the end of the last.
    pub span: Span,
    pub are_clauses: bool,
}

#[derive(Default)]
pub struct Locals<'s> {
    pub binders: Vec<Binder<'s>>,
    pub rows: Vec<Rows>,
}

impl<'s> Locals<'s> {
    /// Those of the declarations that parse.
    pub fn of(source: &'s Source, declarations: &[Declaration]) -> Locals<'s> {
        let items: Vec<Item> = declarations.iter().map(|it| it.item).collect();
        let mut locals = Locals::default();
        with_stack(|| {
            let mut clauses = Vec::new();
            for kind in [Kind::Clause, Kind::Hint, Kind::Lemma] {
                syntax::parse(source, &items, kind, |_, parsed| match parsed {
                    ast::Declaration::Clause(clause) => clauses.push(clause),
                    ast::Declaration::Hint(measure) => _ = locals.measure(&measure),
                    ast::Declaration::Lemma(lemma) => locals.lemma(&lemma),
                    _ => {}
                });
            }
            locals.clauses(&clauses.iter().collect::<Vec<_>>());
        });
        locals
    }

    /// What the name at `span` stands for, if that is local.
    pub fn binder(&self, name: &str, span: Span) -> Option<&Binder<'s>> {
        let named = self.binders.iter().filter(|binder| binder.name == name);
        let itself = named.clone().find(|binder| binder.span == span);
        let around = named.filter(|binder| binder.is_seen_at(span.start));
        itself.or_else(|| around.max_by_key(|binder| (binder.scope.start, binder.span.start)))
    }

    fn lemma(&mut self, lemma: &ast::Lemma<'s>) {
        let scope = Span { start: lemma.name.span.end + 1, end: self.expr(&lemma.claim) };
        for &(ast::Word { text, span }, _) in &lemma.variables {
            self.binders.push(Binder { name: text, span, scope, is_function: false });
        }
    }

    // Each method that follows gives the offset at which what it has read ends.

    fn clauses(&mut self, clauses: &[&Clause<'s>]) -> u32 {
        let mut end = 0;
        for function in clauses.chunk_by(|a, b| a.name.text == b.name.text) {
            for clause in function {
                end = self.row(&clause.patterns, clause.name.span.end, &clause.rhs);
            }
            let subject = function[0].name.span;
            self.rows.push(Rows { subject, span: Span { end, ..subject }, are_clauses: true });
        }
        end
    }

    fn row(&mut self, patterns: &[Pattern<'s>], start: u32, rhs: &Rhs<'s>) -> u32 {
        let end = self.rhs(rhs);
        for pattern in patterns {
            self.pattern(pattern, Span { start, end });
        }
        end
    }

    fn rhs(&mut self, rhs: &Rhs<'s>) -> u32 {
        let (branches, bindings) = match rhs {
            Rhs::Plain(body) => return self.expr(body),
            Rhs::Guarded(branches, bindings) => (branches, bindings),
        };
        let mut guarded = Span { start: u32::MAX, end: 0 };
        for expr in branches.iter().flat_map(|branch| branch.tests.iter().chain([&branch.body])) {
            guarded = Span { start: guarded.start.min(expr.span.start), end: self.expr(expr) };
        }
        self.block(bindings, guarded)
    }

    fn measure(&mut self, measure: &ast::Hint<'s>) -> u32 {
        let end = measure.parts.iter().map(|part| self.expr(part)).max().unwrap_or(0);
        for param in &measure.params {
            self.pattern(param, Span { start: measure.name.span.end, end });
        }
        end
    }

    /// `body` is what the bindings are for, which comes before them or after them.
    fn block(&mut self, bindings: &[Binding<'s>], body: Span) -> u32 {
        let mut functions = Vec::new();
        let mut values = Vec::new();
        let mut clauses = Vec::new();
        let mut end = body.end;
        for binding in bindings {
            match binding {
                Binding::Signature(signature) => functions.push(signature.name),
                Binding::Clause(clause) => {
                    functions.push(clause.name);
                    clauses.push(clause);
                }
                Binding::Hint(measure) => end = end.max(self.measure(measure)),
                Binding::Value(pattern, rhs) => values.push((pattern, self.rhs(rhs))),
            }
        }
        end = end.max(self.clauses(&clauses)).max(values.last().map_or(0, |&(_, end)| end));
        functions.retain(|name| clauses.iter().any(|clause| clause.name.text == name.text));
        functions.dedup_by_key(|name| name.text);
        let starts = functions.iter().map(|name| name.span.start);
        let starts = starts.chain(values.iter().map(|(pattern, _)| pattern.span.start));
        let scope = Span { start: starts.fold(body.start, u32::min), end };
        for ast::Word { text, span } in functions {
            self.binders.push(Binder { name: text, span, scope, is_function: true });
        }
        for (pattern, defined) in values {
            // A value is not recursive, and those above it do not see it.
            self.pattern(pattern, Span { start: defined + 1, end });
            if body.start < defined {
                self.pattern(pattern, body);
            }
        }
        end
    }

    fn pattern(&mut self, pattern: &Pattern<'s>, scope: Span) {
        let mut bind =
            |name, span| self.binders.push(Binder { name, span, scope, is_function: false });
        let parts = match &pattern.kind {
            PatternKind::Any | PatternKind::Number(_) => return,
            PatternKind::Var(name) => return bind(name, pattern.span),
            PatternKind::As(name, whole) => {
                bind(name.text, name.span);
                std::slice::from_ref(&**whole)
            }
            PatternKind::Cons(parts) => &parts[..],
            PatternKind::Con(_, parts) | PatternKind::List(parts) | PatternKind::Tuple(parts) => {
                parts
            }
        };
        for part in parts {
            self.pattern(part, scope);
        }
    }

    fn expr(&mut self, expr: &Expr<'s>) -> u32 {
        let parts: Vec<&Expr> = match &expr.kind {
            ExprKind::Var(_) | ExprKind::Con(_) | ExprKind::Number(_) | ExprKind::Operator(_) => {
                Vec::new()
            }
            ExprKind::Binary(parts) => vec![&parts.0, &parts.2],
            ExprKind::LeftSection(parts) => vec![&parts.0],
            ExprKind::RightSection(parts) => vec![&parts.1],
            ExprKind::Range(parts) => parts.iter().collect(),
            ExprKind::If(parts) => parts.iter().collect(),
            ExprKind::List(parts) | ExprKind::Tuple(parts) => parts.iter().collect(),
            ExprKind::Apply(function, args) => args.iter().chain([&**function]).collect(),
            ExprKind::Lambda(patterns, body) => {
                for pattern in patterns {
                    self.pattern(pattern, body.span);
                }
                vec![body]
            }
            ExprKind::Let(bindings, body) => {
                self.block(bindings, body.span);
                vec![body]
            }
            ExprKind::Comprehension(element, qualifiers) => {
                for qualifier in qualifiers {
                    let (Qualifier::Generator(_, part) | Qualifier::Test(part)) = qualifier;
                    let start = self.expr(part) + 1;
                    if let Qualifier::Generator(pattern, _) = qualifier {
                        self.pattern(pattern, Span { start, end: expr.span.end });
                        self.pattern(pattern, element.span);
                    }
                }
                vec![element]
            }
            ExprKind::Case(subject, alternatives) => {
                let start = alternatives.first().map_or(0, |(pattern, _)| pattern.span.start);
                let mut end = start;
                for (pattern, rhs) in alternatives {
                    end = self.row(std::slice::from_ref(pattern), pattern.span.end, rhs);
                }
                let span = Span { start, end };
                self.rows.push(Rows { subject: subject.span, span, are_clauses: false });
                vec![subject]
            }
        };
        for part in parts {
            self.expr(part);
        }
        expr.span.end
    }
}

impl Binder<'_> {
    /// The end of the scope counts, since a cursor stands there while a name is typed.
    pub fn is_seen_at(&self, offset: u32) -> bool {
        (self.scope.start..=self.scope.end).contains(&offset)
    }
}
