//! What the rungs share: the specialiser, and the bounds that are known of callees so far.

use hashbrown::HashSet;
use unravel_lang::program::{FunId, Program};

use super::graphs::TEST_BUDGET;
use super::strategies::SPLIT;
use crate::analysis::bounds::Inference;
use crate::analysis::call_graph::{CallGraph, callees};
use crate::analysis::calls::Known;
use crate::analysis::measures::rank_norms;
use crate::analysis::outcome::{Analysis, Group, Outcome, Residual};
use crate::analysis::plain::by_subterms;
use crate::analysis::specialise::{FunctionCopy, Lifted, Strategy, specialise};

/// How far down the call graph bounds are looked for.
const DEEPEST_CALLEE: usize = 12;

pub struct Ladder<'a> {
    pub analysis: &'a mut Analysis,
    pub(super) budget: u64,
    lifted: Lifted,
    /// The bounds found without norms, and with them.
    pub(super) known: [Known; 2],
    /// Those of the copies of local functions.
    pub(super) preconditions: Known,
    pub(super) no_norms: HashSet<FunId>,
    pub(super) ranked_norms: Vec<FunId>,
}

impl<'a> Ladder<'a> {
    pub fn new(analysis: &'a mut Analysis, budget: u64) -> Ladder<'a> {
        let ranked_norms = rank_norms(&analysis.program, &analysis.norms);
        Ladder {
            analysis,
            budget,
            lifted: Lifted::default(),
            known: Default::default(),
            preconditions: Known::new(),
            no_norms: HashSet::new(),
            ranked_norms,
        }
    }

    /// Specialises, and joins branches again if repeating them makes too much.
    pub(super) fn specialise(
        &mut self,
        functions: &[FunId],
        strategy: Strategy,
    ) -> Option<Vec<FunctionCopy>> {
        let Analysis { program, components, component_of, sealed, origins, .. } =
            &mut *self.analysis;
        let is_recursive = |id: FunId| {
            component_of
                .get(id.index())
                .is_none_or(|&at| !matches!(components[at].outcome, Outcome::NotRecursive))
        };
        let mut attempt = |strategy| {
            specialise(program, &mut self.lifted, functions, &is_recursive, sealed, strategy)
        };
        let joined = Strategy { splits: false, ..strategy };
        let copies =
            attempt(strategy).or_else(|| strategy.splits.then(|| attempt(joined)).flatten())?;
        origins.extend(copies.iter().map(|copy| (copy.id, copy.origin)));
        Some(copies)
    }

    pub(super) fn inference(&mut self, with_norms: bool) -> Inference<'_> {
        let Analysis { program, bounds, norms, .. } = &mut *self.analysis;
        let norms =
            if with_norms { (&*norms, &self.ranked_norms[..]) } else { (&self.no_norms, &[][..]) };
        Inference {
            program,
            table: bounds,
            known: &mut self.known[usize::from(with_norms)],
            preconditions: &mut self.preconditions,
            norms,
        }
    }

    /// Infers the bounds of the source's functions that `callers` call.
    pub(super) fn bound_callees(&mut self, callers: &[FunId], with_norms: bool, depth: usize) {
        for callee in callees(&self.analysis.program, callers.to_vec()).into_iter().flatten() {
            // A norm comes before all else in the core file, so its own bounds can name none.
            let with_norms = with_norms && !self.analysis.norms.contains(&callee);
            if let Some(index) =
                self.analysis.component_index(callee).filter(|_| depth < DEEPEST_CALLEE)
                && self.analysis.components[index].is_proved()
                && !self.known[usize::from(with_norms)].contains_key(&callee)
            {
                self.bound_component(index, with_norms, depth);
            }
        }
    }

    fn bound_component(&mut self, index: usize, with_norms: bool, depth: usize) {
        let functions = self.analysis.components[index].functions.clone();
        let is_sealed = functions.iter().any(|id| self.analysis.sealed.contains(id));
        if self.analysis.components[index].residual.is_none() && !is_sealed {
            self.analysis.components[index].residual = self.normal_form(&functions).map(Box::new);
        }
        let residual = self.analysis.components[index].residual.clone().filter(|_| !is_sealed);
        for group in residual.iter().flat_map(|residual| &residual.groups) {
            self.bound_callees(&group.functions, with_norms, depth + 1);
            self.inference(with_norms).infer(&group.functions);
        }
        let known = &mut self.known[usize::from(with_norms)];
        for (position, id) in functions.into_iter().enumerate() {
            let bounds =
                residual.as_ref().map(|residual| known[&residual.copies[position].id].clone());
            known.insert(id, bounds.unwrap_or_default());
        }
    }

    /// A component that subterm graphs prove, in the form that bounds are inferred on.
    fn normal_form(&mut self, functions: &[FunId]) -> Option<Residual> {
        let copies = self.specialise(functions, SPLIT)?;
        let group = |(functions, recursive): (Vec<FunId>, bool)| match recursive
            .then(|| by_subterms(&self.analysis.program, &functions, TEST_BUDGET))
        {
            None => Some(Group { functions, recursion: None }),
            Some(Outcome::Subterms(recursion)) => {
                Some(Group { functions, recursion: Some(*recursion) })
            }
            Some(_) => None,
        };
        let groups = copy_groups(&self.analysis.program, &copies)
            .into_iter()
            .map(group)
            .collect::<Option<_>>()?;
        Some(Residual { copies, groups })
    }
}

/// The components of the copies, callees first, and whether each is recursive.
pub fn copy_groups(program: &Program, copies: &[FunctionCopy]) -> Vec<(Vec<FunId>, bool)> {
    let graph = CallGraph::new(program, copies.iter().map(|copy| copy.id));
    graph.all().map(|(functions, recursive)| (functions.to_vec(), recursive)).collect()
}
