//! Resolves the bindings of a `let` or a `where`.
//!
//! A value sees the values above it and all the functions. A function sees everything. So a value
//! could come to need itself through a function, which is an error.

use hashbrown::{HashMap, HashSet};

use super::clauses::Hints;
use super::definition::{Body, LocalFunction, LocalSignature};
use super::resolver::{Resolver, placeholder};
use super::scope::{Meaning, Mention, Variable};
use super::types::Variables;
use super::unknown::{twice, unknown};
use crate::program::*;
use crate::syntax::ast::{self, Binding, HintKind, Word};
use crate::text::{Diagnostic, Span, codes};

/// A binding with no parameters.
pub struct LocalValue {
    pub pattern: Pattern,
    pub expr: Expr,
    /// The bindings of its own block that it names.
    pub mentions: Vec<Mention>,
}

pub struct Block {
    pub values: Vec<LocalValue>,
    /// For each function, the bindings of the block that it names.
    pub functions: Vec<Vec<Mention>>,
}

/// The bindings, sorted by kind.
#[derive(Default)]
struct Sorted<'b, 's> {
    values: Vec<(&'b ast::Pattern<'s>, &'b ast::Rhs<'s>)>,
    /// The clauses of each function.
    functions: Vec<Vec<&'b ast::Clause<'s>>>,
    signatures: HashMap<&'s str, &'b ast::Signature<'s>>,
    hints: HashMap<(&'s str, HintKind), &'b ast::Hint<'s>>,
}

impl<'s> Resolver<'_, 's> {
    pub(super) fn let_in(
        &mut self,
        bindings: &[Binding<'s>],
        body: &ast::Expr<'s>,
        span: Span,
    ) -> ExprKind {
        let outer = self.variables.count();
        let Block { values, .. } = self.open_block(bindings);
        let mut body = self.expr(body);
        self.close_block(outer);
        // The `let` itself is one level, which the limit on nesting has counted.
        if !self.has_room_for(values.len().saturating_sub(1), span) {
            return placeholder(span).kind;
        }
        for LocalValue { pattern, expr, .. } in values.into_iter().rev() {
            body = ExprKind::bind(pattern, expr, body).at(span);
        }
        body.kind
    }

    /// The bindings of the innermost block that were named since this was last asked.
    pub(super) fn take_mentions(&mut self) -> Vec<Mention> {
        self.mentions.last_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(super) fn close_block(&mut self, outer: usize) {
        self.close(outer);
        self.mentions.pop();
    }

    /// Resolves the bindings, and leaves them in scope until [`Self::close_block`].
    pub(super) fn open_block(&mut self, bindings: &[Binding<'s>]) -> Block {
        let mut sorted = self.sort(bindings);
        let outer = self.variables.count();
        let first_function = self.functions.len();
        self.mentions.push(Vec::new());
        for (position, clauses) in sorted.functions.iter().enumerate() {
            self.declare(clauses[0].name, position, outer);
        }
        let values = self.values(&mut sorted, outer);
        let mut functions = Vec::new();
        for (index, clauses) in (first_function..).zip(&sorted.functions) {
            let name = clauses[0].name.text;
            let signature = sorted.signatures.remove(name);
            let hints = [HintKind::Measure, HintKind::Requires]
                .map(|kind| sorted.hints.remove(&(name, kind)));
            self.local_function(index, clauses, signature, hints);
            functions.push(self.take_mentions());
        }
        for signature in sorted.signatures.into_values() {
            let title = format!("`{}` has a signature but no clauses", signature.name.text);
            self.errors.push(
                Diagnostic::new(codes::INCOMPLETE_DEFINITION, title)
                    .at(signature.name.span, "declared here"),
            );
        }
        for hint in sorted.hints.into_values() {
            let known = sorted.functions.iter().map(|clauses| clauses[0].name.text);
            self.errors.push(unknown("local function", hint.name.text, hint.name.span, known));
        }
        let block = Block { values, functions };
        self.refuse_cycles(&block, first_function);
        block
    }

    fn sort<'b>(&mut self, bindings: &'b [Binding<'s>]) -> Sorted<'b, 's> {
        let mut sorted = Sorted::default();
        let mut previous = None;
        for binding in bindings {
            let continued = previous.take();
            match binding {
                Binding::Value(pattern, rhs) => sorted.values.push((pattern, rhs)),
                Binding::Clause(clause) => {
                    match sorted.functions.last_mut() {
                        Some(clauses) if continued == Some(clause.name.text) => {
                            clauses.push(clause)
                        }
                        _ => sorted.functions.push(vec![clause]),
                    }
                    previous = Some(clause.name.text);
                }
                Binding::Signature(again) => {
                    let first = sorted.signatures.insert(again.name.text, again);
                    self.refuse_second("signature of", first.map(|it| it.name), again.name);
                }
                Binding::Hint(again) => {
                    let first = sorted.hints.insert((again.name.text, again.kind), again);
                    self.refuse_second(again.kind.of(), first.map(|it| it.name), again.name);
                }
            }
        }
        sorted
    }

    fn refuse_second(&mut self, what: &str, first: Option<Word>, again: Word) {
        self.errors.extend(first.map(|first| twice(what, again.text, again.span, first.span)));
    }

    /// Where the block, whose variables start at `outer`, has bound this name already.
    fn bound_in_block(&self, name: &'s str, outer: usize) -> Option<Word<'s>> {
        let (position, first) = self.variables.find(name)?;
        (position >= outer).then_some(Word { text: name, span: first.span })
    }

    fn declare(&mut self, name: Word<'s>, position: usize, outer: usize) {
        self.refuse_second("local function", self.bound_in_block(name.text, outer), name);
        self.variables.push(Variable {
            name: name.text,
            span: name.span,
            meaning: Meaning::Function(self.functions.len()),
            binding: Some((self.mentions.len() - 1, Mention::Function(position))),
        });
        self.callers.push(Vec::new());
        self.functions.push(LocalFunction {
            name: Name::new(name.text),
            span: name.span,
            signature: None,
            scoped: self.type_variables.in_scope.clone(),
            captured: Vec::new(),
            body: Body::empty(),
        });
    }

    fn values(&mut self, sorted: &mut Sorted<'_, 's>, outer: usize) -> Vec<LocalValue> {
        let names = sorted.values.iter().rev().map(|(pattern, _)| match pattern.kind {
            ast::PatternKind::Var(name) => name,
            _ => "",
        });
        self.not_yet_bound.extend(names);
        let mut bound: HashMap<&str, Span> = HashMap::new();
        let functions = self.variables.since(outer).iter();
        bound.extend(functions.map(|function| (function.name, function.span)));
        let mut values = Vec::with_capacity(sorted.values.len());
        for (position, (pattern, rhs)) in std::mem::take(&mut sorted.values).into_iter().enumerate()
        {
            let expr = self.total_rhs(rhs, pattern.span);
            self.not_yet_bound.pop();
            let start = self.open_pattern();
            let pattern = self.pattern(pattern, 0);
            for at in 0..self.variables.count() - start {
                let variable = &mut self.variables.since(start)[at];
                variable.binding = Some((self.mentions.len() - 1, Mention::Value(position)));
                let Variable { name, span, meaning, .. } = *variable;
                // A name that is twice in one pattern has had its own message.
                let first = bound.insert(name, span).filter(|first| {
                    first.start < pattern.span.start || first.start >= pattern.span.end
                });
                self.errors.extend(first.map(|first| twice("local value", name, span, first)));
                if let (Some(signature), Meaning::Local(local)) =
                    (sorted.signatures.remove(name), meaning)
                {
                    self.annotate(local, signature);
                }
            }
            values.push(LocalValue { pattern, expr, mentions: self.take_mentions() });
        }
        values
    }

    fn annotate(&mut self, local: Local, signature: &ast::Signature) {
        match self.type_variables.resolve(self.program, &signature.ty, Variables::LocalValue) {
            Ok(ty) => self.annotations.push((local, ty)),
            Err(error) => self.errors.push(error),
        }
        if let Some(context) = &signature.context {
            let error = Diagnostic::new(codes::BAD_CONTEXT, "a local value has no context");
            self.errors.push(error.at(context.span, "it has one type, and is not polymorphic"));
        }
    }

    fn local_function(
        &mut self,
        index: usize,
        clauses: &[&ast::Clause<'s>],
        signature: Option<&ast::Signature<'s>>,
        hints: Hints<'_, 's>,
    ) {
        let scoped = self.type_variables.in_scope.len();
        let first = self.type_variables.names.len() as u32;
        let declared = signature.and_then(|written| {
            let resolved = self.type_variables.signature(self.program, written);
            let (equalities, ty) = resolved.map_err(|error| self.errors.push(error)).ok()?;
            Some(LocalSignature {
                ty,
                own: first..self.type_variables.names.len() as u32,
                equalities,
            })
        });
        let enclosing = self.current.replace(index);
        let ty = declared.as_ref().zip(signature).map(|(it, written)| (&it.ty, written.name.span));
        self.functions[index].body = self.body(Vec::new(), ty, clauses, hints);
        self.functions[index].signature = declared;
        self.current = enclosing;
        self.type_variables.in_scope.truncate(scoped);
    }

    /// Refuses each value that calls a function which needs that value, or one below it.
    fn refuse_cycles(&mut self, block: &Block, first_function: usize) {
        let last_needed = block.last_value_needed();
        for (position, value) in block.values.iter().enumerate() {
            let culprit = value.mentions.iter().find_map(|&mention| match mention {
                Mention::Function(at) => {
                    Some((at, last_needed[at].filter(|&last| last >= position)?))
                }
                Mention::Value(_) => None,
            });
            let Some((function, needed)) = culprit else { continue };
            let function = &self.functions[first_function + function];
            let what = if needed == position { "itself" } else { "a value below it" };
            let error =
                Diagnostic::new(codes::RECURSIVE_VALUE, format!("this local value needs {what}"))
                    .at(value.pattern.span, format!("it calls `{}`", function.name))
                    .at(function.span, "which needs it, directly or through other functions");
            self.errors.push(if needed == position {
                error.with_hint("to recurse, give the value a parameter")
            } else {
                error
                    .at(block.values[needed].pattern.span, "the value that is needed")
                    .with_hint("move that value up")
            });
        }
    }
}

impl Block {
    /// For each function, the last of the values that it needs, directly or through other functions.
    fn last_value_needed(&self) -> Vec<Option<usize>> {
        let mut callers = vec![Vec::new(); self.functions.len()];
        let mut pending = Vec::new();
        for (function, mentions) in self.functions.iter().enumerate() {
            for &mention in mentions {
                match mention {
                    Mention::Value(value) => pending.push((value, function)),
                    Mention::Function(callee) => callers[callee].push(function),
                }
            }
        }
        // The last values are passed on first, so the first to reach a function is its answer.
        pending.sort_unstable();
        let mut last = vec![None; self.functions.len()];
        while let Some((value, function)) = pending.pop() {
            if last[function].is_none() {
                last[function] = Some(value);
                pending.extend(callers[function].iter().map(|&caller| (value, caller)));
            }
        }
        last
    }

    /// The values that `mentions` lead to, in order, leaving out what is `known`. If `deeply`, that
    /// includes what those values need in turn. All that was passed on the way is given too.
    pub fn needed(
        &self,
        mentions: &[Mention],
        known: &HashSet<Mention>,
        deeply: bool,
    ) -> (Vec<usize>, HashSet<Mention>) {
        let mut values = Vec::new();
        let mut passed = HashSet::new();
        let mut pending = mentions.to_vec();
        while let Some(mention) = pending.pop() {
            match mention {
                _ if known.contains(&mention) || !passed.insert(mention) => {}
                Mention::Function(at) => pending.extend(&self.functions[at]),
                Mention::Value(at) => {
                    values.push(at);
                    pending.extend(self.values[at].mentions.iter().filter(|_| deeply));
                }
            }
        }
        values.sort_unstable();
        (values, passed)
    }
}
