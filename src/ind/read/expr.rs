//! Reads expressions and patterns.

use unravel_lang::text::{Token, number};

use super::reader::{Binding, Read, Reader, expected, unknown};
use super::term::{RawKind, RawTerm, place};
use crate::ind::spelling::{MOST_STEPS, operator, relation};
use crate::ind::tree::*;

impl<'s> Reader<'s> {
    pub(super) fn expr(&mut self, program: &Program, term: &RawTerm<'s>) -> Read<Expr> {
        let mark = self.bindings.len();
        let kind = match &term.kind {
            RawKind::Number(digits) => ExprKind::Literal(number(digits, term.span)?),
            RawKind::Tuple(parts) => {
                ExprKind::Build(Tag::Tuple(parts.len()), self.exprs(program, parts)?)
            }
            RawKind::List(none) if none.is_empty() => ExprKind::Build(Tag::Con(NIL), Vec::new()),
            RawKind::List(elements) => ExprKind::List(self.exprs(program, elements)?),
            RawKind::Binary(token, operands) => {
                let operands = Box::new([
                    self.expr(program, &operands[0])?,
                    self.expr(program, &operands[1])?,
                ]);
                match (operator(*token), relation(*token)) {
                    (Some(operator), _) => ExprKind::Arithmetic(operator, operands),
                    (_, Some(relation)) => ExprKind::Compare(relation, operands),
                    _ if *token == Token::Symbol("===") => ExprKind::Same(operands),
                    _ if *token == Token::Cons => {
                        ExprKind::Build(Tag::Con(CONS), (*operands).into())
                    }
                    _ => return Err(expected("an expression", term)),
                }
            }
            RawKind::Lambda(params, body) => {
                let params =
                    params.iter().map(|param| self.new_variable(param)).collect::<Read<_>>()?;
                ExprKind::Lambda(params, Box::new(self.expr(program, body)?))
            }
            RawKind::Case(used, written) if written[0].0.unmarked().1 => {
                let (pattern, body) = &written[0];
                let is_it =
                    |step: &ProofStep| pattern.unmarked().0.variable() == Some(step.spelling());
                let step = [ProofStep::Use, ProofStep::Unfold].into_iter().find(is_it);
                let step = step.filter(|_| written.len() == 1);
                let step = step.ok_or_else(|| expected("`let @use` or `let @unfold`", pattern))?;
                let terms = match &used.kind {
                    RawKind::List(terms) if terms.len() > MOST_STEPS => {
                        return Err(expected(
                            &format!("at most {MOST_STEPS} steps in a list"),
                            used,
                        ));
                    }
                    RawKind::List(terms) => self.exprs(program, terms)?,
                    _ => vec![self.expr(program, used)?],
                };
                let mut rest = self.expr(program, body)?;
                for called in terms.into_iter().rev() {
                    rest = ExprKind::Step(step, Box::new([called, rest])).at(place(term));
                }
                rest.kind
            }
            RawKind::Case(scrutinee, written) => {
                let scrutinee = Box::new(self.expr(program, scrutinee)?);
                let mut alternatives = Vec::with_capacity(written.len());
                for (pattern, body) in written {
                    alternatives.push((self.pattern(pattern)?, self.expr(program, body)?));
                    self.release(mark);
                }
                ExprKind::Case(scrutinee, alternatives)
            }
            RawKind::Name(_) | RawKind::Apply(_) => {
                let (head, mut args) = term.applied();
                let mut proofs = Vec::new();
                while let [rest @ .., by, proof @ RawTerm { kind: RawKind::Braces(_), .. }] = args
                    && by.variable() == Some("by")
                {
                    proofs.extend(self.cited(proof)?.into_iter().rev());
                    args = rest;
                }
                proofs.reverse();
                let applied = self.application(program, head, args, place(term))?;
                if proofs.is_empty() {
                    applied
                } else {
                    ExprKind::By(Box::new(applied.at(place(term))), proofs)
                }
            }
            RawKind::Marked(_) | RawKind::Braces(_) => return Err(expected("an expression", term)),
        };
        self.release(mark);
        Ok(kind.at(place(term)))
    }

    fn exprs(&mut self, program: &Program, terms: &[RawTerm<'s>]) -> Read<Vec<Expr>> {
        terms.iter().map(|term| self.expr(program, term)).collect()
    }

    fn application(
        &mut self,
        program: &Program,
        head: &RawTerm<'s>,
        args: &[RawTerm<'s>],
        place: Place,
    ) -> Read<ExprKind> {
        let (function, taken) = match &head.kind {
            RawKind::Name(parts) if parts[parts.len() - 1].starts_with(char::is_uppercase) => {
                return Ok(match self.constructor(head)? {
                    ZERO if args.is_empty() => ExprKind::Literal(0u32.into()),
                    id => ExprKind::Build(Tag::Con(id), self.exprs(program, args)?),
                });
            }
            RawKind::Name(parts) => match self.scope.get(parts[0]) {
                Some(&Binding::Variable(local)) if parts.len() == 1 => (ExprKind::Local(local), 0),
                _ => {
                    let (callee, arity) = self.callee(program, head, parts)?;
                    let argument = |arg: &RawTerm<'s>| match arg.unmarked() {
                        (size, true) => self.size(size).map(Argument::Bound),
                        (value, false) => self.expr(program, value).map(Argument::Value),
                    };
                    let taken = arity.min(args.len());
                    (
                        ExprKind::Call(
                            callee,
                            args[..taken].iter().map(argument).collect::<Read<_>>()?,
                        ),
                        taken,
                    )
                }
            },
            _ => (self.expr(program, head)?.kind, 0),
        };
        Ok(match &args[taken..] {
            [] => function,
            rest => ExprKind::Apply(Box::new(function.at(place)), self.exprs(program, rest)?),
        })
    }

    /// What a name calls, and how many arguments that takes.
    fn callee(&self, program: &Program, head: &RawTerm, parts: &[&str]) -> Read<(Callee, usize)> {
        let arity = |id: DefId, shared| program[id].contract.params.len().saturating_sub(shared);
        match (self.scope.get(parts[0]), &parts[1..]) {
            (Some(&Binding::Continuation(local, arity)), []) => {
                Ok((Callee::Continuation(local), arity))
            }
            (Some(&Binding::Hypothesis(position)), member) => {
                let name = member.join(".");
                let named =
                    || self.definitions.get(&name).copied().ok_or_else(|| unknown(&name, head));
                let definition = if member.is_empty() { self.current } else { named()? };
                Ok((Callee::Hypothesis { position, definition }, arity(definition, position)))
            }
            _ => {
                let id = self.definition(head)?;
                Ok((
                    Callee::Definition(id),
                    arity(id, program[self.current].shared_groups(&program[id])),
                ))
            }
        }
    }

    fn pattern(&mut self, term: &RawTerm<'s>) -> Read<Pattern> {
        let (tag, parts) = match (&term.kind, term.applied()) {
            (RawKind::Number(digits), _) => {
                return Ok(Pattern::Literal(number(digits, term.span)?));
            }
            (RawKind::Tuple(parts), _) => (Tag::Tuple(parts.len()), &parts[..]),
            (RawKind::List(none), _) if none.is_empty() => (Tag::Con(NIL), &[][..]),
            (RawKind::Binary(Token::Cons, parts), _) => (Tag::Con(CONS), &parts[..]),
            (_, (name, [RawTerm { kind: RawKind::Marked(inner), .. }])) => {
                return Ok(Pattern::As(self.new_variable(name)?, Box::new(self.pattern(inner)?)));
            }
            _ if term.variable().is_some() => return self.new_variable(term).map(Pattern::Var),
            (_, (head, fields)) => match self.constructor(head)? {
                ZERO if fields.is_empty() => return Ok(Pattern::Literal(0u32.into())),
                id => (Tag::Con(id), fields),
            },
        };
        Ok(Pattern::Build(tag, parts.iter().map(|part| self.pattern(part)).collect::<Read<_>>()?))
    }
}
