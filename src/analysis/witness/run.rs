//! Evaluates a call whose arguments have unknowns, and watches for a call that repeats.
//!
//! A call that would have to look at an unknown is given up, and its result is a new unknown.
//! That is sound: if the call returns, the unknown covers its value, and if it does not, then
//! neither does its caller.

use std::rc::Rc;

use hashbrown::HashMap;
use indexmap::IndexSet;
use unravel_lang::program::{
    Case, ConId, Expr, ExprKind, FunId, Local, Operator, Pattern, PatternKind, Program, Relation,
};

use super::inputs::Input;
use super::instance::instance;
use super::number::{Number, Unknown};
use super::split::{CaseSplit, compare};
use super::term::{Fuel, OpenHead, OpenTerm};

/// A call is compared with this many of the outermost calls, and as many of the innermost.
const NEIGHBOURS: usize = 12;

pub struct Run<'p> {
    program: &'p Program,
    component: &'p IndexSet<FunId>,
    pub fuel: Fuel,
    pub repeat: Option<Repeat>,
    /// The unknowns below this are the input's; the others are the `results`.
    inputs: usize,
    results: Vec<Unsettled>,
    splits: Vec<CaseSplit>,
    /// The calls that have not returned, outermost first.
    calls: Vec<(OpenHead, Rc<[OpenTerm]>)>,
    variables: Vec<(Local, OpenTerm)>,
    lambdas: Vec<Rc<Lambda<'p>>>,
    lambda_indices: HashMap<*const Expr, usize>,
}

/// Calls that each lead to the next, of which the last is an instance of the first.
pub struct Repeat {
    pub calls: Vec<(OpenHead, Rc<[OpenTerm]>)>,
    /// Whether the call that repeats is of a function of the component.
    pub own: bool,
}

/// A result that could not be computed.
struct Unsettled {
    origin: Option<OpenTerm>,
    split: SplitId,
}

struct Lambda<'p> {
    captured: usize,
    /// The variables that it captures, then its own.
    params: Vec<Local>,
    body: &'p Expr,
}

#[derive(Clone, Copy)]
pub struct SplitId(usize);

pub enum Stop {
    /// The innermost call cannot go on.
    CaseSplit(SplitId),
    /// The run is over: it has a proof, or no more fuel.
    Over,
}

pub type RunResult<T = OpenTerm> = Result<T, Stop>;

impl<'p> Run<'p> {
    pub fn of(
        program: &'p Program,
        component: &'p IndexSet<FunId>,
        input: &Input,
        steps: usize,
    ) -> Run<'p> {
        let mut run = Run {
            program,
            component,
            fuel: Fuel::new(steps),
            repeat: None,
            inputs: input.types.len(),
            results: Vec::new(),
            splits: Vec::new(),
            calls: Vec::new(),
            variables: Vec::new(),
            lambdas: Vec::new(),
            lambda_indices: HashMap::new(),
        };
        _ = run.call(OpenHead::Function(input.function), input.args[..].into());
        run
    }

    /// The case splits worth making: the first, which held up the true course of the run, and
    /// the last, which ended it.
    pub fn splits(&self) -> impl Iterator<Item = &CaseSplit> {
        let (first, last) = (self.splits.first(), self.splits.last());
        first.into_iter().chain(last.filter(|_| last != first))
    }

    /// The call or the operation that an unknown is the result of.
    pub fn origin(&self, unknown: Unknown) -> Option<&OpenTerm> {
        self.results[unknown.0.checked_sub(self.inputs)?].origin.as_ref()
    }

    pub fn captured(&self, lambda: usize) -> usize {
        self.lambdas[lambda].captured
    }

    pub(super) fn burn(&mut self, steps: usize) -> RunResult<()> {
        self.fuel.burn(steps).ok_or(Stop::Over)
    }

    /// Notes a case split. A split on a result stands for the one that left the result unknown.
    pub(super) fn split(&mut self, split: CaseSplit) -> SplitId {
        let latest = match &split {
            CaseSplit::Shape(unknown) => Some(*unknown),
            CaseSplit::Order(a, b) => a.terms.iter().chain(&b.terms).map(|&(each, _)| each).max(),
        };
        let result = latest.and_then(|unknown| unknown.0.checked_sub(self.inputs));
        let split = result.map_or(split, |index| self.splits[self.results[index].split.0].clone());
        self.splits.push(split);
        SplitId(self.splits.len() - 1)
    }

    pub(super) fn unsettled(&mut self, origin: Option<OpenTerm>, split: SplitId) -> Unknown {
        self.results.push(Unsettled { origin, split });
        Unknown(self.inputs + self.results.len() - 1)
    }

    fn eval(&mut self, expr: &'p Expr) -> RunResult {
        self.burn(1)?;
        Ok(match &expr.kind {
            ExprKind::Local(local) => self.variable(*local)?,
            ExprKind::Nat(number) => Number::from(number.clone()).into(),
            ExprKind::Con(ConId::SUC, fields) => {
                let number = self.eval(&fields[0])?.number();
                self.operate(Operator::Add.into(), &number, &Number::one())?
            }
            ExprKind::Con(id, fields) => {
                OpenTerm::Node(OpenHead::Constructor(*id), self.each(fields)?)
            }
            ExprKind::Tuple(parts) => OpenTerm::Node(OpenHead::Tuple, self.each(parts)?),
            ExprKind::List(elements) => {
                let nil = OpenTerm::node(OpenHead::Constructor(ConId::NIL), []);
                let cons =
                    |rest, first| OpenTerm::node(OpenHead::Constructor(ConId::CONS), [first, rest]);
                self.each(elements)?.iter().cloned().rfold(nil, cons)
            }
            ExprKind::Prim(prim, operands) => {
                let (left, right) = (self.eval(&operands[0])?, self.eval(&operands[1])?);
                self.operate(*prim, &left.number(), &right.number())?
            }
            ExprKind::Call(call) => {
                let args = self.each(&call.args)?;
                self.call(OpenHead::Function(call.function), args)?
            }
            ExprKind::Apply(function, args) => {
                let (function, args) = (self.eval(function)?, self.each(args)?);
                self.apply(function, &args)?
            }
            ExprKind::Lambda(params, body) => self.closure(expr, params, body)?,
            ExprKind::Case(case) => self.case(case)?,
        })
    }

    fn each(&mut self, exprs: &'p [Expr]) -> RunResult<Rc<[OpenTerm]>> {
        let mut values = smallvec::SmallVec::<[OpenTerm; 4]>::new();
        for expr in exprs {
            values.push(self.eval(expr)?);
        }
        Ok(values.drain(..).collect())
    }

    fn variable(&mut self, local: Local) -> RunResult {
        let at = self.variables.iter().rposition(|&(each, _)| each == local);
        let at = at.expect("a variable is bound before it is used");
        self.burn((self.variables.len() - at) / 32)?;
        Ok(self.variables[at].1.clone())
    }

    fn closure(&mut self, whole: &'p Expr, own: &[Local], body: &'p Expr) -> RunResult {
        let index = *self.lambda_indices.entry(whole).or_insert(self.lambdas.len());
        if index == self.lambdas.len() {
            self.burn(whole.node_count() / 4)?;
            let free = whole.free_locals();
            let lambda = Lambda { captured: free.len(), params: [&free, own].concat(), body };
            self.lambdas.push(Rc::new(lambda));
        }
        let lambda = self.lambdas[index].clone();
        let captured = lambda.params[..lambda.captured].iter().map(|&local| self.variable(local));
        Ok(OpenTerm::Node(OpenHead::Lambda(index), captured.collect::<RunResult<_>>()?))
    }

    fn apply(&mut self, function: OpenTerm, args: &[OpenTerm]) -> RunResult {
        let [first, rest @ ..] = args else { return Ok(function) };
        match function {
            OpenTerm::Node(OpenHead::Identity, _) => self.apply(first.clone(), rest),
            OpenTerm::Node(OpenHead::Constant, value) => self.apply(value[0].clone(), rest),
            OpenTerm::Node(head, held) => {
                self.call(head, held.iter().chain(args).cloned().collect())
            }
            OpenTerm::Unknown(unknown) => {
                let split = self.split(CaseSplit::Shape(unknown));
                let origin = OpenTerm::node(OpenHead::Applied, [&[function], args].concat());
                Ok(OpenTerm::Unknown(self.unsettled(Some(origin), split)))
            }
            OpenTerm::Number(_) => unreachable!("the program is well typed"),
        }
    }

    /// Applies a function or a lambda to any number of arguments.
    fn call(&mut self, head: OpenHead, args: Rc<[OpenTerm]>) -> RunResult {
        self.burn(1 + args.len() / 4)?;
        let lambda;
        let (params, body) = match head {
            OpenHead::Function(id) => (&self.program[id].params, &self.program[id].body),
            OpenHead::Lambda(index) => {
                lambda = self.lambdas[index].clone();
                (&lambda.params, lambda.body)
            }
            _ => unreachable!("the program is well typed"),
        };
        let Some((now, later)) = args.split_at_checked(params.len()) else {
            return Ok(OpenTerm::Node(head, args));
        };
        self.calls.push((head, args.clone()));
        self.watch()?;
        let outer = self.variables.len();
        self.variables.extend(params.iter().copied().zip(now.iter().cloned()));
        let result = self.eval(body).and_then(|result| self.apply(result, later));
        self.variables.truncate(outer);
        self.calls.pop();
        match result {
            Err(Stop::CaseSplit(split)) => {
                Ok(OpenTerm::Unknown(self.unsettled(Some(OpenTerm::Node(head, args)), split)))
            }
            result => result,
        }
    }

    /// Compares the newest call with some that wait for it. Among them is one at a depth that
    /// doubles, so that a cycle of any length is met in the end (Brent, 1980).
    fn watch(&mut self) -> RunResult<()> {
        let depth = self.calls.len() - 1;
        let (head, args) = &self.calls[depth];
        let own = matches!(head, OpenHead::Function(id) if self.component.contains(id));
        if !own && self.repeat.is_some() {
            return Ok(());
        }
        let near = depth.saturating_sub(NEIGHBOURS);
        let middle = near.checked_ilog2().map(|log| (1 << log) - 1).filter(|&at| at >= NEIGHBOURS);
        // Any loop in another function will do, and is not worth the search.
        let far = middle.into_iter().chain((0..near.min(NEIGHBOURS)).rev());
        let inner = (near..depth).rev().take(if own { NEIGHBOURS } else { 2 });
        for at in inner.chain(far).filter(|&at| self.calls[at].0 == *head) {
            if instance(&self.calls[at].1, args, &mut self.fuel).is_some() {
                self.repeat = Some(Repeat { calls: self.calls[at..].to_vec(), own });
                return if own { Err(Stop::Over) } else { Ok(()) };
            }
        }
        Ok(())
    }

    fn case(&mut self, case: &'p Case) -> RunResult {
        let value = self.eval(&case.scrutinee)?;
        let outer = self.variables.len();
        for (index, alternative) in case.alternatives.iter().enumerate() {
            let mut split = None;
            let certain = index + 1 == case.alternatives.len();
            if self.may_match(&alternative.pattern, &value, certain, &mut split)? {
                let result = match split {
                    Some(split) => Err(Stop::CaseSplit(self.split(split))),
                    None => self.eval(&alternative.body),
                };
                self.variables.truncate(outer);
                return result;
            }
            self.variables.truncate(outer);
        }
        unreachable!("every match is exhaustive")
    }

    /// Binds the pattern's variables. If the match depends on an unknown, it leaves a `split`.
    fn may_match(
        &mut self,
        pattern: &Pattern,
        value: &OpenTerm,
        certain: bool,
        split: &mut Option<CaseSplit>,
    ) -> RunResult<bool> {
        self.burn(1)?;
        let mut unless = |new| {
            split.get_or_insert(new);
            Ok(true)
        };
        match (&pattern.kind, value) {
            (PatternKind::Any, _) => Ok(true),
            (PatternKind::Var(local), _) => {
                self.variables.push((*local, value.clone()));
                Ok(true)
            }
            (PatternKind::As(local, inner), _) => {
                self.variables.push((*local, value.clone()));
                self.may_match(inner, value, certain, split)
            }
            (PatternKind::Nat(literal), _) => {
                compare(Relation::Equal, &value.number(), &literal.clone().into()).or_else(unless)
            }
            (PatternKind::Con(ConId::SUC, inner), _) => {
                let number = value.number();
                match compare(Relation::Greater, &number, &Number::default()) {
                    Ok(true) => {
                        let less = number.beyond(&Number::one()).into();
                        self.may_match(&inner[0], &less, certain, split)
                    }
                    other => other.or_else(unless),
                }
            }
            (PatternKind::Con(id, _), OpenTerm::Node(head, _))
                if *head != OpenHead::Constructor(*id) =>
            {
                Ok(false)
            }
            (PatternKind::Con(_, parts) | PatternKind::Tuple(parts), OpenTerm::Node(_, fields)) => {
                for (part, field) in parts.iter().zip(fields.iter()) {
                    if !self.may_match(part, field, certain, split)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            // The last alternative cannot fail, so the parts of a result can stay unknown too.
            (PatternKind::Con(..) | PatternKind::Tuple(_), OpenTerm::Unknown(unknown))
                if certain && unknown.0 >= self.inputs =>
            {
                let cause = self.results[unknown.0 - self.inputs].split;
                pattern.each_local(&mut |local| {
                    let part = OpenTerm::Unknown(self.unsettled(None, cause));
                    self.variables.push((local, part));
                });
                Ok(true)
            }
            (_, OpenTerm::Unknown(unknown)) => unless(CaseSplit::Shape(*unknown)),
            (_, OpenTerm::Number(_)) => unreachable!("the program is well typed"),
        }
    }
}
