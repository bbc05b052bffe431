//! Values with unknowns in them.

use std::rc::Rc;

use num_traits::Zero;
use unravel_lang::program::{ConId, FunId, Prim};

use super::number::{Number, Unknown};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum OpenTerm {
    Unknown(Unknown),
    /// Never an unknown alone.
    Number(Rc<Number>),
    Node(OpenHead, Rc<[OpenTerm]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OpenHead {
    Constructor(ConId),
    Tuple,
    /// A function with its arguments so far.
    Function(FunId),
    /// A lambda that the run has met, with what it captured and then its arguments so far.
    Lambda(usize),
    /// The input `\_ -> v`, with its `v`.
    Constant,
    /// The input `\x -> x`.
    Identity,
    /// Only to say where an unknown came from: an unknown function with its arguments.
    Applied,
    /// Likewise: an operator with its operands.
    Operator(Prim),
}

impl From<Number> for OpenTerm {
    fn from(number: Number) -> OpenTerm {
        match number.lone_unknown().filter(|_| number.constant.is_zero()) {
            Some(unknown) => OpenTerm::Unknown(unknown),
            None => OpenTerm::Number(Rc::new(number)),
        }
    }
}

impl OpenTerm {
    pub fn node(head: OpenHead, parts: impl IntoIterator<Item = OpenTerm>) -> OpenTerm {
        OpenTerm::Node(head, parts.into_iter().collect())
    }

    /// The term as a number, which it must be by its type.
    pub fn number(&self) -> Rc<Number> {
        match self {
            OpenTerm::Unknown(unknown) => Rc::new((*unknown).into()),
            OpenTerm::Number(number) => number.clone(),
            OpenTerm::Node(..) => unreachable!("the program is well typed"),
        }
    }

    /// The term with `value` in place of `unknown`.
    pub fn with(&self, unknown: Unknown, value: &OpenTerm) -> OpenTerm {
        match self {
            OpenTerm::Unknown(own) if *own == unknown => value.clone(),
            OpenTerm::Unknown(_) => self.clone(),
            OpenTerm::Node(head, parts) => {
                OpenTerm::node(*head, parts.iter().map(|part| part.with(unknown, value)))
            }
            OpenTerm::Number(number) => {
                let Some(at) = number.terms.iter().position(|&(own, _)| own == unknown) else {
                    return self.clone();
                };
                let mut rest = Number::clone(number);
                let (_, coefficient) = rest.terms.remove(at);
                rest.plus(&value.number().times(&coefficient)).into()
            }
        }
    }
}

/// The steps that are left. Terms share their parts, so every walk over one draws on these.
pub struct Fuel(usize);

impl Fuel {
    pub fn new(steps: usize) -> Fuel {
        Fuel(steps)
    }

    pub fn left(&self) -> usize {
        self.0
    }

    pub fn burn(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(steps);
        (self.0 > 0).then_some(())
    }
}
