//! Guesses bounds on the calls that a branch is stuck on.
//!
//! A proof that `count (weave rest (reverse kids))` is below `count rest + count kids + 1` is stuck
//! on `weave` and `reverse`. Each is run on samples, and the counts of its result are [fitted](super::fit)
//! to those of its arguments. That gives `count (weave xs ys) == count xs + count ys`, and
//! `count (reverse xs) == count xs`.

use unravel_lang::program::{ConId, DataId, FunId, Name, Operator, Prim, Relation, Type};
use unravel_lang::text::Span;

use super::branch::Branch;
use super::fit::{Fit, MOST_FEATURES, Row, Side, fits};

use super::library::Count;
use super::proof::{Statement, Variable};
use super::questions::{BranchReader, Question, is_largest};
use super::term::{Head, Term};
use super::testing::{Concrete, Tester};

const SAMPLES: usize = 192;
/// With fewer samples than this that give the shape, nothing is guessed of it.
const FEWEST_ROWS: usize = 10;
/// A larger number is left out of a row, so that no sum overflows.
const LARGEST: u64 = 1 << 32;
const MOST_CALLS: usize = 8;
const MOST_NORMS: usize = 2;

pub struct Guesser<'g, 'l> {
    pub tester: &'g mut Tester<'l>,
    /// The functions from a value to a number that the proof is about.
    pub norms: Vec<FunId>,
    /// Those of the statement that the guesses are for, and its place.
    pub type_variables: &'g [Name],
    pub span: Span,
}

/// A question, with the norms and the number of type variables that it was asked with; and its answers.
pub type Answered = ((Question, Vec<FunId>, usize), Vec<Statement>);

/// The bounds that pass the tests, on the oldest calls first.
pub fn bounds(
    tester: &mut Tester,
    branch: &Branch,
    within: &Statement,
    variables: &[Variable],
    answered: &mut Vec<Answered>,
) -> Vec<Statement> {
    let reader = BranchReader { library: tester.library, branch, variables };
    let (norms, questions) = (reader.norms(), reader.questions());
    let mut guesser =
        Guesser { tester, norms, type_variables: &within.type_variables, span: within.span };
    let mut found = Vec::new();
    for question in questions.into_iter().take(MOST_CALLS) {
        let asked = (question, guesser.norms.clone(), within.type_variables.len());
        let at = answered.iter().position(|(other, _)| *other == asked).unwrap_or_else(|| {
            let answers = guesser.answers(&asked.0);
            answered.push((asked, answers));
            answered.len() - 1
        });
        found.extend(answered[at].1.iter().cloned());
    }
    found
}

fn variables_of(term: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| found.extend(part.as_variable().map(|_| part.clone())));
    found
}

impl Guesser<'_, '_> {
    fn term(&self, head: Head, args: Vec<Term>) -> Term {
        Term::new(&self.tester.library.program, head, args)
    }

    fn norm(&self, id: FunId, value: &Term) -> Option<Term> {
        let function = &self.tester.library.program[id];
        let mut types = vec![None; function.signature.variables.len()];
        if !function.param_types().next()?.has_instance(&value.ty, &mut types) {
            return None;
        }
        let types = types.into_iter().collect::<Option<_>>()?;
        Some(self.term(Head::Function(id, types), vec![value.clone()]))
    }

    /// The numbers that a value is measured by. One that the proof does not measure yet, such as
    /// the list between a `map` and a `concat`, gets its counts.
    fn numbers(&mut self, value: &Term) -> Vec<Term> {
        if value.ty == Type::NAT {
            return vec![value.clone()];
        }
        let mut found: Vec<Term> =
            self.norms.iter().filter_map(|&id| self.norm(id, value)).collect();
        if found.is_empty() {
            for count in [Count::Spine, Count::Constructors] {
                let id = self.tester.library.count(&value.ty, count);
                found.extend(
                    id.and_then(|id| self.norm(id, value)).filter(|it| !found.contains(it)),
                );
            }
        }
        found.truncate(MOST_NORMS);
        found
    }

    /// The argument of a call that is no variable, nor a function.
    fn inner<'t>(&self, call: &'t Term) -> Option<&'t Term> {
        let program = &self.tester.library.program;
        call.args.iter().find(|it| !it.args.is_empty() && !it.is_partial(program))
    }

    /// The numbers that a bound may be written with. The first are the same call, of a variable in
    /// place of the term that this is in.
    fn features(&mut self, call: &Term) -> Vec<Term> {
        let mut found = Vec::new();
        if let Some(inner) = self.inner(call) {
            for variable in variables_of(inner).iter().filter(|it| it.ty == inner.ty) {
                found.push(call.replaced(&|part| (part == inner).then(|| variable.clone())));
            }
        }
        for variable in variables_of(call) {
            let numbers = self.numbers(&variable);
            found.extend(numbers.into_iter().filter(|it| !found.contains(it)).collect::<Vec<_>>());
        }
        // Two norms of one value need only be compared once.
        if let Some(own) = found.iter().position(|it| it == call) {
            found.truncate(own);
        }
        found.truncate(MOST_FEATURES);
        found
    }

    /// The numbers to be bounded: those of each part of the result, and their sums.
    fn targets(&mut self, question: &Question) -> Vec<Term> {
        let Some(shape) = &question.shape else { return self.numbers(&question.call) };
        let singles: Vec<Term> =
            variables_of(shape).iter().flat_map(|part| self.numbers(part)).collect();
        let mut found = Vec::new();
        for (at, first) in singles.iter().enumerate() {
            let is_like = |it: &&Term| it.head == first.head && !it.args.is_empty();
            let like: Vec<Term> = singles.iter().filter(is_like).cloned().collect();
            if like.len() > 1 && !singles[..at].iter().any(|it| is_like(&it)) {
                found.extend(like.into_iter().reduce(|a, b| self.operation(Operator::Add, a, b)));
            }
        }
        found.extend(singles);
        found
    }

    pub fn answers(&mut self, question: &Question) -> Vec<Statement> {
        let features = self.features(&question.call);
        let mut problems: Vec<(Term, &[Term])> =
            self.targets(question).into_iter().map(|it| (it, &features[..])).collect();
        if problems.is_empty() && question.shape.is_some() {
            // A result such as `True` can only say something of the arguments.
            problems
                .extend(features.iter().enumerate().map(|(at, it)| (it.clone(), &features[..at])));
        }
        let mut found = self.about_elements(question).unwrap_or_default();
        if !problems.is_empty() {
            let samples = self.samples(question);
            for (target, features) in problems {
                found.extend(self.fitted(question, &samples, &target, features));
            }
        }
        found
    }

    /// For the largest measure over a list of numbers: that it is the measure at [one](super::argmax) of
    /// them, and the bounds on that one.
    fn about_elements(&mut self, question: &Question) -> Option<Vec<Statement>> {
        let Question { call, .. } = question;
        let Head::Function(intermediate, types) = &call.head else { return None };
        let is_numbers =
            |it: &&Term| it.head.is_call() && it.ty == Type::Data(DataId::LIST, vec![Type::NAT]);
        let list = self
            .inner(call)
            .filter(is_numbers)
            .filter(|_| is_largest(self.tester.library, *intermediate))?;
        let position = call.args.iter().position(|it| it == list)?;
        let argmax = self.tester.library.argmax(*intermediate, position);
        let element = self.term(Head::Function(argmax, types.clone()), call.args.clone());
        let empty = self.term(Head::Con(ConId::NIL, list.ty.clone()), Vec::new());
        let alone =
            self.term(Head::Con(ConId::CONS, list.ty.clone()), vec![element.clone(), empty]);
        let at_element = call.replaced(&|part| (part == list).then(|| alone.clone()));

        let mut samples = self.samples(question);
        samples.retain(|sample| self.number(call, sample) > Some(0));
        let features: Vec<Term> =
            variables_of(list).iter().flat_map(|it| self.numbers(it)).take(MOST_FEATURES).collect();
        let mut found = self.fitted(question, &samples, &element, &features);
        let zero = self.term(Head::Number(0), Vec::new());
        let is_positive = self.term(Head::Prim(Relation::Less.into()), vec![zero, call.clone()]);
        for bound in &mut found {
            bound.hypotheses.push((is_positive.clone(), true));
        }
        let conclusion = (
            self.term(Head::Prim(Relation::LessEqual.into()), vec![call.clone(), at_element]),
            true,
        );
        found.push(Statement { hypotheses: Vec::new(), conclusion, ..found.first()?.clone() });
        Some(found)
    }

    fn fitted(
        &mut self,
        question: &Question,
        samples: &[Vec<Concrete>],
        target: &Term,
        features: &[Term],
    ) -> Vec<Statement> {
        let mut literals = Vec::new();
        question.call.walk(&mut |part| {
            if let Head::Number(number @ ..LARGEST) = part.head {
                literals.push(number as i64);
            }
        });
        let mut rows = Vec::new();
        for sample in samples {
            let features = features.iter().map(|it| self.number(it, sample)).collect::<Option<_>>();
            let both = self.number(target, sample).zip(features);
            rows.extend(both.map(|(target, features)| Row { target, features }));
        }
        if rows.len() < FEWEST_ROWS {
            return Vec::new();
        }
        self.tester.spent += 20 * rows.len();
        let mut fits = fits(&rows, &literals);
        if matches!(target.head, Head::Function(id, _) if is_largest(self.tester.library, id)) {
            fits.retain(|it| it.relation != Relation::GreaterEqual);
        }
        fits.iter().map(|fit| self.statement(question, target, features, fit)).collect()
    }

    fn number(&mut self, term: &Term, sample: &[Concrete]) -> Option<i64> {
        self.tester.value(term, sample)?.number().filter(|&it| it < LARGEST).map(|it| it as i64)
    }

    /// Values for all the variables, on which the call has its shape.
    fn samples(&mut self, question: &Question) -> Vec<Vec<Concrete>> {
        let mut given = Vec::new();
        question.call.variables(&mut given);
        let mut samples = Vec::new();
        for index in 0..SAMPLES {
            let Some(mut sample) =
                self.tester.wide_sample(&question.variables[..given.len()], index)
            else {
                continue;
            };
            let has_shape = question.shape.as_ref().is_none_or(|shape| {
                let result = self.tester.value(&question.call, &sample);
                sample.resize(question.variables.len(), Concrete::Number(0));
                result.is_some_and(|result| result.take_apart(shape, &mut sample))
            });
            samples.extend(has_shape.then_some(sample));
        }
        samples
    }

    fn operation(&self, operator: Operator, a: Term, b: Term) -> Term {
        self.term(Head::Prim(operator.into()), vec![a, b])
    }

    fn statement(
        &self,
        question: &Question,
        target: &Term,
        features: &[Term],
        fit: &Fit,
    ) -> Statement {
        let number = |value: i64| self.term(Head::Number(value.unsigned_abs()), Vec::new());
        let times = |factor: i64, term: &Term| match factor.abs() {
            1 => term.clone(),
            _ => self.operation(Operator::Multiply, number(factor), term.clone()),
        };
        let less = |a: &Term, b: &Term| self.operation(Operator::Monus, a.clone(), b.clone());
        // What would be subtracted is added on the other side.
        let mut left = vec![times(fit.scale, target)];
        let mut right = Vec::new();
        match fit.side {
            Side::Sum(ref factors) => {
                for (&factor, feature) in factors.iter().zip(features).filter(|it| *it.0 != 0) {
                    let side = if factor > 0 { &mut right } else { &mut left };
                    side.push(times(factor, feature));
                }
            }
            Side::Difference(a, b) => right.push(less(&features[a], &features[b])),
            Side::Predecessor(a) => right.push(less(&features[a], &number(1))),
            Side::Least(a, b) => right.push(less(&features[a], &less(&features[a], &features[b]))),
            Side::Greatest(a, b) => {
                right.extend([features[a].clone(), less(&features[b], &features[a])])
            }
        }
        if fit.constant != 0 {
            let side = if fit.constant > 0 { &mut right } else { &mut left };
            side.push(number(fit.constant));
        }
        let sum = |terms: Vec<Term>| {
            let sum = terms.into_iter().reduce(|a, b| self.operation(Operator::Add, a, b));
            sum.unwrap_or_else(|| number(0))
        };
        let compare = |relation: Relation| {
            self.term(Head::Prim(Prim::Compare(relation)), vec![sum(left), sum(right)])
        };
        let shaped = question
            .shape
            .as_ref()
            .map(|shape| self.term(Head::Same, vec![question.call.clone(), shape.clone()]));
        Statement {
            type_variables: self.type_variables.to_vec(),
            variables: question.variables.clone(),
            hypotheses: shaped.iter().map(|it| (it.clone(), true)).collect(),
            conclusion: (compare(fit.relation), true),
            trigger: Some(shaped.unwrap_or_else(|| question.call.clone())),
            span: self.span,
        }
    }
}
