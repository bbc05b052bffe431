//! Chooses what goes into the core program: the components that the roots reach, and only the
//! result bounds that some proof uses.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use unravel_lang::program::FunId;

use crate::analysis::{Analysis, Outcome};
use crate::calls::{Bound, BoundId, Term};

pub struct Selection<'a> {
    /// In order of definition, each with whether its specialised form is the one to use.
    pub components: Vec<(usize, bool)>,
    pub promises: HashMap<FunId, Vec<&'a Bound>>,
}

pub fn select<'a>(analysis: &'a Analysis, roots: &[FunId]) -> Selection<'a> {
    let mut needed = vec![false; analysis.components.len()];
    let need = |needed: &mut [bool], function| {
        analysis.component_index(function).into_iter().for_each(|index| needed[index] = true)
    };
    let need_norms = |needed: &mut [bool], term: &Term| {
        term.each_subject(&mut |_, norm| norm.into_iter().for_each(|norm| need(needed, norm)))
    };
    roots.iter().for_each(|&root| need(&mut needed, root));

    // Norms go first, as any contract may name one, and they call only each other.
    let mut order: Vec<usize> = (0..needed.len()).collect();
    order.sort_by_key(|&index| !analysis.norms.contains(&analysis.components[index].functions[0]));
    let (mut used, mut promises, mut components) =
        (BTreeSet::new(), HashMap::<_, Vec<BoundId>>::new(), Vec::new());
    for index in order.into_iter().rev() {
        if !needed[index] {
            continue;
        }
        let component = &analysis.components[index];
        let residual = component.residual.as_ref().filter(|residual| {
            matches!(component.outcome, Outcome::Facts)
                || residual.copies.iter().any(|copy| promises.contains_key(&copy.id))
        });
        components.push((index, residual.is_some()));
        let mut need_callees = |id: FunId| {
            analysis.program[id].body.each_call(|call| need(&mut needed, call.function))
        };
        let Some(residual) = residual else {
            component.functions.iter().copied().for_each(need_callees);
            continue;
        };
        residual.copies.iter().for_each(|copy| need_callees(copy.id));
        let recursions = || residual.groups.iter().flat_map(|group| &group.recursion);
        recursions()
            .flat_map(|recursion| recursion.measures.iter().flatten().flatten())
            .for_each(|measure| need_norms(&mut needed, measure));
        let mut pending: Vec<BoundId> =
            recursions().flat_map(|recursion| &recursion.uses).copied().collect();
        while let Some(id) = pending.pop() {
            let bound = &analysis.bounds[id];
            if used.insert(id) {
                promises.entry(bound.function).or_default().push(id);
                [&bound.left, &bound.right]
                    .into_iter()
                    .for_each(|side| need_norms(&mut needed, side));
                pending.extend(&bound.uses);
            }
        }
    }
    components.reverse();
    let in_order = |(function, mut ids): (FunId, Vec<BoundId>)| {
        ids.sort_unstable();
        (function, ids.into_iter().map(|id| &analysis.bounds[id]).collect())
    };
    Selection { components, promises: promises.into_iter().map(in_order).collect() }
}
