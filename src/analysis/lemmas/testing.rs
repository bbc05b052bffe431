//! Runs terms on small random values. Most false guesses die here, for almost nothing.
//!
//! The values are seeded, and a type variable stands for `Nat`.

use std::rc::Rc;

use unravel_lang::program::*;

use super::library::{Library, TypedExpr};
use super::proof::Variable;
use super::term::{Head, Term};

/// The steps that one term may take on one sample.
const FUEL: usize = 5_000;
/// Sizes grow from sample to sample up to this, and then start again.
const LARGEST: usize = 8;

#[derive(Clone)]
pub enum Concrete {
    Number(u64),
    /// With no constructor, a tuple.
    Built(Option<ConId>, Rc<[Concrete]>),
    /// A function of the program, with its first arguments.
    Partial(FunId, Rc<[Concrete]>),
    /// A random function: it gives the first value for the key, if it has one, and else the second.
    Table(Rc<(Option<Concrete>, [Concrete; 2])>),
    /// `==`, with its first argument once it has that.
    Equality(Option<Rc<Concrete>>),
}

pub struct Tester<'l> {
    pub library: &'l mut Library,
    /// The steps of all runs so far.
    pub spent: usize,
    /// A sample's numbers are now and then near one of these, so that tests on them can go both ways.
    pub literals: Vec<u64>,
    fuel: usize,
    seed: u64,
    /// The arguments and the variables of the calls that have not returned.
    stack: Vec<Concrete>,
    /// The fields of each constructor that has none, so that those need no allocation.
    no_fields: Rc<[Concrete]>,
}

impl Concrete {
    pub fn number(&self) -> Option<u64> {
        if let Concrete::Number(number) = self { Some(*number) } else { None }
    }

    pub fn truth(&self) -> Option<bool> {
        if let Concrete::Built(Some(id), _) = self { Some(*id == ConId::TRUE) } else { None }
    }

    pub fn elements(&self) -> Vec<&Concrete> {
        let mut elements = Vec::new();
        let mut list = self;
        while let Concrete::Built(Some(ConId::CONS), cell) = list {
            elements.push(&cell[0]);
            list = &cell[1];
        }
        elements
    }

    /// Whether the value has the shape's constructors. The shape's variables get its parts.
    pub fn take_apart(&self, shape: &Term, sample: &mut [Concrete]) -> bool {
        match (&shape.head, self) {
            (Head::Variable(index, _), _) => {
                sample[*index] = self.clone();
                true
            }
            (Head::Con(wanted, _), Concrete::Built(Some(own), _)) if wanted != own => false,
            (Head::Con(..) | Head::Tuple, Concrete::Built(_, fields)) => {
                shape.args.iter().zip(&**fields).all(|(part, field)| field.take_apart(part, sample))
            }
            _ => false,
        }
    }

    /// An expression for a sample.
    pub fn show(&self, program: &Program) -> Phrase {
        let show = |value: &Concrete| value.show(program);
        match self {
            Concrete::Number(number) => Phrase::atom(number),
            Concrete::Built(None, parts) => Phrase::tuple(parts.iter().map(show)),
            Concrete::Built(Some(ConId::NIL | ConId::CONS), _) => {
                Phrase::list(self.elements().into_iter().map(show))
            }
            Concrete::Built(Some(id), fields) => {
                Phrase::atom(program.show_constructor(*id)).applied(fields.iter().map(show))
            }
            Concrete::Partial(id, args) => {
                Phrase::atom(program.show_function(*id)).applied(args.iter().map(show))
            }
            Concrete::Equality(_) => Phrase::atom("(==)"),
            Concrete::Table(table) => match &**table {
                (None, [_, always]) => Phrase::lambda("_", show(always)),
                (Some(key), answers) => {
                    let test =
                        String::from(Phrase::atom("x").operation(Relation::Equal, show(key)));
                    let [yes, no] = answers.each_ref().map(|it| String::from(show(it)));
                    Phrase::lambda("x", Phrase::open(format!("if {test} then {yes} else {no}")))
                }
            },
        }
    }
}

impl<'l> Tester<'l> {
    pub fn new(library: &'l mut Library) -> Tester<'l> {
        Tester {
            library,
            spent: 0,
            literals: Vec::new(),
            fuel: 0,
            seed: 1,
            stack: Vec::new(),
            no_fields: Rc::new([]),
        }
    }

    /// Knuth's linear congruential generator.
    fn below(&mut self, limit: usize) -> usize {
        self.seed = self
            .seed
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % limit
    }

    /// A value for each variable. The first samples are the smallest.
    pub fn sample(&mut self, variables: &[Variable], index: usize) -> Option<Vec<Concrete>> {
        let size = 1 + index / 12 % LARGEST;
        // A narrow range makes equal numbers likely, which many conditions ask for.
        let range = if index % 3 == 2 { 2 * size + 1 } else { 2 + size / 3 };
        self.sample_within(variables, size, range)
    }

    /// Random values would seldom make `f x` the same as `Just y`. So for each such equation, the
    /// variables on its right get their values from the call on its left.
    pub fn solve<'t>(
        &mut self,
        equations: impl Iterator<Item = &'t Term>,
        sample: &mut [Concrete],
    ) {
        for equation in equations {
            if let Some(value) = self.value(&equation.args[0], sample) {
                value.take_apart(&equation.args[1], sample);
            }
        }
    }

    /// The same, but now and then with larger values. A false bound often holds of all small ones.
    pub fn wide_sample(&mut self, variables: &[Variable], index: usize) -> Option<Vec<Concrete>> {
        match index % 4 {
            0 => self.sample_within(variables, LARGEST + index % 3 * 2, 3),
            1 => self.sample_within(variables, 1 + index / 4 % LARGEST, 3 * LARGEST),
            _ => self.sample(variables, index),
        }
    }

    /// `range` is that of the numbers.
    fn sample_within(
        &mut self,
        variables: &[Variable],
        size: usize,
        range: usize,
    ) -> Option<Vec<Concrete>> {
        let value = |variable: &Variable| {
            if variable.is_equality {
                Some(Concrete::Equality(None))
            } else {
                self.fuel = FUEL;
                self.random(&variable.ty, size, range)
            }
        };
        variables.iter().map(value).collect()
    }

    fn random(&mut self, ty: &Type, size: usize, range: usize) -> Option<Concrete> {
        self.burn(20)?;
        let (constructor, fields) = match ty {
            Type::Var(_) | Type::Data(DataId::NAT, _) => {
                let mut number = self.below(range) as u64;
                if !self.literals.is_empty() && self.below(4) == 0 {
                    let at = self.below(self.literals.len());
                    number = (self.literals[at] + number).saturating_sub(range as u64 / 2);
                }
                return Some(Concrete::Number(number));
            }
            Type::Arrow(ends) => {
                let key = if ends.0.has_arrow() { None } else { self.random(&ends.0, 1, range) };
                let answers =
                    [self.random(&ends.1, size, range)?, self.random(&ends.1, size, range)?];
                return Some(Concrete::Table(Rc::new((key, answers))));
            }
            Type::Tuple(parts) => (None, parts.clone()),
            Type::Data(data, arguments) => {
                let mut all = self.library.program[*data].constructors.clone();
                let stops = self.below(size + 1) == 0;
                let program = &self.library.program;
                // To stop is to take a constructor with as few fields that could go on as any.
                let goes_on = |id: &ConId| {
                    program[*id]
                        .fields
                        .iter()
                        .filter(|it| matches!(it, Type::Data(data, _) if *data > DataId::BOOL))
                        .count()
                };
                let least = all.iter().map(goes_on).min()?;
                if stops || all.iter().any(|id| goes_on(id) > least) {
                    all.retain(|id| stops == (goes_on(id) == least));
                }
                let id = all[self.below(all.len())];
                (Some(id), self.library.program.fields_at(id, arguments))
            }
        };
        let mut values = Vec::new();
        for field in &fields {
            let is_tail = field == ty && fields.iter().filter(|it| *it == ty).count() == 1;
            let size = if is_tail || constructor.is_none() {
                size.saturating_sub(is_tail.into())
            } else {
                size * 2 / 3
            };
            values.push(self.random(field, size, range)?);
        }
        Some(Concrete::Built(constructor, values.into()))
    }

    fn burn(&mut self, steps: usize) -> Option<()> {
        self.spent += steps;
        self.fuel = self.fuel.checked_sub(steps)?;
        Some(())
    }

    /// Gives nothing if that takes too long, or passes a machine word.
    pub fn value(&mut self, term: &Term, sample: &[Concrete]) -> Option<Concrete> {
        self.fuel = FUEL;
        self.stack.clear();
        self.term(term, sample)
    }

    pub fn call(&mut self, function: FunId, args: &[Concrete]) -> Option<Concrete> {
        self.fuel = FUEL;
        self.stack.clear();
        self.stack.extend_from_slice(args);
        self.enter(function, 0)
    }

    fn term(&mut self, term: &Term, sample: &[Concrete]) -> Option<Concrete> {
        if let Some(index) = term.as_variable() {
            return Some(sample[index].clone());
        }
        let first = self.stack.len();
        for arg in &term.args {
            let value = self.term(arg, sample)?;
            self.stack.push(value);
        }
        self.make(&term.head, first)
    }

    /// Applies the head to the values on the stack from `first` on, and takes those off.
    fn make(&mut self, head: &Head, first: usize) -> Option<Concrete> {
        self.burn(1)?;
        Some(match head {
            Head::Variable(..) => unreachable!("a sample gives its value"),
            Head::Number(number) => Concrete::Number(*number),
            Head::Con(ConId::SUC, _) => {
                Concrete::Number(self.stack.pop()?.number()?.checked_add(1)?)
            }
            Head::Con(id, _) => Concrete::Built(Some(*id), self.take(first)),
            Head::Tuple => Concrete::Built(None, self.take(first)),
            Head::Function(id, _) => self.enter(*id, first)?,
            Head::Prim(_) | Head::Same | Head::Apply => {
                let right = self.stack.pop()?;
                let left = self.stack.pop()?;
                match head {
                    Head::Prim(Prim::Arithmetic(operator)) => {
                        Concrete::Number(operate(*operator, left.number()?, right.number()?)?)
                    }
                    Head::Prim(Prim::Compare(relation)) => {
                        self.truth(relation.holds(&left.number()?, &right.number()?))
                    }
                    Head::Same => self.equality(&left, &right)?,
                    _ => self.apply(left, right)?,
                }
            }
        })
    }

    fn take(&mut self, first: usize) -> Rc<[Concrete]> {
        if first == self.stack.len() {
            self.no_fields.clone()
        } else {
            self.stack.drain(first..).collect()
        }
    }

    fn truth(&self, holds: bool) -> Concrete {
        Concrete::Built(Some(ConId::truth(holds)), self.no_fields.clone())
    }

    fn apply(&mut self, function: Concrete, arg: Concrete) -> Option<Concrete> {
        match function {
            Concrete::Partial(id, given) => {
                let first = self.stack.len();
                self.stack.extend_from_slice(&given);
                self.stack.push(arg);
                self.enter(id, first)
            }
            Concrete::Equality(None) => Some(Concrete::Equality(Some(Rc::new(arg)))),
            Concrete::Equality(Some(first)) => self.equality(&first, &arg),
            Concrete::Table(table) => {
                let is_key = table.0.as_ref().map_or(Some(false), |key| self.same(key, &arg))?;
                Some(table.1[usize::from(!is_key)].clone())
            }
            Concrete::Number(_) | Concrete::Built(..) => None,
        }
    }

    fn equality(&mut self, a: &Concrete, b: &Concrete) -> Option<Concrete> {
        let is_same = self.same(a, b)?;
        Some(self.truth(is_same))
    }

    fn same(&mut self, a: &Concrete, b: &Concrete) -> Option<bool> {
        self.burn(1)?;
        match (a, b) {
            (Concrete::Number(a), Concrete::Number(b)) => Some(a == b),
            (Concrete::Built(one, xs), Concrete::Built(other, ys)) => {
                let mut is_same = one == other;
                for (x, y) in xs.iter().zip(&**ys) {
                    is_same = is_same && self.same(x, y)?;
                }
                Some(is_same)
            }
            _ => None,
        }
    }

    /// Calls the function on the values on the stack from `first` on, and takes those off.
    fn enter(&mut self, function: FunId, first: usize) -> Option<Concrete> {
        let frame = self.stack.len();
        if frame - first < self.library.program[function].arity() {
            return Some(Concrete::Partial(function, self.take(first)));
        }
        let code = self.library.code(function)?;
        self.burn(code.locals.len() / 8)?;
        self.stack.resize_with(frame + code.locals.len(), || Concrete::Number(0));
        for (param, arg) in code.params.iter().zip(first..) {
            self.stack.swap(frame + param.index(), arg);
        }
        let result = self.node(&code.body, frame);
        self.stack.truncate(first);
        result
    }

    /// The variables of the body are on the stack from `frame` on.
    fn node(&mut self, node: &TypedExpr, frame: usize) -> Option<Concrete> {
        match node {
            TypedExpr::Local(local) => Some(self.stack[frame + local.index()].clone()),
            TypedExpr::Make(head, args) => {
                let first = self.stack.len();
                for arg in args {
                    // Most arguments are variables, and this saves a call for each.
                    let value = match arg {
                        TypedExpr::Local(local) => self.stack[frame + local.index()].clone(),
                        _ => self.node(arg, frame)?,
                    };
                    self.stack.push(value);
                }
                self.make(head, first)
            }
            TypedExpr::Match(scrutinee, alternatives) => {
                self.burn(alternatives.len())?;
                let value = self.node(scrutinee, frame)?;
                let locals = &mut self.stack[frame..];
                let (_, body) = alternatives.iter().find(|(it, _)| matches(it, &value, locals))?;
                self.node(body, frame)
            }
        }
    }
}

fn matches(pattern: &Pattern, value: &Concrete, locals: &mut [Concrete]) -> bool {
    if let PatternKind::Var(local) | PatternKind::As(local, _) = pattern.kind {
        locals[local.index()] = value.clone();
    }
    let mut all = |parts: &[Pattern], fields: &[Concrete]| {
        parts.iter().zip(fields).all(|(part, field)| matches(part, field, locals))
    };
    match (&pattern.kind, value) {
        (PatternKind::As(_, inner), _) => matches(inner, value, locals),
        (PatternKind::Nat(wanted), Concrete::Number(number)) => {
            u64::try_from(wanted) == Ok(*number)
        }
        (PatternKind::Con(_, less), Concrete::Number(number)) => {
            *number > 0 && all(less, &[Concrete::Number(number - 1)])
        }
        (PatternKind::Con(id, parts), Concrete::Built(own, fields)) => {
            Some(*id) == *own && all(parts, fields)
        }
        (PatternKind::Tuple(parts), Concrete::Built(_, fields)) => all(parts, fields),
        _ => true,
    }
}

fn operate(operator: Operator, a: u64, b: u64) -> Option<u64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Monus => Some(a.saturating_sub(b)),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => Some(a.checked_div(b).unwrap_or(0)),
        Operator::Remainder => Some(a.checked_rem(b).unwrap_or(a)),
    }
}
