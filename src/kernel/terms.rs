//! Checks expressions and patterns: their types, and what they tell of sizes.

use super::checker::Checker;
use super::contracts::Postcondition;
use super::rules::{Outcome, Rule, require};
use super::scope::Meaning;
use super::types::{Ty, TypeHead, Types};
use super::values::{Claim, Conditional, Head, Symbolic, Term, ValueId};
use crate::ind::tree::*;

impl<'p> Checker<'p, '_> {
    /// Checks that `site` has the type, and that each result that it can give keeps the promises.
    pub fn term(
        &mut self,
        site: &'p Expr,
        ty: Ty,
        promises: Option<&Postcondition<'p>>,
    ) -> Outcome<ValueId> {
        let expr = if let ExprKind::By(inner, _) = &site.kind { inner } else { site };
        let outer = std::mem::replace(&mut self.place, expr.place);
        let value = if let ExprKind::Case(scrutinee, alternatives) = &expr.kind {
            let value = self.case(scrutinee, alternatives, ty, promises)?;
            if alternatives.len() > 1 && promises.is_none() {
                self.note_code(value, expr)?;
            }
            value
        } else if let ExprKind::Step(step, parts) = &expr.kind {
            self.step(*step, &parts[0])?;
            self.term(&parts[1], ty, promises)?
        } else {
            let value = self.result(expr, site, ty)?;
            if let Some(promises) = promises {
                self.keep_promises(promises, value, ty, site)?;
            }
            value
        };
        self.place = outer;
        Ok(value)
    }

    /// `site` is `expr` together with its proofs.
    fn result(&mut self, expr: &'p Expr, site: &'p Expr, ty: Ty) -> Outcome<ValueId> {
        let symbolic = match &expr.kind {
            ExprKind::Local(local) => return self.variable(*local, ty),
            ExprKind::Call(callee, args) => return self.call(*callee, args, ty, site),
            // (T-Literal)
            ExprKind::Literal(number) => {
                self.types.unify(ty, Types::NAT)?;
                Symbolic::Literal(number.clone())
            }
            // (T-Build)
            ExprKind::Build(tag, fields) => {
                let types = self.field_types(*tag, fields.len(), ty)?;
                let fields = fields.iter().zip(types).map(|(field, ty)| self.term(field, ty, None));
                Symbolic::Built(*tag, fields.collect::<Outcome<_>>()?)
            }
            ExprKind::List(elements) => self.list(elements, ty)?,
            // (T-Arithmetic)
            ExprKind::Arithmetic(operator, operands) => {
                self.types.unify(ty, Types::NAT)?;
                let (a, b) = self.operands(operands)?;
                Symbolic::Arithmetic(*operator, a, b)
            }
            // (T-Compare), and (F-Test) once the answer is matched.
            ExprKind::Compare(relation, operands) => {
                self.types.unify(ty, Types::BOOL)?;
                let (a, b) = self.operands(operands)?;
                let when = |answer, relation| Conditional {
                    tag: Tag::Con(answer),
                    fields: Vec::new(),
                    facts: vec![Claim(a, relation, b)],
                };
                let answers = vec![when(TRUE, *relation), when(FALSE, relation.negation())];
                let value = self.values.add(Symbolic::Unknown(answers));
                self.values.note(value, Term(Head::Compare(*relation), vec![a, b]));
                return Ok(value);
            }
            // (T-Same)
            ExprKind::Same(sides) => {
                require(self.in_proof, Rule::Erased)?;
                self.types.unify(ty, Types::BOOL)?;
                let compared = self.types.unknown();
                let a = self.term(&sides[0], compared, None)?;
                let b = self.term(&sides[1], compared, None)?;
                let value = self.values.unknown();
                self.values.note(value, Term(Head::Same, vec![a, b]));
                return Ok(value);
            }
            ExprKind::Apply(function, args) => return self.apply(function, args, ty),
            ExprKind::Lambda(params, body) => {
                self.lambda(params, body, ty)?;
                let value = self.values.unknown();
                return self.note_code(value, expr).map(|()| value);
            }
            ExprKind::Case(..) | ExprKind::Step(..) | ExprKind::By(..) => {
                return Err(Rule::Malformed);
            }
        };
        Ok(self.values.add(symbolic))
    }

    /// (T-Step)
    fn step(&mut self, step: ProofStep, expr: &'p Expr) -> Outcome {
        let outer = std::mem::replace(&mut self.in_proof, true);
        let anything = self.types.unknown();
        let value = self.term(expr, anything, None)?;
        self.in_proof = outer;
        match step {
            ProofStep::Use => Ok(()),
            ProofStep::Unfold => self.values.unfold_call(value, self.id),
        }
    }

    fn note_code(&mut self, value: ValueId, expr: &'p Expr) -> Outcome {
        self.values.note_code(value, expr, |local| Some(self.scope.get(local)?.sized()?.0))
    }

    /// (T-Variable)
    fn variable(&mut self, local: Local, ty: Ty) -> Outcome<ValueId> {
        let meaning = self.scope.get(&local).ok_or(Rule::Malformed)?;
        let (value, found) = meaning.sized().ok_or(Rule::Escape)?;
        require(matches!(meaning, Meaning::Value(..)), Rule::Erasure)?;
        self.types.unify(found, ty)?;
        Ok(value)
    }

    /// (T-Build) for each cell of a list.
    fn list(&mut self, elements: &'p [Expr], ty: Ty) -> Outcome<Symbolic> {
        let element = self.types.parts_of(ty, TypeHead::Data(LIST), 1)?[0];
        let heads = elements.iter().map(|each| self.term(each, element, None));
        let heads: Vec<ValueId> = heads.collect::<Outcome<_>>()?;
        Ok(self.values.list(heads))
    }

    fn operands(&mut self, [a, b]: &'p [Expr; 2]) -> Outcome<(ValueId, ValueId)> {
        Ok((self.term(a, Types::NAT, None)?, self.term(b, Types::NAT, None)?))
    }

    /// (T-Apply)
    fn apply(&mut self, function: &'p Expr, args: &'p [Expr], ty: Ty) -> Outcome<ValueId> {
        let mut applied = self.types.unknown();
        let mut value = self.term(function, applied, None)?;
        for arg in args {
            let ends = self.types.parts_of(applied, TypeHead::Arrow, 2)?;
            let arg = self.term(arg, ends[0], None)?;
            value = self.values.apply(value, arg)?;
            applied = ends[1];
        }
        self.types.unify(applied, ty).map(|()| value)
    }

    /// (T-Lambda)
    fn lambda(&mut self, params: &[Local], body: &'p Expr, mut ty: Ty) -> Outcome {
        let mark = self.values.mark();
        for &param in params {
            let ends = self.types.parts_of(ty, TypeHead::Arrow, 2)?;
            let value = self.values.unknown();
            self.bind(param, Meaning::Value(value, ends[0]))?;
            ty = ends[1];
        }
        self.term(body, ty, None)?;
        self.unbind(params);
        // (F-Scope) The body may never run, so nothing that it learns holds outside it.
        self.values.forget(mark);
        Ok(())
    }

    /// (T-Case)
    fn case(
        &mut self,
        scrutinee: &'p Expr,
        alternatives: &'p [(Pattern, Expr)],
        ty: Ty,
        promises: Option<&Postcondition<'p>>,
    ) -> Outcome<ValueId> {
        let matched = self.types.unknown();
        let value = self.term(scrutinee, matched, None)?;
        let before = self.values.mark();
        for (pattern, body) in alternatives {
            let mark = self.values.mark();
            let mut bound = Vec::new();
            self.pattern(pattern, value, matched, &mut bound)?;
            let result = self.term(body, ty, promises)?;
            self.unbind(&bound);
            if alternatives.len() == 1 {
                // (F-Scope) The only alternative always runs, so what it learned still holds.
                self.exhaustive(alternatives)?;
                return Ok(result);
            }
            self.values.forget(mark);
            // (F-Mismatch)
            if let Pattern::Literal(number) = pattern {
                let literal = self.values.add(Symbolic::Literal(number.clone()));
                self.values.facts.push(Claim(value, Relation::Unequal, literal));
            }
        }
        self.values.forget(before);
        self.exhaustive(alternatives)?;
        Ok(self.values.unknown())
    }

    /// (T-Pattern) and (F-Match). Adds the variables of the pattern to `bound`.
    fn pattern(
        &mut self,
        pattern: &Pattern,
        value: ValueId,
        ty: Ty,
        bound: &mut Vec<Local>,
    ) -> Outcome {
        if let Pattern::Var(local) | Pattern::As(local, _) = pattern {
            self.bind(*local, Meaning::Value(value, ty))?;
            bound.push(*local);
        }
        match pattern {
            Pattern::Var(_) => Ok(()),
            Pattern::As(_, inner) => self.pattern(inner, value, ty, bound),
            Pattern::Literal(number) => {
                self.values.learn(value, Symbolic::Literal(number.clone()));
                self.types.unify(ty, Types::NAT)
            }
            Pattern::Build(tag, parts) => {
                let types = self.field_types(*tag, parts.len(), ty)?;
                let fields = self.values.learn_tag(value, *tag, parts.len());
                for ((part, field), ty) in parts.iter().zip(fields).zip(types) {
                    self.pattern(part, field, ty, bound)?;
                }
                Ok(())
            }
        }
    }
}
