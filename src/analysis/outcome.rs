//! What the analysis finds: an outcome for each component, and the bounds that the proofs use.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, FunctionKind, Program};
use unravel_lang::stack::discard;
use unravel_lang::text::Diagnostic;

use super::call_graph::Functions;
use super::calls::{Bound, BoundId, Recursion};
use super::refusal::Refusal;
use super::specialise::FunctionCopy;

pub struct Analysis {
    /// The source's functions, and after them those that specialisation made.
    pub program: Program,
    /// Callees first.
    pub components: Vec<Component>,
    /// For each function of the source, the index of its component.
    pub(super) component_of: Vec<usize>,
    pub bounds: Vec<Bound>,
    pub norms: HashSet<FunId>,
}

pub struct Component {
    /// Sorted.
    pub functions: Functions,
    pub outcome: Outcome,
    /// A function outside that it calls, and that is not proved.
    pub blocked_by: Option<FunId>,
    /// Its specialised form, if its own proof or the bounds on its results need one.
    pub residual: Option<Box<Residual>>,
}

/// What is known of a component's own recursion.
pub enum Outcome {
    NotRecursive,
    Subterms(Box<Recursion>),
    /// Proved on the residual.
    Facts,
    Refused(Box<Refusal>),
    /// The size-change test ran out of budget.
    Limit,
    /// It had a proof on the residual, but for this reason the kernel has not accepted one.
    Unconfirmed(Diagnostic),
}

#[derive(Clone)]
pub struct Residual {
    /// The first stand for the component's functions themselves, in order.
    pub copies: Vec<FunctionCopy>,
    /// The components of the copies, callees first.
    pub groups: Vec<Group>,
}

#[derive(Clone)]
pub struct Group {
    pub functions: Vec<FunId>,
    /// A terminating call system, if the functions are recursive.
    pub recursion: Option<Recursion>,
}

impl Residual {
    pub fn recursions(&self) -> impl Iterator<Item = &Recursion> {
        self.groups.iter().flat_map(|group| &group.recursion)
    }
}

impl Component {
    pub fn is_proved(&self) -> bool {
        self.blocked_by.is_none() && !self.has_failed()
    }

    /// What the outcome [`Outcome::Facts`] is about.
    pub fn proved_residual(&self) -> &Residual {
        self.residual.as_deref().expect("a proof by linear facts is on a residual")
    }

    /// Whether it is not proved on its own account, whatever it calls.
    pub fn has_failed(&self) -> bool {
        match self.outcome {
            Outcome::NotRecursive | Outcome::Subterms(_) | Outcome::Facts => false,
            Outcome::Refused(_) | Outcome::Limit | Outcome::Unconfirmed(_) => true,
        }
    }
}

impl Analysis {
    /// Freeing a long program takes a good part of the time that checking it does.
    pub fn discard(self) {
        let large = self.components.len() > 4096;
        discard(self, large);
    }

    /// The index of the component of a function of the source.
    pub fn component_index(&self, function: FunId) -> Option<usize> {
        self.component_of.get(function.index()).copied()
    }

    pub fn component(&self, function: FunId) -> &Component {
        &self.components[self.component_of[function.index()]]
    }

    /// The functions that the user declared, in the order of the file.
    pub fn own_functions(&self) -> impl Iterator<Item = FunId> {
        let all =
            (self.program.prelude_functions as u32..self.component_of.len() as u32).map(FunId);
        all.filter(|&id| self.program[id].kind == FunctionKind::Declared)
    }

    /// Forgets the components whose functions have joined another.
    pub(super) fn drop_empty_components(&mut self) {
        self.components.retain(|component| !component.functions.is_empty());
        for (index, component) in self.components.iter().enumerate() {
            for id in &component.functions {
                self.component_of[id.index()] = index;
            }
        }
    }

    /// These functions, each followed by the local functions that are written in it.
    pub fn with_local_functions(&self, functions: &[FunId]) -> Vec<FunId> {
        let mut inside = HashMap::<_, Vec<FunId>>::new();
        for id in
            (0..self.component_of.len() as u32).map(FunId).filter(|&id| self.program.is_local(id))
        {
            inside.entry(self.program.outermost(id)).or_default().push(id);
        }
        let family = |&id: &FunId| [id].into_iter().chain(inside.remove(&id).into_iter().flatten());
        functions.iter().flat_map(family).collect()
    }

    /// For each component, whether `roots` reach it by way of components that are `passed`.
    pub fn reached(&self, roots: &[FunId], passed: impl Fn(&Component) -> bool) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.components.len()], roots.to_vec());
        while let Some(function) = pending.pop() {
            let Some(index) = self.component_index(function) else { continue };
            if passed(&self.components[index]) && !std::mem::replace(&mut reached[index], true) {
                for &id in &self.components[index].functions {
                    self.program[id].body.each_call(|call| pending.push(call.function));
                }
            }
        }
        reached
    }

    /// Takes back the proofs by linear facts that rest on `culprit`, or all of them if that is
    /// none or no call leads to it. Whatever calls those is then blocked.
    pub fn withdraw(&mut self, culprit: Option<FunId>, why: &Diagnostic) {
        let culprit = culprit.and_then(|function| self.component_index(function));
        let mut callees = vec![Vec::new(); self.components.len()];
        let mut affected = vec![false; self.components.len()];
        for (index, component) in self.components.iter().enumerate() {
            for &id in &component.functions {
                self.program[id].body.each_call(|call| callees[index].push(call.function));
            }
            callees[index].retain(|callee| self.component_of[callee.index()] != index);
            affected[index] = Some(index) == culprit
                || callees[index].iter().any(|callee| affected[self.component_of[callee.index()]]);
        }
        let by_facts = |it: &Component| matches!(it.outcome, Outcome::Facts) && it.is_proved();
        let any = self.components.iter().zip(&affected).any(|(it, &hit)| hit && by_facts(it));
        for index in 0..self.components.len() {
            let blocker =
                callees[index].iter().find(|&&callee| !self.component(callee).is_proved());
            let component = &mut self.components[index];
            component.blocked_by = blocker.copied();
            if by_facts(component) && (affected[index] || !any) {
                component.outcome = Outcome::Unconfirmed(why.clone());
            }
        }
    }

    /// The components in an order that they can be defined in. Norms go first, as any bound may name
    /// one, and they call only each other.
    pub fn definition_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.components.len()).collect();
        order.sort_by_key(|&index| !self.norms.contains(&self.components[index].functions[0]));
        order
    }

    /// The bounds that the graphs rest on, and those that their proofs use in turn, in increasing
    /// order. Those already `seen` are left out, and the rest are added to them.
    pub fn bounds_behind(
        &self,
        recursion: &Recursion,
        seen: &mut HashSet<BoundId>,
    ) -> Vec<BoundId> {
        let (mut found, mut pending) = (Vec::new(), recursion.uses.clone());
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                found.push(id);
                pending.extend(&self.bounds[id].uses);
            }
        }
        found.sort_unstable();
        found
    }
}
