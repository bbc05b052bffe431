//! Follows a function's body, and reports each call and each result with what is known there.
//!
//! Every mention of a function is a call, wherever it stands: under a lambda, in a `let` that
//! nothing uses, or with arguments missing, of which nothing is then known.

use hashbrown::HashSet;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::term::Bound;
use super::values::{Claim, Fields, Promised, Subjects, Symbolic, Tag, ValueId, Values};

pub enum Event<'a> {
    /// A call, with a value for each parameter of the callee.
    Call {
        call: &'a Call,
        span: Span,
        args: &'a [ValueId],
    },
    Result(ValueId),
}

/// What may be assumed of the functions that a body calls.
#[derive(Clone, Copy)]
pub struct Assumptions<'a> {
    /// The bounds on the results of each function.
    pub results: &'a dyn Fn(FunId) -> Vec<&'a Bound>,
    /// A function's own body may assume those that are about it.
    pub preconditions: &'a [Bound],
    pub norms: &'a HashSet<FunId>,
}

struct Walker<'p, 'a, V> {
    values: Values<'p>,
    locals: Vec<ValueId>,
    params: Fields,
    assumptions: Option<Assumptions<'a>>,
    visit: V,
}

/// `visit` also gets the values of the function's parameters.
pub fn walk<'p>(
    program: &'p Program,
    id: FunId,
    assumptions: Option<Assumptions>,
    visit: impl FnMut(&mut Values, &[ValueId], Event),
) -> Values<'p> {
    let function = &program[id];
    let mut values = Values::new(program);
    let mut locals = vec![0; function.locals.len()];
    let params: Fields = function.params.iter().map(|_| values.unknown()).collect();
    for (local, &value) in function.params.iter().zip(&params) {
        locals[local.index()] = value;
    }
    let preconditions = assumptions.iter().flat_map(|it| it.preconditions);
    for bound in preconditions.filter(|it| it.id.function == id) {
        let subjects = Subjects { params: &params, ..Subjects::default() };
        let claim = claim_about(&mut values, bound, subjects);
        values.facts.push(claim);
    }
    let mut walker = Walker { values, locals, params, assumptions, visit };
    walker.expr(&function.body, true);
    walker.values
}

impl<V: FnMut(&mut Values, &[ValueId], Event)> Walker<'_, '_, V> {
    fn expr(&mut self, expr: &Expr, is_result: bool) -> ValueId {
        let value = match &expr.kind {
            ExprKind::Case(case) => return self.case(case, is_result),
            ExprKind::Local(local) => self.locals[local.index()],
            ExprKind::Call(call) => self.call(call, expr.span),
            _ => {
                let node = self.node(expr);
                self.values.add(node)
            }
        };
        if is_result {
            (self.visit)(&mut self.values, &self.params, Event::Result(value));
        }
        value
    }

    fn exprs(&mut self, exprs: &[Expr]) -> Fields {
        exprs.iter().map(|expr| self.expr(expr, false)).collect()
    }

    fn node(&mut self, expr: &Expr) -> Symbolic {
        match &expr.kind {
            ExprKind::Nat(number) => Values::literal(number),
            ExprKind::Con(id, fields) => Symbolic::Built(Tag::Con(*id), self.exprs(fields)),
            ExprKind::Tuple(parts) => Symbolic::Built(Tag::Tuple, self.exprs(parts)),
            ExprKind::List(elements) => {
                let elements = self.exprs(elements);
                let cons = |rest, head| {
                    Symbolic::Built(
                        Tag::Con(ConId::CONS),
                        Fields::from_slice(&[head, self.values.add(rest)]),
                    )
                };
                elements
                    .into_iter()
                    .rfold(Symbolic::Built(Tag::Con(ConId::NIL), Fields::new()), cons)
            }
            ExprKind::Prim(prim, operands) => {
                let [a, b] = operands.each_ref().map(|operand| self.expr(operand, false));
                let when = |answer, relation| {
                    (Tag::Con(answer), Fields::new(), vec![Claim(a, relation, b, None)])
                };
                match (*prim, self.assumptions) {
                    (Prim::Arithmetic(operator), _) => Symbolic::Arithmetic(operator, a, b),
                    (Prim::Compare(_), None) => Symbolic::Unknown(Vec::new()),
                    (Prim::Compare(relation), Some(_)) => Symbolic::Unknown(vec![
                        when(ConId::TRUE, relation),
                        when(ConId::FALSE, relation.negation()),
                    ]),
                }
            }
            ExprKind::Lambda(params, body) => {
                let mark = self.values.mark();
                for param in params {
                    self.locals[param.index()] = self.values.unknown();
                }
                self.expr(body, false);
                self.values.forget(mark);
                Symbolic::Unknown(Vec::new())
            }
            _ => {
                expr.each_child(|child| _ = self.expr(child, false));
                Symbolic::Unknown(Vec::new())
            }
        }
    }

    fn call(&mut self, call: &Call, span: Span) -> ValueId {
        let arity = self.values.program[call.function].arity();
        let (given, extra) = call.args.split_at(arity.min(call.args.len()));
        let mut args = self.exprs(given);
        args.extend((given.len()..arity).map(|_| self.values.unknown()));
        (self.visit)(&mut self.values, &self.params, Event::Call { call, span, args: &args });
        self.exprs(extra);
        match self.assumptions.filter(|_| call.args.len() == arity) {
            Some(assumptions) => {
                let result = self.values.result_of(&(assumptions.results)(call.function), &args);
                if assumptions.norms.contains(&call.function) {
                    let norm = self.values.add(Symbolic::Norm(call.function, args[0]));
                    self.values.facts.push(Claim(result, Relation::Equal, norm, None));
                }
                result
            }
            None => self.values.unknown(),
        }
    }

    fn case(&mut self, case: &Case, is_result: bool) -> ValueId {
        let value = self.expr(&case.scrutinee, false);
        let before = self.values.mark();
        for Alternative { pattern, body } in &case.alternatives {
            let mark = self.values.mark();
            self.pattern(pattern, value);
            let result = self.expr(body, is_result);
            if case.alternatives.len() == 1 {
                return result;
            }
            self.values.forget(mark);
            if let (PatternKind::Nat(number), Some(_)) = (&pattern.kind, self.assumptions) {
                let failed = self.values.add(Values::literal(number));
                self.values.facts.push(Claim(value, Relation::Unequal, failed, None));
            }
        }
        self.values.forget(before);
        self.values.unknown()
    }

    fn pattern(&mut self, pattern: &Pattern, value: ValueId) {
        let (tag, parts) = match &pattern.kind {
            PatternKind::Any => return,
            PatternKind::Nat(number) => return self.values.learn(value, Values::literal(number)),
            PatternKind::Var(local) => return self.locals[local.index()] = value,
            PatternKind::As(local, inner) => {
                self.locals[local.index()] = value;
                return self.pattern(inner, value);
            }
            PatternKind::Con(id, parts) => (Tag::Con(*id), parts),
            PatternKind::Tuple(parts) => (Tag::Tuple, parts),
        };
        for (part, field) in parts.iter().zip(self.values.learn_tag(value, tag, parts.len())) {
            self.pattern(part, field);
        }
    }
}

impl Values<'_> {
    /// The result of a call, with what the callee's bounds say of it.
    pub fn result_of(&mut self, bounds: &[&Bound], args: &[ValueId]) -> ValueId {
        let mut cases: Vec<Promised> = Vec::new();
        for bound in bounds {
            let Some(head) = &bound.head else { continue };
            let at = cases.iter().position(|case| case.0 == Tag::of(head)).unwrap_or_else(|| {
                cases.push((
                    Tag::of(head),
                    (0..head.arity(self.program)).map(|_| self.unknown()).collect(),
                    Vec::new(),
                ));
                cases.len() - 1
            });
            let (_, fields, claims) = &mut cases[at];
            claims.push(claim_about(self, bound, Subjects { params: args, result: 0, fields }));
        }
        let result = self.add(Symbolic::Unknown(cases));
        for bound in bounds.iter().filter(|bound| bound.head.is_none()) {
            let claim = claim_about(self, bound, Subjects { params: args, result, fields: &[] });
            self.facts.push(claim);
        }

        result
    }
}

fn claim_about(values: &mut Values, bound: &Bound, subjects: Subjects) -> Claim {
    Claim(
        values.term(&bound.left, subjects),
        bound.relation,
        values.term(&bound.right, subjects),
        Some(bound.id),
    )
}
