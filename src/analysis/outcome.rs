//! What the analysis finds: an outcome for each component, and the bounds that the proofs use.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, Function, FunctionKind, Program};
use unravel_lang::stack::discard;
use unravel_lang::text::Diagnostic;

use super::call_graph::Functions;
use super::calls::{Bound, BoundId, Recursion};
use super::hinted::Hinted;
use super::refusal::Refusal;
use super::specialise::FunctionCopy;

pub struct Analysis {
    /// The source's functions, and after them those that specialisation and the prover made.
    pub program: Program,
    /// Callees first.
    pub components: Vec<Component>,
    pub(super) source_count: u32,
    /// For each function, the index of its component, or [`NO_COMPONENT`] as for a copy.
    pub(super) component_of: Vec<usize>,
    /// What each copy that may have bounds is a copy of.
    pub(super) origins: HashMap<FunId, FunId>,
    /// Those that some proof rests on.
    pub bounds: HashMap<BoundId, Bound>,
    pub norms: HashSet<FunId>,
    /// The functions that have a precondition or mention one that has. Their calls stay calls, since
    /// each precondition is proved where the source has the call.
    pub sealed: HashSet<FunId>,
    pub hinted: Hinted,
}

const NO_COMPONENT: usize = usize::MAX;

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
    /// Proved on its measures, with a lemma for each arc.
    Lemmas(Box<Recursion>),
    Refused(Box<Refusal>),
    /// The size-change test ran out of budget.
    Limit,
    /// It had a proof, but for this reason the kernel has not accepted one.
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

    /// The call system that proves it, if that is on the source's own calls.
    pub fn recursion(&self) -> Option<&Recursion> {
        match &self.outcome {
            Outcome::Subterms(recursion) | Outcome::Lemmas(recursion) => Some(recursion),
            _ => None,
        }
    }

    /// Whether it is not proved on its own account, whatever it calls.
    pub fn has_failed(&self) -> bool {
        match self.outcome {
            Outcome::NotRecursive | Outcome::Subterms(_) | Outcome::Facts | Outcome::Lemmas(_) => {
                false
            }
            Outcome::Refused(_) | Outcome::Limit | Outcome::Unconfirmed(_) => true,
        }
    }
}

impl Analysis {
    /// Freeing a long program takes a good part of the time that checking it does.
    pub fn discard(self) {
        let large = self.program.functions.len() > 1024;
        discard(self, large);
    }

    /// A copy has none.
    pub fn component_index(&self, function: FunId) -> Option<usize> {
        self.component_of.get(function.index()).copied().filter(|&index| index != NO_COMPONENT)
    }

    pub fn component(&self, function: FunId) -> &Component {
        &self.components[self.component_of[function.index()]]
    }

    /// The functions that the user declared, in the order of the file.
    pub fn own_functions(&self) -> impl Iterator<Item = FunId> {
        let all = self.source_functions().skip(self.program.prelude_functions);
        all.filter(|&id| self.program[id].kind == FunctionKind::Declared)
    }

    /// Those, and then the user's lemmas.
    pub fn own_declarations(&self) -> impl Iterator<Item = FunId> {
        self.own_functions().chain(self.hinted.stated.iter().map(|it| it.function))
    }

    pub(super) fn source_functions(&self) -> impl Iterator<Item = FunId> + Clone + use<> {
        (0..self.source_count).map(FunId)
    }

    /// The function of the source that this is, or is a copy of.
    pub fn origin(&self, id: FunId) -> FunId {
        self.origins.get(&id).copied().unwrap_or(id)
    }

    /// The function with the steps of its proof written in, if it has any.
    pub fn annotated(&self, id: FunId) -> &Function {
        self.hinted.annotated.get(&id).unwrap_or(&self.program[id])
    }

    /// For functions that were made for a proof. All else that they need must have its component already.
    pub(super) fn add_component(&mut self, functions: &[FunId], outcome: Outcome) {
        for id in functions {
            self.component_of.resize(self.component_of.len().max(id.index() + 1), NO_COMPONENT);
            self.component_of[id.index()] = self.components.len();
        }
        self.hinted.order.push(self.components.len());
        let functions = Functions::from_slice(functions);
        self.components.push(Component { functions, outcome, blocked_by: None, residual: None });
    }

    /// Forgets the copies that were made only to find bounds, where no proof uses those.
    pub(super) fn drop_unused_residuals(&mut self) {
        let mut used = HashSet::new();
        for component in self.components.iter().filter(|it| matches!(it.outcome, Outcome::Facts)) {
            for recursion in component.proved_residual().recursions() {
                self.bounds_behind(recursion, &mut used);
            }
        }
        let bounded: HashSet<FunId> = used.into_iter().map(|id| id.function).collect();
        for component in
            self.components.iter_mut().filter(|it| !matches!(it.outcome, Outcome::Facts))
        {
            component
                .residual
                .take_if(|it| it.copies.iter().all(|copy| !bounded.contains(&copy.id)));
        }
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
        for id in self.source_functions().filter(|&id| self.program.is_local(id)) {
            inside.entry(self.program.outermost(id)).or_default().push(id);
        }
        let family = |&id: &FunId| [id].into_iter().chain(inside.remove(&id).into_iter().flatten());
        functions.iter().flat_map(family).collect()
    }

    /// The bounds that the graphs rest on, and those that their proofs use in turn, callees
    /// first. Those already `seen` are left out, and the rest are added to them.
    pub fn bounds_behind(
        &self,
        recursion: &Recursion,
        seen: &mut HashSet<BoundId>,
    ) -> Vec<BoundId> {
        let mut found = Vec::new();
        let mut pending = recursion.uses.clone();
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                found.push(id);
                pending.extend(&self.bounds[&id].uses);
            }
        }
        found.sort_unstable_by_key(|id| (self.component_index(self.origin(id.function)), *id));
        found
    }
}
