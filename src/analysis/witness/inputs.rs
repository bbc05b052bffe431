//! The arguments that a function is tried on, and the ways to make them more definite.
//!
//! A type variable is taken to be `Nat`. A function is constant or the identity, so it terminates.

use std::rc::Rc;

use num_bigint::BigUint;
use unravel_lang::program::{ConId, DataId, FunId, Program, Type};

use super::number::{Number, Unknown};
use super::split::CaseSplit;
use super::term::{Fuel, OpenHead, OpenTerm};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Input {
    pub function: FunId,
    pub args: Vec<OpenTerm>,
    /// The type of each unknown.
    pub types: Vec<Rc<Type>>,
}

impl Input {
    /// A full application of `function`, of which nothing is known.
    pub fn unknown(program: &Program, function: FunId) -> Input {
        let signature = &program[function].signature;
        let ty = signature.written().substitute(&vec![Type::NAT; signature.variables.len()]);
        let mut input = Input { function, args: Vec::new(), types: Vec::new() };
        let equalities = signature
            .equalities
            .iter()
            .map(|_| OpenTerm::node(OpenHead::Function(FunId::EQUAL_NAT), []));
        input.args = equalities.chain(ty.arguments().map(|ty| input.fresh(ty.clone()))).collect();
        input
    }

    fn fresh(&mut self, ty: Type) -> OpenTerm {
        self.types.push(Rc::new(ty));
        OpenTerm::Unknown(Unknown(self.types.len() - 1))
    }

    fn with(mut self, unknown: Unknown, value: &OpenTerm) -> Input {
        for arg in &mut self.args {
            *arg = arg.with(unknown, value);
        }
        self
    }

    /// The special case with the smallest value for each unknown.
    pub fn least(&self, program: &Program, fuel: &mut Fuel) -> Option<Input> {
        let start = Input { types: Vec::new(), ..self.clone() };
        self.types.iter().enumerate().try_fold(start, |input, (index, ty)| {
            fuel.burn(self.types.len() / 8)?;
            Some(input.with(Unknown(index), &smallest(program, ty, fuel)?))
        })
    }

    /// The cases that a split divides this input into, as many as there is fuel for.
    pub fn refinements(&self, program: &Program, split: &CaseSplit, fuel: &mut Fuel) -> Vec<Input> {
        let cost = 8 + 2 * self.types.len();
        match split {
            CaseSplit::Shape(unknown) => {
                let refine = |(head, parts): (OpenHead, Vec<Type>)| {
                    fuel.burn(cost)?;
                    parts.iter().try_for_each(|part| weigh(part, fuel))?;
                    let mut input = self.clone();
                    let value = OpenTerm::node(head, parts.into_iter().map(|ty| input.fresh(ty)));
                    Some(input.with(*unknown, &value))
                };
                shapes(program, &self.types[unknown.0]).map_while(refine).collect()
            }
            CaseSplit::Order(left, right) => {
                let guesses = guesses(left, right).into_iter().chain(guesses(right, left));
                let refine = |(unknown, value): (Unknown, Number)| {
                    fuel.burn(cost).map(|()| self.clone().with(unknown, &value.into()))
                };
                guesses.map_while(refine).collect()
            }
        }
    }
}

/// Values for an unknown of `side` that put it below `other`, level with it or above it. In a
/// value, the unknown itself stands for a new one.
fn guesses(side: &Number, other: &Number) -> Vec<(Unknown, Number)> {
    let Some(&(unknown, _)) = side.terms.first() else { return Vec::new() };
    let above = |value: &Number| value.clone().plus(&Number::one()).plus(&unknown.into());
    let mut values = vec![Number::default(), other.clone(), above(other)];
    if side.lone_unknown().is_none() {
        values.push(above(&Number::default()));
    }
    if other.constant > BigUint::ZERO {
        values.push(other.beyond(&Number::one()));
    }
    values.into_iter().map(|value| (unknown, value)).collect()
}

/// The heads that a value of a type other than `Nat` is tried with, and the types of their parts.
fn shapes<'a>(program: &'a Program, ty: &'a Type) -> Box<dyn Iterator<Item = Shape> + 'a> {
    match ty {
        Type::Data(data, arguments) => {
            let shape = |&id: &ConId| (OpenHead::Constructor(id), program.fields_at(id, arguments));
            Box::new(program[*data].constructors.iter().map(shape))
        }
        Type::Tuple(parts) => Box::new([(OpenHead::Tuple, parts.clone())].into_iter()),
        Type::Arrow(parts) => {
            let identity = (parts.0 == parts.1).then(|| (OpenHead::Identity, Vec::new()));
            Box::new(identity.into_iter().chain([(OpenHead::Constant, vec![parts.1.clone()])]))
        }
        Type::Var(_) => unreachable!("the types of inputs have no variables"),
    }
}

pub type Shape = (OpenHead, Vec<Type>);

/// A value of least depth. A type such as `data Stream = More Stream` has none.
fn smallest(program: &Program, ty: &Type, fuel: &mut Fuel) -> Option<OpenTerm> {
    for depth in 1.. {
        fuel.burn(1)?;
        if let Some(value) = within(program, ty, depth, fuel) {
            return Some(value);
        }
    }
    None
}

fn within(program: &Program, ty: &Type, depth: usize, fuel: &mut Fuel) -> Option<OpenTerm> {
    let depth = depth.checked_sub(1)?;
    if let Type::Data(DataId::NAT, _) = ty {
        return Some(Number::default().into());
    }
    shapes(program, ty).find_map(|(head, parts)| {
        parts.iter().try_for_each(|part| weigh(part, fuel))?;
        let parts = parts.iter().map(|part| within(program, part, depth, fuel));
        Some(OpenTerm::Node(head, parts.collect::<Option<_>>()?))
    })
}

/// Charges for a type: those of the fields of a nested data type double at each level.
fn weigh(ty: &Type, fuel: &mut Fuel) -> Option<()> {
    fuel.burn(1)?;
    match ty {
        Type::Var(_) => Some(()),
        Type::Data(_, parts) | Type::Tuple(parts) => {
            parts.iter().try_for_each(|part| weigh(part, fuel))
        }
        Type::Arrow(parts) => weigh(&parts.0, fuel).and_then(|()| weigh(&parts.1, fuel)),
    }
}
