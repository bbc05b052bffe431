//! Follows the body of a specialised copy alongside the source's call tree.
//!
//! The proof of termination is about copies, while Rocq's function is the source's. A copy makes
//! the same computations in the same order, less those that were unfolded or folded away. So a
//! computation of the source either is the copy's next [`Event`], or must be unfolded too.

use hashbrown::HashMap;
use unravel_lang::matching::Head;
use unravel_lang::program::{self as rec, Expr, ExprKind, FunId, Local, PatternKind, Prim};

use super::known::{Known, Value};
use crate::rocq::terms::Var;

/// What a copy does next.
pub enum Event<'p> {
    Prim(Prim, Vec<Value>),
    Call(&'p rec::Call, Vec<Value>),
    Apply(Vec<Value>),
    /// It makes a function with recursive calls in it.
    Fun,
    /// It matches on a value that is not known, which may be this variable.
    Stuck(Option<Var>),
    End,
}

#[derive(Clone)]
pub struct Cursor<'p> {
    /// The copies of the component, sorted.
    copies: &'p [FunId],
    expr: Option<&'p Expr>,
    locals: HashMap<Local, Value>,
    /// What waits for the value of `expr`, innermost last.
    waiting: Vec<(Local, &'p Expr)>,
    /// How many of the recursive lambdas in `expr` have been passed.
    passed: usize,
}

impl<'p> Cursor<'p> {
    pub fn new(copies: &'p [FunId], function: &'p rec::Function, params: &[Var]) -> Cursor<'p> {
        let start =
            Cursor { copies, expr: None, locals: HashMap::new(), waiting: Vec::new(), passed: 0 };
        start.at(&function.params, params, &function.body)
    }

    fn at(&self, locals: &[Local], params: &[Var], body: &'p Expr) -> Cursor<'p> {
        let mut inner = Cursor { expr: Some(body), waiting: Vec::new(), passed: 0, ..self.clone() };
        inner
            .locals
            .extend(locals.iter().copied().zip(params.iter().map(|it| Value::Term(it.term()))));
        inner
    }

    /// Moves up to the next event, and says what that is.
    pub fn peek(&mut self, known: &Known) -> Event<'p> {
        while let Some(expr) = self.expr {
            match &expr.kind {
                ExprKind::Case(case) => match self.enter(case, known) {
                    Ok(()) => continue,
                    Err(hidden) => return Event::Stuck(hidden),
                },
                _ if self.lambdas(expr).len() > self.passed => return Event::Fun,
                ExprKind::Prim(prim, operands) => {
                    return Event::Prim(*prim, self.values(&**operands));
                }
                ExprKind::Call(call) => return Event::Call(call, self.values(&call.args)),
                ExprKind::Apply(function, args) => {
                    return Event::Apply([vec![self.value(function)], self.values(args)].concat());
                }
                _ => self.pass(self.value(expr)),
            }
        }
        Event::End
    }

    /// Moves past a computation, whose result is given.
    pub fn pass(&mut self, result: Value) {
        self.passed = 0;
        self.expr = self.waiting.pop().map(|(local, rest)| {
            self.locals.insert(local, result);
            rest
        });
    }

    /// Moves past a recursive lambda, and gives a cursor for its body.
    pub fn pass_lambda(&mut self, params: &[Var]) -> Option<Cursor<'p>> {
        let (locals, body) = *self.lambdas(self.expr?).get(self.passed)?;
        self.passed += 1;
        (locals.len() == params.len()).then(|| self.at(locals, params, body))
    }

    fn enter(&mut self, case: &'p rec::Case, known: &Known) -> Result<(), Option<Var>> {
        if let [rec::Alternative { pattern, body }] = &case.alternatives[..]
            && let PatternKind::Var(local) = pattern.kind
        {
            self.waiting.push((local, body));
            self.expr = Some(&case.scrutinee);
            return Ok(());
        }
        let value = self.value(&case.scrutinee);
        for rec::Alternative { pattern, body } in &case.alternatives {
            let (wanted, parts) = match &pattern.kind {
                PatternKind::Nat(number) if !known.is_number(&value, number)? => continue,
                PatternKind::Con(id, parts) => (Some(Head::Con(*id)), &parts[..]),
                PatternKind::Tuple(parts) => (Some(Head::Tuple(parts.len())), &parts[..]),
                _ => (None, &[][..]),
            };
            if let Some(wanted) = wanted {
                let (head, fields) = known.split(&value)?;
                if head != wanted {
                    continue;
                }
                for (part, field) in parts.iter().zip(fields) {
                    part.each_local(&mut |local| _ = self.locals.insert(local, field.clone()));
                }
            }
            self.expr = Some(body);
            return Ok(());
        }
        Err(None)
    }

    /// The lambdas among the operands of a computation that call a copy, from left to right.
    fn lambdas(&self, expr: &'p Expr) -> Vec<(&'p [Local], &'p Expr)> {
        let mut found = Vec::new();
        match &expr.kind {
            ExprKind::Lambda(params, body) if calls_any(body, self.copies) => {
                found.push((&params[..], &**body))
            }
            ExprKind::Lambda(..) => {}
            _ => expr.each_child(|child| found.extend(self.lambdas(child))),
        }
        found
    }

    fn values(&self, exprs: &[Expr]) -> Vec<Value> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn value(&self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Local(local) => self.locals[local].clone(),
            ExprKind::Nat(number) => Value::Built(Head::Nat(number.clone()), Vec::new()),
            ExprKind::Con(id, fields) => Value::Built(Head::Con(*id), self.values(fields)),
            ExprKind::Tuple(parts) => Value::Built(Head::Tuple(parts.len()), self.values(parts)),
            ExprKind::List(elements) => {
                let cons =
                    |rest, first| Value::Built(Head::Con(rec::ConId::CONS), vec![first, rest]);
                let end = Value::Built(Head::Con(rec::ConId::NIL), Vec::new());
                self.values(elements).into_iter().rfold(end, cons)
            }
            _ => Value::Function,
        }
    }
}

/// Whether the expression mentions one of the functions, which are sorted.
pub fn calls_any(expr: &Expr, functions: &[FunId]) -> bool {
    let mut found = false;
    expr.each_call(|call| found |= functions.binary_search(&call.function).is_ok());
    found
}
