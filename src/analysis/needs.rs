//! What rests on what: the order of definition, and what falls with a proof that is taken back.

use hashbrown::HashSet;
use unravel_lang::program::FunId;
use unravel_lang::text::Diagnostic;

use super::calls::SizeTerm;
use super::outcome::{Analysis, Component, Outcome};

impl Analysis {
    /// Calls `visit` on each function that the core definition of this one mentions.
    pub(super) fn each_mention(&self, id: FunId, visit: &mut impl FnMut(FunId)) {
        self.annotated(id).body.each_call(|call| visit(call.function));
        let kept = self.hinted.kept.get(&id).into_iter().flatten();
        for it in self.hinted.required.get(&id).into_iter().chain(kept) {
            visit(it.function);
        }
    }

    /// The functions of its general measures.
    pub fn measures_of<'c>(
        &self,
        component: &'c Component,
    ) -> impl Iterator<Item = FunId> + use<'c> {
        let on_copies = component.residual.iter().flat_map(|it| it.recursions());
        let measures =
            component.recursion().into_iter().chain(on_copies).flat_map(|it| &it.measures);
        measures.flatten().flatten().filter_map(SizeTerm::function)
    }

    fn needs(&self, component: &Component) -> Vec<FunId> {
        let mut found: Vec<FunId> = self.measures_of(component).collect();
        let copies = component.residual.iter().flat_map(|it| &it.copies).map(|copy| copy.id);
        let annotated = copies.filter(|id| self.hinted.annotated.contains_key(id));
        for id in component.functions.iter().copied().chain(annotated) {
            self.each_mention(id, &mut |callee| found.push(callee));
            found.extend(self.hinted.lemma_of(id).into_iter().flat_map(|it| it.functions()));
        }
        found
    }

    /// For each component, whether `roots` reach it by way of components that are `passed`.
    pub fn reached(&self, roots: &[FunId], passed: impl Fn(&Component) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.components.len()];
        let mut pending = roots.to_vec();
        while let Some(function) = pending.pop() {
            let Some(index) = self.component_index(function) else { continue };
            if passed(&self.components[index]) && !std::mem::replace(&mut reached[index], true) {
                pending.extend(self.needs(&self.components[index]));
            }
        }
        reached
    }

    /// The roots, with the functions that prove a lemma in its place.
    pub fn with_proofs(&self, roots: &[FunId]) -> Vec<FunId> {
        let replaced =
            |&id: &FunId| self.hinted.stated(id).map_or(vec![id], |it| self.hinted.proofs(it));
        roots.iter().flat_map(replaced).collect()
    }

    /// The roots with all that has a recursion to show for them: their local functions, their proofs,
    /// and the cyclic proofs behind those.
    pub fn with_parts(&self, roots: &[FunId]) -> Vec<FunId> {
        let mut all = self.with_proofs(&self.with_local_functions(roots));
        let is_proof = |it: &Component| {
            self.hinted.lemma_of(it.functions[0]).is_some()
                && !self.hinted.about_copies.contains(&it.functions[0])
        };
        let behind = self.components.iter().zip(self.reached(&all, is_proof));
        let cyclic = behind.filter(|(it, is_reached)| *is_reached && it.recursion().is_some());
        let more: Vec<FunId> =
            cyclic.map(|(it, _)| it.functions[0]).filter(|id| !all.contains(id)).collect();
        all.extend(more);
        all
    }

    /// The functions that the proof of some lemma in use mentions.
    pub fn unfolded_functions(&self) -> HashSet<FunId> {
        let used =
            self.hinted.lemmas.iter().filter(|it| self.component_index(it.function).is_some());
        used.flat_map(|lemma| lemma.functions()).collect()
    }

    /// Whether a function terminates, or a lemma holds.
    pub fn is_proved(&self, id: FunId) -> bool {
        self.hinted.stated(id).is_none_or(|it| it.holds())
            && self.with_proofs(&[id]).into_iter().all(|id| self.component(id).is_proved())
    }

    /// Whether it is proved by more than subterm graphs, which only counts once the kernel agrees.
    pub fn awaits_kernel(&self, component: &Component) -> bool {
        let is_hinted =
            |&id: &FunId| self.sealed.contains(&id) || self.hinted.lemma_of(id).is_some();
        component.is_proved()
            && (matches!(component.outcome, Outcome::Facts | Outcome::Lemmas(_))
                || component.functions.iter().any(is_hinted))
    }

    /// Takes back those proofs that rest on `culprit`, or all of them if that is none or nothing
    /// leads to it. Whatever needs those is then blocked.
    pub fn withdraw(&mut self, culprit: Option<FunId>, why: &Diagnostic) {
        let culprit = culprit.and_then(|function| self.component_index(function));
        let order = self.definition_order();
        let mut needed = vec![Vec::new(); order.len()];
        let mut affected = vec![false; order.len()];
        for &index in &order {
            needed[index] = self.needs(&self.components[index]);
            needed[index].retain(|&id| self.component_index(id).is_some_and(|at| at != index));
            affected[index] = Some(index) == culprit
                || needed[index].iter().any(|id| affected[self.component_of[id.index()]]);
        }
        let any =
            self.components.iter().zip(&affected).any(|(it, &hit)| hit && self.awaits_kernel(it));
        for index in order {
            let blocker = needed[index].iter().copied().find(|&id| !self.component(id).is_proved());
            let component = &mut self.components[index];
            component.blocked_by = component.blocked_by.or(blocker);
            if self.awaits_kernel(&self.components[index]) && (affected[index] || !any) {
                self.components[index].outcome = Outcome::Unconfirmed(why.clone());
            }
        }
    }

    /// The components in an order that they can be defined in. Norms go first, as any bound may name
    /// one, and they call only each other.
    pub fn definition_order(&self) -> Vec<usize> {
        let mut ranks = vec![usize::MAX; self.components.len()];
        for (rank, &index) in self.hinted.order.iter().enumerate() {
            ranks[index] = rank;
        }
        let mut order: Vec<usize> = (0..self.components.len()).collect();
        order.sort_by_key(|&at| {
            (!self.norms.contains(&self.components[at].functions[0]), ranks[at])
        });
        order
    }
}
