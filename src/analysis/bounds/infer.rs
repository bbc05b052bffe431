//! Infers bounds on the results of a group of functions: assumes all the candidates for the
//! recursive calls, drops those that some result does not keep, and repeats until none is dropped
//! (the Houdini algorithm of Flanagan and Leino, 2001).

use hashbrown::HashSet;
use unravel_lang::matching::Head;
use unravel_lang::program::{Expr, FunId, Program};

use super::candidates::candidates;
use crate::analysis::calls::*;
use crate::analysis::sizes::Work;

/// The work that the bounds of one group may take. Past it, the group has none.
pub(super) const WORK: Work = 30_000_000;
/// A larger group gets no bounds.
const MOST_FUNCTIONS: usize = 24;
/// Nor does a function with a longer path, since the facts on it are gathered anew at each result.
const LONGEST_PATH: usize = 4_000;

fn depth(expr: &Expr) -> usize {
    let mut deepest = 0;
    expr.each_child(|child| deepest = deepest.max(depth(child)));
    1 + deepest
}

pub struct Inference<'a> {
    pub program: &'a Program,
    pub table: &'a mut Vec<Bound>,
    pub known: &'a mut Known,
    pub preconditions: &'a mut Known,
    /// The norms whose calls count as such, and those that candidates may use.
    pub norms: (&'a HashSet<FunId>, &'a [FunId]),
}

impl Inference<'_> {
    pub fn infer(&mut self, group: &[FunId]) {
        if self.known.contains_key(&group[0]) {
            return;
        }
        let (first, mut work) = (self.table.len(), WORK);
        for &id in group {
            let start = self.table.len();
            if group.len() <= MOST_FUNCTIONS && depth(&self.program[id].body) <= LONGEST_PATH {
                self.table.extend(candidates(self.program, id, self.norms.1));
            }
            self.known.insert(id, (start..self.table.len()).collect());
        }
        // The results that rest on no recursive call weed out most candidates, and cheaply.
        self.round(group, &mut HashSet::new(), Some(first), &mut work);
        let mut proved = HashSet::new();
        while self.round(group, &mut proved, None, &mut work) {}
        for &id in group {
            self.drop_implied(id, &mut work);
        }
        while self.round(group, &mut proved, None, &mut work) {}
        self.compact(group, first);
    }

    /// Drops the candidates that some result does not keep, and says whether there were any. One that
    /// is `proved` is looked at again only if its proof used one that has been dropped.
    fn round(
        &mut self,
        group: &[FunId],
        proved: &mut HashSet<BoundId>,
        skip_from: Option<BoundId>,
        work: &mut Work,
    ) -> bool {
        let mut has_dropped = false;
        for &id in group {
            let is_alive = |bound: &BoundId| {
                let function = self.table[*bound].function;
                !group.contains(&function)
                    || self.table[*bound].is_precondition
                    || self.known[&function].binary_search(bound).is_ok()
            };
            let is_settled = |bound: &BoundId| {
                proved.contains(bound) && self.table[*bound].uses.iter().all(is_alive)
            };
            let (mut alive, open): (Vec<BoundId>, Vec<BoundId>) =
                self.known[&id].iter().copied().partition(is_settled);
            if open.is_empty() {
                continue;
            }
            let kept = self.kept_by_results(id, &open, skip_from, work);
            has_dropped |= kept.len() < open.len();
            for (bound, mut uses) in kept {
                uses.sort_unstable();
                uses.dedup();
                self.table[bound].uses = uses;
                proved.insert(bound);
                alive.push(bound);
            }
            alive.sort_unstable();
            self.known.insert(id, alive);
        }
        has_dropped
    }

    /// Those of the bounds that each result keeps, with the bounds that show it. Results that rest on a
    /// bound from `skip_from` on are passed over.
    fn kept_by_results(
        &self,
        id: FunId,
        bounds: &[BoundId],
        skip_from: Option<BoundId>,
        work: &mut Work,
    ) -> Vec<(BoundId, Vec<BoundId>)> {
        let mut kept: Vec<(BoundId, Vec<BoundId>)> =
            bounds.iter().map(|&bound| (bound, Vec::new())).collect();
        let assumptions = Assumptions {
            table: self.table,
            known: self.known,
            preconditions: self.preconditions,
            norms: self.norms.0,
        };
        walk(self.program, id, Some(&assumptions), |values, params, event| {
            let Event::Result(result) = event else { return };
            for head in heads(self.table, kept.iter().map(|(bound, _)| *bound)) {
                let mark = values.mark();
                let fields =
                    head.map_or(Some(Default::default()), |head| values.suppose(result, head));
                let is_skipped =
                    skip_from.is_some_and(|first| values.assumes(|bound| bound >= first));
                if let Some(fields) = fields.filter(|_| !is_skipped) {
                    let subjects = Subjects { params, result, fields: &fields };
                    let mut facts = PathCondition::new(values);
                    kept.retain_mut(|(bound, uses)| {
                        let bound = &self.table[*bound];
                        if bound.head.as_ref() != head {
                            return true;
                        }
                        let proof = shows(&mut facts, values, bound, subjects, work);
                        proof.map(|more| uses.extend(more)).is_some()
                    });
                }
                values.forget(mark);
            }
        });
        kept
    }

    /// Drops each bound that follows from the others, the most involved first.
    fn drop_implied(&mut self, id: FunId, work: &mut Work) {
        for at in (0..self.known[&id].len()).rev() {
            let mut others = self.known[&id].clone();
            let bound = &self.table[others.remove(at)];
            let others = Known::from([(id, others)]);
            let mut values = Values::new(self.program);
            let params: Vec<ValueId> =
                (0..self.program[id].arity()).map(|_| values.unknown()).collect();
            let result = values.result_of(
                id,
                &params,
                &Assumptions {
                    table: self.table,
                    known: &others,
                    preconditions: self.preconditions,
                    norms: self.norms.0,
                },
            );
            let fields = bound
                .head
                .as_ref()
                .and_then(|head| values.suppose(result, head))
                .unwrap_or_default();
            let subjects = Subjects { params: &params, result, fields: &fields };
            if shows(&mut PathCondition::new(&mut values), &mut values, bound, subjects, work)
                .is_some()
            {
                self.known.extend(others);
            }
        }
    }

    /// Takes the dropped candidates, which all stand from `first` on, out of the table.
    fn compact(&mut self, group: &[FunId], first: BoundId) {
        let kept: Vec<BoundId> = group.iter().flat_map(|id| &self.known[id]).copied().collect();
        let renumber = |bound: &mut BoundId| {
            *bound = kept.binary_search(bound).map_or(*bound, |at| first + at)
        };
        let mut bounds: Vec<Bound> = kept.iter().map(|&bound| self.table[bound].clone()).collect();
        bounds.iter_mut().flat_map(|bound| &mut bound.uses).for_each(renumber);
        for id in group.iter() {
            self.known.entry(*id).or_default().iter_mut().for_each(renumber);
        }
        self.table.splice(first.., bounds);
    }
}

fn heads(table: &[Bound], bounds: impl Iterator<Item = BoundId>) -> Vec<Option<&Head>> {
    let mut heads: Vec<_> = bounds.map(|bound| table[bound].head.as_ref()).collect();
    heads.dedup();
    heads
}

pub(super) fn shows(
    condition: &mut PathCondition,
    values: &mut Values,
    bound: &Bound,
    subjects: Subjects,
    work: &mut Work,
) -> Option<Vec<BoundId>> {
    let claim =
        (values.term(&bound.left, subjects), bound.relation, values.term(&bound.right, subjects));
    condition.shows(values, claim, work)
}
