//! Chooses what a compiled program needs: the components that the roots reach, and only the result
//! bounds that some proof uses.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::FunId;

use super::calls::{Bound, BoundId, SizeTerm};
use super::outcome::{Analysis, Outcome};

pub struct Selection<'a> {
    /// In order of definition, each with whether its specialised form is the one to use.
    pub components: Vec<(usize, bool)>,
    pub promises: HashMap<FunId, Vec<&'a Bound>>,
    pub preconditions: HashMap<FunId, Vec<&'a Bound>>,
}

pub fn select<'a>(analysis: &'a Analysis, roots: &[FunId]) -> Selection<'a> {
    let mut needed = vec![false; analysis.components.len()];
    let need = |needed: &mut [bool], function| {
        if let Some(index) = analysis.component_index(function) {
            needed[index] = true;
        }
    };
    let need_norms = |needed: &mut [bool], term: &SizeTerm| {
        term.each_subject(&mut |_, norm| {
            if let Some(norm) = norm {
                need(needed, norm);
            }
        })
    };
    for &root in roots {
        need(&mut needed, root);
    }
    let mut used = HashSet::new();
    let mut promises = HashMap::<_, Vec<BoundId>>::new();
    let mut components = Vec::new();
    for index in analysis.definition_order().into_iter().rev() {
        if !needed[index] {
            continue;
        }
        let component = &analysis.components[index];
        let residual = component.residual.as_ref().filter(|residual| {
            matches!(component.outcome, Outcome::Facts)
                || analysis.hinted.unfolded_as_copies.contains(&component.functions[0])
                || residual.copies.iter().any(|copy| promises.contains_key(&copy.id))
        });
        components.push((index, residual.is_some()));
        for measure in analysis.measures_of(component) {
            need(&mut needed, measure);
        }
        let mut need_callees =
            |id| analysis.each_mention(id, &mut |callee| need(&mut needed, callee));
        let Some(residual) = residual else {
            for &id in &component.functions {
                need_callees(id);
            }
            continue;
        };
        for copy in &residual.copies {
            need_callees(copy.id);
        }
        for recursion in residual.recursions() {
            let measures = recursion.measures.iter().flatten().flatten();
            for measure in measures {
                need_norms(&mut needed, measure);
            }
            for id in analysis.bounds_behind(recursion, &mut used) {
                let Bound { left, right, .. } = &analysis.bounds[&id];
                promises.entry(id.function).or_default().push(id);
                for side in [left, right] {
                    need_norms(&mut needed, side);
                }
            }
        }
    }
    components.reverse();
    let mut selection =
        Selection { components, promises: HashMap::new(), preconditions: HashMap::new() };
    let mut ids: Vec<BoundId> = promises.into_values().flatten().collect();
    ids.sort_unstable();
    for bound in ids.into_iter().map(|id| &analysis.bounds[&id]) {
        let table = if bound.id.is_precondition() {
            &mut selection.preconditions
        } else {
            &mut selection.promises
        };
        table.entry(bound.id.function).or_default().push(bound);
    }
    selection
}
