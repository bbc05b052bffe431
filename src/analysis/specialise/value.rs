//! What the partial evaluator knows of a value, and of the place where it is evaluating.

use std::rc::Rc;

use num_bigint::BigUint;
use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, FunId, Local};
use unravel_lang::text::Span;

use crate::analysis::record::{Address, Points};

#[derive(Clone, Debug)]
pub enum PartialValue {
    /// A variable of the output.
    Var(Local),
    Built(Head, Rc<[PartialValue]>),
    /// A function with fewer arguments than it needs, and the place that mentions it.
    Closure(FunId, Rc<[PartialValue]>, Span),
}

impl PartialValue {
    pub fn nat(number: BigUint) -> PartialValue {
        PartialValue::Built(Head::Nat(number), Rc::new([]))
    }

    pub fn built(head: Head, fields: Vec<PartialValue>) -> PartialValue {
        match (&head, &fields[..]) {
            (Head::Con(ConId::SUC), [PartialValue::Built(Head::Nat(number), _)]) => {
                PartialValue::nat(number + 1u32)
            }
            _ => PartialValue::Built(head, fields.into()),
        }
    }
}

/// A list that shares its tail, since a continuation can run once in each branch of a match.
#[derive(Clone)]
pub struct Chain<T>(Option<Rc<(T, Chain<T>)>>);

impl<T: Clone> Chain<T> {
    pub const EMPTY: Chain<T> = Chain(None);

    pub fn with(&self, item: T) -> Chain<T> {
        Chain(Some(Rc::new((item, self.clone()))))
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref()).map(|link| &link.0)
    }
}

/// The unfolding of one function.
#[derive(Clone)]
pub struct Frame {
    pub function: FunId,
    pub points: Rc<Points>,
    /// The call that is being unfolded.
    pub address: Address,
    pub variables: Chain<(Local, PartialValue)>,
    /// The functions being unfolded, this one first.
    pub unfolding: Chain<FunId>,
    /// Inside the prelude, the place in the user's file that led there.
    pub place: Option<Span>,
}

impl Frame {
    pub fn bind(&self, bindings: impl IntoIterator<Item = (Local, PartialValue)>) -> Frame {
        let variables =
            bindings.into_iter().fold(self.variables.clone(), |chain, binding| chain.with(binding));
        Frame { variables, ..self.clone() }
    }

    pub fn get(&self, local: Local) -> Option<PartialValue> {
        self.variables.iter().find(|(bound, _)| *bound == local).map(|(_, value)| value.clone())
    }
}
