//! Measures and result bounds: arithmetic on the sizes of a function's parameters and result.

use unravel_lang::matching::Head;
use unravel_lang::program::{FunId, Function, Prim, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Param(usize),
    Result,
    /// A field of the result.
    Field(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Size(Subject),
    /// What a function such as a length gives for it.
    Norm(FunId, Subject),
    Constant(u64),
    Arithmetic(Prim, Box<[Term; 2]>),
}

/// An index into the table of all bounds.
pub type BoundId = usize;

/// A fact about every result of a function, or about those with one head.
#[derive(Clone, Debug)]
pub struct Bound {
    pub function: FunId,
    pub head: Option<Head>,
    pub left: Term,
    /// `<`, `<=` or `/=`.
    pub relation: Prim,
    pub right: Term,
    /// The bounds that its proof uses.
    pub uses: Vec<BoundId>,
}

impl Subject {
    pub fn show(self, function: &Function) -> String {
        match self {
            Subject::Param(position) => function.param_name(position).to_string(),
            Subject::Result => "result".to_owned(),
            Subject::Field(position) => format!("result{}", position + 1),
        }
    }
}

impl Term {
    pub fn param(position: usize) -> Term {
        Term::Size(Subject::Param(position))
    }

    pub fn as_param(&self) -> Option<usize> {
        if let Term::Size(Subject::Param(position)) = self { Some(*position) } else { None }
    }

    fn with(self, prim: Prim, other: Term) -> Term {
        Term::Arithmetic(prim, Box::new([self, other]))
    }

    pub fn plus(self, other: Term) -> Term {
        match (self, other) {
            (Term::Constant(0), only) | (only, Term::Constant(0)) => only,
            (left, right) => left.with(Prim::Add, right),
        }
    }

    pub fn monus(self, other: Term) -> Term {
        self.with(Prim::Monus, other)
    }

    pub fn times(self, factor: u64) -> Term {
        if factor == 1 { self } else { Term::Constant(factor).with(Prim::Multiply, self) }
    }

    pub fn sum(parts: impl IntoIterator<Item = Term>) -> Term {
        parts.into_iter().fold(Term::Constant(0), Term::plus)
    }

    /// Calls `visit` on each subject, with the norm that is taken of it.
    pub fn each_subject(&self, visit: &mut impl FnMut(Subject, Option<FunId>)) {
        match self {
            Term::Size(subject) => visit(*subject, None),
            Term::Norm(norm, subject) => visit(*subject, Some(*norm)),
            Term::Constant(_) => {}
            Term::Arithmetic(_, operands) => {
                operands.iter().for_each(|operand| operand.each_subject(visit))
            }
        }
    }

    /// The term as it is written for `function`.
    pub fn show(&self, program: &Program, function: &Function) -> String {
        let level = |term: &Term| match term {
            Term::Arithmetic(Prim::Multiply, _) => 2,
            Term::Arithmetic(..) => 1,
            _ => 3,
        };
        match self {
            Term::Size(subject) => subject.show(function),
            Term::Norm(norm, subject) => {
                format!("{} {}", program.show_function(*norm), subject.show(function))
            }
            Term::Constant(number) => number.to_string(),
            Term::Arithmetic(prim, operands) => {
                let [left, right] = [0, 1].map(|side| {
                    let text = operands[side].show(program, function);
                    if level(&operands[side]) < level(self) + side {
                        format!("({text})")
                    } else {
                        text
                    }
                });
                format!("{left} {} {right}", prim.symbol())
            }
        }
    }
}
