//! Checks expressions and patterns: their types, and what they tell of sizes.

use super::calls::Duty;
use super::checker::{Checker, Meaning};
use super::rules::{Outcome, Rule, require};
use super::types::{Head, Ty, Types};
use super::values::{Node, Value};
use crate::ind::tree::*;

impl<'p> Checker<'p, '_> {
    /// Checks that `site` has the type, and that each result that it can give does its duty.
    pub(super) fn term(
        &mut self,
        site: &'p Expr,
        ty: Ty,
        duty: Option<&Duty<'p>>,
    ) -> Outcome<Value> {
        let expr = if let ExprKind::By(inner, _) = &site.kind { inner } else { site };
        let outer = std::mem::replace(&mut self.place, expr.place);
        let value = match &expr.kind {
            ExprKind::Case(scrutinee, alternatives) => {
                self.case(scrutinee, alternatives, ty, duty)?
            }
            _ => {
                let value = self.result(expr, site, ty)?;
                duty.map_or(Ok(()), |duty| self.keep_promises(duty, value, ty, site))?;
                value
            }
        };
        self.place = outer;
        Ok(value)
    }

    fn result(&mut self, expr: &'p Expr, site: &'p Expr, ty: Ty) -> Outcome<Value> {
        let node = match &expr.kind {
            ExprKind::Local(local) => {
                return match *self.scope.get(local).ok_or(Rule::Malformed)? {
                    Meaning::Value(value, found) => self.types.unify(found, ty).map(|()| value),
                    Meaning::Bound(..) => Err(Rule::Erasure),
                    Meaning::Continuation(..) => Err(Rule::Escape),
                };
            }
            ExprKind::Literal(number) => {
                self.types.unify(ty, Types::NAT)?;
                Node::Literal(number.clone())
            }
            ExprKind::Build(tag, fields) => {
                let types = self.field_types(*tag, fields.len(), ty)?;
                let fields = fields.iter().zip(types).map(|(field, ty)| self.term(field, ty, None));
                Node::Built(*tag, fields.collect::<Outcome<_>>()?)
            }
            ExprKind::List(elements) => {
                let element = self.types.open(ty, Head::Data(LIST), 1)?[0];
                let elements: Vec<_> = elements
                    .iter()
                    .map(|each| self.term(each, element, None))
                    .collect::<Outcome<_>>()?;
                let cons =
                    |rest, head| Node::Built(Tag::Con(CONS), vec![head, self.values.add(rest)]);
                elements.into_iter().rfold(Node::Built(Tag::Con(NIL), Vec::new()), cons)
            }
            ExprKind::Arithmetic(operator, operands) => {
                self.types.unify(ty, Types::NAT)?;
                let (a, b) = self.operands(operands)?;
                Node::Arithmetic(*operator, a, b)
            }
            ExprKind::Compare(relation, operands) => {
                self.types.unify(ty, Types::BOOL)?;
                let (a, b) = self.operands(operands)?;
                let when =
                    |answer, relation| (Tag::Con(answer), Vec::new(), vec![(a, relation, b)]);
                Node::Unknown(vec![when(TRUE, *relation), when(FALSE, relation.negation())])
            }
            ExprKind::Call(callee, args) => return self.call(*callee, args, ty, site),
            ExprKind::Apply(function, args) => {
                let mut applied = self.types.unknown();
                self.term(function, applied, None)?;
                for arg in args {
                    let parts = self.types.open(applied, Head::Arrow, 2)?;
                    self.term(arg, parts[0], None)?;
                    applied = parts[1];
                }
                self.types.unify(applied, ty)?;
                Node::Unknown(Vec::new())
            }
            ExprKind::Lambda(params, body) => {
                // The body may never run, so nothing that it learns holds outside it.
                let (mark, mut ty) = (self.values.mark(), ty);
                for &param in params {
                    let (parts, value) =
                        (self.types.open(ty, Head::Arrow, 2)?, self.values.unknown());
                    self.bind(param, Meaning::Value(value, parts[0]))?;
                    ty = parts[1];
                }
                self.term(body, ty, None)?;
                self.unbind(params);
                self.values.forget(mark);
                Node::Unknown(Vec::new())
            }
            ExprKind::Case(..) | ExprKind::By(..) => return Err(Rule::Malformed),
        };
        Ok(self.values.add(node))
    }

    fn operands(&mut self, [a, b]: &'p [Expr; 2]) -> Outcome<(Value, Value)> {
        Ok((self.term(a, Types::NAT, None)?, self.term(b, Types::NAT, None)?))
    }

    fn case(
        &mut self,
        scrutinee: &'p Expr,
        alternatives: &'p [(Pattern, Expr)],
        ty: Ty,
        duty: Option<&Duty<'p>>,
    ) -> Outcome<Value> {
        let matched = self.types.unknown();
        let value = self.term(scrutinee, matched, None)?;
        let before = self.values.mark();
        for (pattern, body) in alternatives {
            let (mark, mut bound) = (self.values.mark(), Vec::new());
            self.pattern(pattern, value, matched, &mut bound)?;
            let result = self.term(body, ty, duty)?;
            self.unbind(&bound);
            if alternatives.len() == 1 {
                // The only alternative always runs, so what it learned still holds.
                return self.exhaustive(alternatives).map(|()| result);
            }
            self.values.forget(mark);
            if let Pattern::Literal(number) = pattern {
                let failed = self.values.add(Node::Literal(number.clone()));
                self.values.facts.push((value, Relation::Unequal, failed));
            }
        }
        self.values.forget(before);
        self.exhaustive(alternatives).map(|()| self.values.unknown())
    }

    fn pattern(
        &mut self,
        pattern: &Pattern,
        value: Value,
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
                self.values.learn(value, Node::Literal(number.clone()));
                self.types.unify(ty, Types::NAT)
            }
            Pattern::Build(tag, parts) => {
                let types = self.field_types(*tag, parts.len(), ty)?;
                let mut fields = self
                    .values
                    .learn_tag(value, *tag, parts.len())
                    .into_iter()
                    .zip(types)
                    .zip(parts);
                fields.try_for_each(|((field, ty), part)| self.pattern(part, field, ty, bound))
            }
        }
    }

    /// The types of the `count` fields of a value of type `ty` with this tag.
    pub(super) fn field_types(&mut self, tag: Tag, count: usize, ty: Ty) -> Outcome<Vec<Ty>> {
        let id = match tag {
            Tag::Tuple(arity) => {
                return require(arity == count, Rule::Malformed)
                    .and_then(|()| self.types.open(ty, Head::Tuple, count));
            }
            Tag::Con(id) => id,
        };
        let constructor = self
            .program
            .constructors
            .get(id)
            .filter(|found| id != ZERO && found.fields.len() == count);
        let Constructor { data, fields, .. } = constructor.ok_or(Rule::Malformed)?;
        let arguments =
            self.types.open(ty, Head::Data(*data), self.program.data[*data].params.len())?;
        Ok(fields.iter().map(|field| self.types.instance(field, &arguments)).collect())
    }
}
