//! What the rungs share: the specialiser, and the bounds that are known of callees so far.

use hashbrown::HashSet;
use unravel_lang::program::{ExprKind, FunId, Program};

use super::graphs::TEST_BUDGET;
use super::strategies::SPLIT;
use crate::analysis::bounds::BoundTable;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::outcome::{Analysis, Group, Outcome, Residual};
use crate::analysis::plain::by_subterms;
use crate::analysis::specialise::{FunctionCopy, Lifted, Strategy, specialise};

/// How far down the call graph bounds are looked for.
const DEEPEST_CALLEE: usize = 12;

pub struct Ladder<'a> {
    pub analysis: &'a mut Analysis,
    pub(super) budget: u64,
    lifted: Lifted,
    pub(super) table: BoundTable,
    /// The functions and copies whose callees are all in the table.
    prepared: HashSet<FunId>,
}

impl<'a> Ladder<'a> {
    pub fn new(analysis: &'a mut Analysis, budget: u64) -> Ladder<'a> {
        let table = BoundTable::new(&analysis.program, &analysis.norms);
        Ladder { analysis, budget, lifted: Lifted::default(), table, prepared: HashSet::new() }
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

    /// Frees copies that proved nothing. Only their numbers stay taken.
    pub(super) fn discard(&mut self, copies: &[FunctionCopy]) {
        for copy in copies {
            self.table.remove(copy.id);
            let function = &mut self.analysis.program.functions[copy.id.index()];
            function.body.kind = ExprKind::Tuple(Vec::new());
            function.locals = Vec::new();
            function.params = Vec::new();
        }
    }

    /// Puts in the table all that the bounds of a function or a copy can rest on. None is inferred yet.
    pub(super) fn prepare_bounds(&mut self, id: FunId, depth: usize) {
        let Some(index) = self.analysis.component_index(id) else {
            if self.prepared.insert(id) {
                let mut callees = Vec::new();
                self.analysis.program[id].body.each_call(|call| callees.push(call.function));
                for callee in callees {
                    self.prepare_bounds(callee, depth);
                }
            }
            return;
        };
        let component = &self.analysis.components[index];
        let functions = component.functions.clone();
        let is_sealed = functions.iter().any(|id| self.analysis.sealed.contains(id));
        if depth >= DEEPEST_CALLEE
            || is_sealed
            || !component.is_proved()
            || !self.prepared.insert(functions[0])
        {
            return;
        }
        if component.residual.is_none() {
            self.analysis.components[index].residual = self.normal_form(&functions).map(Box::new);
        }
        let copies = self.analysis.components[index].residual.iter().flat_map(|it| &it.copies);
        let copies: Vec<FunId> = copies.map(|copy| copy.id).collect();
        for (function, copy) in functions.into_iter().zip(copies) {
            self.table.set_copy(function, copy);
            self.prepare_bounds(copy, depth + 1);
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
        let groups: Vec<Group> = copy_groups(&self.analysis.program, &copies)
            .into_iter()
            .map(group)
            .collect::<Option<_>>()?;
        for group in &groups {
            self.table.add_group(&group.functions);
        }
        Some(Residual { copies, groups })
    }
}

/// The components of the copies, callees first, and whether each is recursive.
pub fn copy_groups(program: &Program, copies: &[FunctionCopy]) -> Vec<(Vec<FunId>, bool)> {
    let graph = CallGraph::new(program, copies.iter().map(|copy| copy.id));
    graph.all().map(|(functions, recursive)| (functions.to_vec(), recursive)).collect()
}
