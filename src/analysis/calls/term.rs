//! Measures and result bounds: arithmetic on the sizes of a function's parameters and result.

use unravel_lang::matching::Head;
use unravel_lang::program::{FunId, Function, Operator, Phrase, Program, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Param(usize),
    Result,
    /// A field of the result.
    Field(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum SizeTerm {
    Size(Subject),
    /// What a function such as a length gives for it.
    Norm(FunId, Subject),
    Constant(u64),
    Arithmetic(Operator, Box<[SizeTerm; 2]>),
    /// A measure that only lemmas can say anything about.
    Applied(Applied),
}

/// A function that was made of a measure, a precondition or a promise, with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Applied {
    pub function: FunId,
    pub subjects: Vec<Subject>,
}

impl Applied {
    /// The parameters that it is applied to.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.subjects.iter().filter_map(|it| SizeTerm::Size(*it).as_param())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BoundKind {
    /// It is about the parameters alone, and holds at every call.
    Precondition,
    /// It is about results, and was found with sizes alone.
    Sizes,
    /// It was found with norms too.
    Norms,
}

/// Names a bound, whichever thread finds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BoundId {
    pub function: FunId,
    pub kind: BoundKind,
    /// Its place among the guesses of that kind for the function.
    pub position: u32,
}

impl BoundId {
    pub fn is_precondition(self) -> bool {
        self.kind == BoundKind::Precondition
    }
}

/// A fact about every result of a function, or about those with one head; or else a precondition.
#[derive(Clone, Debug)]
pub struct Bound {
    pub id: BoundId,
    pub head: Option<Head>,
    pub left: SizeTerm,
    /// `<`, `<=` or `/=`.
    pub relation: Relation,
    pub right: SizeTerm,
    /// The bounds that its proof uses.
    pub uses: Vec<BoundId>,
}

impl Subject {
    fn show(self, function: &Function) -> Phrase {
        match self {
            Subject::Param(position) => Phrase::atom(function.param_name(position)),
            Subject::Result => Phrase::atom("result"),
            Subject::Field(position) => Phrase::atom(format!("result{}", position + 1)),
        }
    }
}

impl SizeTerm {
    pub fn param(position: usize) -> SizeTerm {
        SizeTerm::Size(Subject::Param(position))
    }

    pub fn as_param(&self) -> Option<usize> {
        if let SizeTerm::Size(Subject::Param(position)) = self { Some(*position) } else { None }
    }

    pub fn function(&self) -> Option<FunId> {
        if let SizeTerm::Applied(it) = self { Some(it.function) } else { None }
    }

    fn with(self, operator: Operator, other: SizeTerm) -> SizeTerm {
        SizeTerm::Arithmetic(operator, Box::new([self, other]))
    }

    pub fn plus(self, other: SizeTerm) -> SizeTerm {
        match (self, other) {
            (SizeTerm::Constant(0), only) | (only, SizeTerm::Constant(0)) => only,
            (left, right) => left.with(Operator::Add, right),
        }
    }

    pub fn monus(self, other: SizeTerm) -> SizeTerm {
        self.with(Operator::Monus, other)
    }

    pub fn times(self, factor: u64) -> SizeTerm {
        if factor == 1 { self } else { SizeTerm::Constant(factor).with(Operator::Multiply, self) }
    }

    pub fn sum(parts: impl IntoIterator<Item = SizeTerm>) -> SizeTerm {
        parts.into_iter().fold(SizeTerm::Constant(0), SizeTerm::plus)
    }

    /// Calls `visit` on each subject, with the norm that is taken of it.
    pub fn each_subject(&self, visit: &mut impl FnMut(Subject, Option<FunId>)) {
        match self {
            SizeTerm::Size(subject) => visit(*subject, None),
            SizeTerm::Norm(norm, subject) => visit(*subject, Some(*norm)),
            SizeTerm::Constant(_) => {}
            SizeTerm::Applied(it) => {
                for &subject in &it.subjects {
                    visit(subject, None);
                }
            }
            SizeTerm::Arithmetic(_, operands) => {
                for operand in operands.iter() {
                    operand.each_subject(visit);
                }
            }
        }
    }

    /// The term as it is written for `function`.
    pub fn show(&self, program: &Program, function: &Function) -> Phrase {
        match self {
            SizeTerm::Size(subject) => subject.show(function),
            SizeTerm::Norm(norm, subject) => {
                Phrase::atom(program.show_function(*norm)).applied([subject.show(function)])
            }
            SizeTerm::Constant(number) => Phrase::atom(number),
            SizeTerm::Applied(it) => Phrase::atom(&program[it.function].name)
                .applied(it.subjects.iter().map(|it| it.show(function))),
            SizeTerm::Arithmetic(operator, operands) => {
                let [left, right] = operands.each_ref().map(|side| side.show(program, function));
                left.operation(*operator, right)
            }
        }
    }
}

impl Bound {
    /// The comparison alone.
    pub fn show_fact(&self, program: &Program) -> String {
        let relation = match self.relation {
            Relation::Less => "<",
            Relation::LessEqual => "≤",
            Relation::Equal => "=",
            Relation::Unequal => "≠",
            Relation::GreaterEqual => "≥",
            Relation::Greater => ">",
        };
        let show = |side: &SizeTerm| String::from(side.show(program, &program[self.id.function]));
        format!("{} {relation} {}", show(&self.left), show(&self.right))
    }

    /// The bound as a sentence.
    pub fn show(&self, program: &Program) -> String {
        let function = &program[self.id.function];
        let params = (function.hidden_params()..function.arity())
            .map(|at| Subject::Param(at).show(function));
        let fields =
            |head: &Head| (0..head.arity(program)).map(|at| Subject::Field(at).show(function));
        let result = match &self.head {
            Some(head @ Head::Con(id)) => Phrase::atom(&program[*id].name).applied(fields(head)),
            Some(head) => Phrase::tuple(fields(head)),
            None => Subject::Result.show(function),
        };
        let call = Phrase::atom(program.bare_name(self.id.function)).applied(params);
        let [call, result] = [call, result].map(String::from);
        if self.id.is_precondition() {
            format!("at each call {call}, {}", self.show_fact(program))
        } else {
            format!("if {call} = {result}, then {}", self.show_fact(program))
        }
    }
}
