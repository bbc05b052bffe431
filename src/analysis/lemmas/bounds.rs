//! Guesses bounds on the calls that a branch is stuck on.
//!
//! A proof that `count (weave rest (reverse kids))` is below `count rest + count kids + 1` is stuck
//! on `weave` and `reverse`. Each is run on samples, and the counts of its result are [fitted](super::fit)
//! to those of its arguments. That gives `count (weave xs ys) == count xs + count ys`, and
//! `count (reverse xs) == count xs`.
//!
//! A result such as `Just (x, rest)` is taken apart as far as the branch has matched it. So a bound
//! can be about a part deep inside, or hold only beside one value of a flag.

use unravel_lang::program::{ConId, DataId, FunId, Name, Operator, Prim, Relation, Type};
use unravel_lang::text::Span;

use super::branch::Branch;
use super::counts::Count;
use super::fit::{Fit, MOST_FEATURES, Row, Side, fits};
use super::graph::Id;
use super::instances::fit_type;
use super::library::{Library, Role};
use super::proof::{Statement, Variable};
use super::term::{Head, Term};
use super::testing::{Tester, Value};
use super::unfold::Unfolding;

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

/// A call on variables, and what is to be bounded of it.
#[derive(Clone, PartialEq)]
pub struct Question {
    pub variables: Vec<Variable>,
    pub call: Term,
    /// The result's constructors, with further variables for what is inside them.
    pub shape: Option<Term>,
}

/// A question, with the norms and the number of type variables that it was asked with; and its answers.
pub type Answered = ((Question, Vec<FunId>, usize), Vec<Statement>);

/// Whether the function takes one value that is no number, and gives a number.
pub fn is_norm(library: &Library, id: FunId) -> bool {
    let function = &library.program[id];
    let on_data = |ty: &Type| matches!(ty, Type::Data(data, _) if *data != DataId::NAT);
    function.arity() == 1
        && *function.result_type() == Type::NAT
        && function.param_types().all(on_data)
}

/// The bounds that pass the tests, on the oldest calls first.
pub fn bounds(
    tester: &mut Tester,
    branch: &Branch,
    within: &Statement,
    variables: &[Variable],
    answered: &mut Vec<Answered>,
) -> Vec<Statement> {
    let reader = Reader { library: tester.library, branch, variables };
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

/// Reads the questions off a branch.
struct Reader<'r> {
    library: &'r Library,
    branch: &'r Branch,
    variables: &'r [Variable],
}

impl Reader<'_> {
    /// The function, if the node is a call of a recursive one that could not be unfolded.
    fn stuck_function(&self, id: Id) -> Option<FunId> {
        let node = &self.branch.graph.nodes[id];
        let Head::Function(function, _) = node.term.head else { return None };
        let is_stuck = matches!(self.branch.unfoldings.get(&id), Some(Unfolding::Stuck(..)));
        (is_stuck && !node.is_twin && self.library.role(function) == Role::Recursive)
            .then_some(function)
    }

    fn norms(&self) -> Vec<FunId> {
        let mut found = Vec::new();
        for node in &self.branch.graph.nodes {
            if let Head::Function(id, _) = node.term.head
                && self.library.role(id) == Role::Recursive
                && is_norm(self.library, id)
                && !found.contains(&id)
            {
                found.push(id);
            }
        }
        found
    }

    fn questions(&self) -> Vec<Question> {
        let graph = &self.branch.graph;
        let mut all = Vec::new();
        for id in 0..graph.nodes.len() {
            let Some(function) = self.stuck_function(id) else { continue };
            let node = &graph.nodes[id];
            let has_literal = node.args.iter().any(|&arg| self.literal(arg).is_some());
            let ty = &node.term.ty;
            if *ty == Type::NAT {
                if !is_norm(self.library, function) {
                    all.extend(self.around_a_call(id));
                }
                all.push(self.question(id, false, None));
                all.extend(has_literal.then(|| self.question(id, true, None)));
            } else if self.library.is_recursive(ty) {
                all.push(self.question(id, false, None));
            } else if graph.shape(id).is_some() {
                all.push(self.question(id, false, Some(false)));
                all.push(self.question(id, false, Some(true)));
            }
        }
        all
    }

    fn literal(&self, id: Id) -> Option<Term> {
        let shape = self.branch.term(self.branch.graph.shape(id)?);
        matches!(shape.head, Head::Number(2..)).then_some(shape)
    }

    /// `with_flags` is there if the shape is asked about, and says whether its flags stay as they are.
    fn question(&self, id: Id, with_literals: bool, with_flags: Option<bool>) -> Question {
        let node = &self.branch.graph.nodes[id];
        let mut variables = Vec::new();
        let mut args = Vec::new();
        for (position, &arg) in node.args.iter().enumerate() {
            let literal = self.literal(arg).filter(|_| with_literals);
            args.push(literal.unwrap_or_else(|| self.argument(id, position, &mut variables)));
        }
        let call = Term::new(&self.library.program, node.term.head.clone(), args);
        let shape = with_flags.map(|with_flags| self.shape(id, (true, with_flags), &mut variables));
        Question { variables, call, shape }
    }

    /// The question about a number, with the stuck call that gives one of its arguments left in.
    fn around_a_call(&self, id: Id) -> Option<Question> {
        let graph = &self.branch.graph;
        let node = &graph.nodes[id];
        let Unfolding::Stuck(on, _) = self.branch.unfoldings.get(&id)? else { return None };
        let inner = graph.members(*on).find(|&it| self.stuck_function(it).is_some())?;
        let at = node.args.iter().position(|&arg| graph.root(arg) == graph.root(inner))?;
        let Question { mut variables, call: inner, .. } = self.question(inner, false, None);
        let mut args = Vec::new();
        for position in 0..node.args.len() {
            args.push(match position == at {
                true => inner.clone(),
                false => self.argument(id, position, &mut variables),
            });
        }
        let call = Term::new(&self.library.program, node.term.head.clone(), args);
        Some(Question { variables, call, shape: None })
    }

    /// A new variable for an argument of a call. A known function stays, with variables for its own.
    fn argument(&self, call: Id, position: usize, variables: &mut Vec<Variable>) -> Term {
        let (graph, program) = (&self.branch.graph, &self.library.program);
        let arg = graph.nodes[call].args[position];
        if let Some(known) =
            graph.members(arg).find(|&it| graph.nodes[it].term.is_partial(program) && it < call)
        {
            let node = &graph.nodes[known];
            let args = (0..node.args.len()).map(|at| self.argument(known, at, variables)).collect();
            return Term::new(program, node.term.head.clone(), args);
        }
        let Head::Function(id, _) = graph.nodes[call].term.head else {
            unreachable!("it is a call")
        };
        let is_equality = graph.members(arg).any(|it| {
            graph.nodes[it]
                .term
                .as_variable()
                .is_some_and(|index| self.variables[index].is_equality)
        });
        let name = program[id].param_name(position).clone();
        fresh(variables, Variable { name, ty: graph.nodes[arg].term.ty.clone(), is_equality })
    }

    fn shape(
        &self,
        id: Id,
        (is_whole, with_flags): (bool, bool),
        variables: &mut Vec<Variable>,
    ) -> Term {
        let graph = &self.branch.graph;
        let ty = &graph.nodes[id].term.ty;
        let built =
            graph.shape(id).filter(|_| !self.library.is_recursive(ty)).map(|it| &graph.nodes[it]);
        match built.filter(|node| is_whole || with_flags || !node.args.is_empty()) {
            Some(node) => {
                let part = |&arg: &Id| self.shape(arg, (false, with_flags), variables);
                let parts = node.args.iter().map(part).collect();
                Term::new(&self.library.program, node.term.head.clone(), parts)
            }
            None => part_of_result(variables, ty),
        }
    }
}

fn fresh(variables: &mut Vec<Variable>, variable: Variable) -> Term {
    let term = Term::variable(variables.len(), variable.ty.clone());
    variables.push(variable);
    term
}

pub fn part_of_result(variables: &mut Vec<Variable>, ty: &Type) -> Term {
    fresh(variables, Variable { name: Name::from("part"), ty: ty.clone(), is_equality: false })
}

impl Guesser<'_, '_> {
    fn term(&self, head: Head, args: Vec<Term>) -> Term {
        Term::new(&self.tester.library.program, head, args)
    }

    fn norm(&self, id: FunId, value: &Term) -> Option<Term> {
        let function = &self.tester.library.program[id];
        let mut types = vec![None; function.signature.variables.len()];
        fit_type(function.param_types().next()?, &value.ty, &mut types).then_some(())?;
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
        if found.is_empty() && self.tester.library.is_recursive(&value.ty) {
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

    /// The number that is asked about, of a variable in place of the call inside it; or of a list
    /// of just that variable.
    fn alike(&self, outer: &Term, inner: &Term, variable: &Term) -> Option<Term> {
        let value = match &inner.ty {
            ty if *ty == variable.ty => variable.clone(),
            Type::Data(DataId::LIST, element) if element[0] == variable.ty => {
                let empty = self.term(Head::Con(ConId::NIL, inner.ty.clone()), Vec::new());
                self.term(Head::Con(ConId::CONS, inner.ty.clone()), vec![variable.clone(), empty])
            }
            _ => return None,
        };
        Some(outer.replaced(&|part| (part == inner).then(|| value.clone())))
    }

    /// The numbers that a bound may be written with.
    fn features(&mut self, call: &Term) -> Vec<Term> {
        let variables_of = |term: &Term| {
            let mut found = Vec::new();
            term.walk(&mut |part| found.extend(part.as_variable().map(|_| part.clone())));
            found
        };
        let program = &self.tester.library.program;
        let inner = call.args.iter().find(|it| it.head.is_call() && !it.is_partial(program));
        let mut found = Vec::new();
        if let Some(inner) = inner {
            found.extend(variables_of(inner).iter().filter_map(|it| self.alike(call, inner, it)));
        }
        for variable in variables_of(call) {
            found.extend(self.numbers(&variable));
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
        let mut parts = Vec::new();
        shape.walk(&mut |part| parts.extend(part.as_variable().map(|_| part.clone())));
        let singles: Vec<Term> = parts.iter().flat_map(|part| self.numbers(part)).collect();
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
        if problems.is_empty() {
            return Vec::new();
        }
        let mut literals = Vec::new();
        question.call.walk(&mut |part| {
            if let Head::Number(number @ ..LARGEST) = part.head {
                literals.push(number as i64);
            }
        });
        let samples = self.samples(question);
        let table: Vec<Vec<Option<i64>>> = samples
            .iter()
            .map(|sample| features.iter().map(|it| self.number(it, sample)).collect())
            .collect();
        let mut found = Vec::new();
        for (target, features) in problems {
            let mut rows = Vec::new();
            for (sample, known) in samples.iter().zip(&table) {
                let features: Option<Vec<i64>> = known[..features.len()].iter().copied().collect();
                let both = self.number(&target, sample).zip(features);
                rows.extend(both.map(|(target, features)| Row { target, features }));
            }
            if rows.len() >= FEWEST_ROWS {
                self.tester.spent += 20 * rows.len();
                let fits = fits(&rows, &literals);
                found.extend(
                    fits.iter().map(|fit| self.statement(question, &target, features, fit)),
                );
            }
        }
        found
    }

    fn number(&mut self, term: &Term, sample: &[Value]) -> Option<i64> {
        self.tester.value(term, sample)?.number().filter(|&it| it < LARGEST).map(|it| it as i64)
    }

    /// Values for all the variables, on which the call has its shape.
    fn samples(&mut self, question: &Question) -> Vec<Vec<Value>> {
        let mut given = Vec::new();
        question.call.variables(&mut given);
        let mut samples = Vec::new();
        for index in 0..SAMPLES {
            let Some(mut sample) = self.tester.sample(&question.variables[..given.len()], index)
            else {
                continue;
            };
            let has_shape = question.shape.as_ref().is_none_or(|shape| {
                let result = self.tester.value(&question.call, &sample);
                result.is_some_and(|result| take_apart(shape, &result, &mut sample))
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

/// Whether the value has the shape. The parts that its variables stand for are added to `sample`.
fn take_apart(shape: &Term, value: &Value, sample: &mut Vec<Value>) -> bool {
    match (&shape.head, value) {
        (Head::Variable(..), _) => {
            sample.push(value.clone());
            true
        }
        (Head::Con(wanted, _), Value::Built(Some(own), _)) if wanted != own => false,
        (_, Value::Built(_, fields)) => {
            shape.args.iter().zip(&**fields).all(|(part, field)| take_apart(part, field, sample))
        }
        _ => false,
    }
}
