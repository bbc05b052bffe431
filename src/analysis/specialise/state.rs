//! The state of the partial evaluator, and the types of its continuations.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::lift::Lifted;
use super::policy::Policy;
use super::value::{Chain, PartialValue};
use crate::analysis::record::{
    Address, Condition, ConditionId, Derivation, Reduction, Shape, Test,
};

pub struct Specialiser<'a> {
    pub(super) program: &'a mut Program,
    pub(super) lifted: &'a mut Lifted,
    pub(super) policy: Policy<'a>,
    pub(super) copies: IndexMap<(FunId, Vec<Shape>), FunId>,
    pub(super) fuel: usize,
    pub(super) depth: usize,
    pub(super) deepest: usize,
    /// How many more calls may be unfolded because their clause is known.
    pub(super) unfoldings: usize,
    /// The variables of the copy that is being made, and what matching has shown of them.
    pub(super) locals: Vec<Name>,
    pub(super) known: HashMap<Local, PartialValue>,
    /// How many of them are its parameters.
    pub(super) params: usize,
    /// Those that have a name from the source.
    pub(super) named: HashSet<Local>,
    pub(super) sites: u32,
    /// The record of the copy that is being made, and the branch of it that the evaluator is in.
    pub(super) derivation: Derivation,
    pub(super) condition: Option<ConditionId>,
}

impl Specialiser<'_> {
    pub(super) fn record(&mut self, address: &Address, step: Reduction) {
        self.derivation.add_step(address, self.condition, step);
    }

    /// Runs `inside` in one branch of a split on the value at `subject`.
    pub(super) fn supposing(
        &mut self,
        subject: &Address,
        test: Test,
        inside: &dyn Fn(&mut Self) -> Output,
    ) -> Output {
        let outer = self.condition;
        let condition = Condition { subject: subject.clone(), test, outer };
        self.condition = Some(self.derivation.add_condition(condition));
        let output = inside(self);
        self.condition = outer;
        output
    }

    pub(super) fn spend(&mut self, nodes: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(nodes)?;
        Some(())
    }

    pub(super) fn fresh(&mut self, name: Name) -> Local {
        self.locals.push(name);
        Local(self.locals.len() as u32 - 1)
    }

    /// What is known of a value's outermost layer.
    pub(super) fn resolve(&self, value: &PartialValue) -> PartialValue {
        if let PartialValue::Var(local) = value {
            self.known.get(local).unwrap_or(value).clone()
        } else {
            value.clone()
        }
    }
}

/// The output, or `None` past a limit.
pub(super) type Output = Option<Expr>;

pub(super) type Then<'t, 'a, T = PartialValue> = &'t dyn Fn(&mut Specialiser<'a>, T) -> Output;

/// How much follows an expression, which a match in it would have to repeat.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// Nothing, or a match on its value.
    Last,
    Operand,
}

/// Where a call is made.
#[derive(Clone, Copy)]
pub(super) struct Site<'s> {
    /// The functions being unfolded, innermost first.
    pub unfolding: &'s Chain<FunId>,
    pub span: Span,
    pub address: &'s Address,
    pub position: Position,
}
