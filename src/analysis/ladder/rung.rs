//! One rung: proves each group of copies, with wider and wider measures. It changes nothing in the
//! program, so the rungs of several components can be tried at once.

use indexmap::IndexSet;
use unravel_lang::program::{FunId, Program};

use super::arcs::distances;
use super::graphs::Graphs;
use super::stated;
use super::strategies::Rung;
use crate::analysis::bounds::{BoundTable, infer_preconditions};
use crate::analysis::calls::{Assumptions, BoundKind, Recursion, SizeTerm};
use crate::analysis::measures::{Breadth, measures};
use crate::analysis::outcome::{Analysis, Group};
use crate::analysis::refusal::Breach;
use crate::analysis::sizes::Work;
use crate::analysis::specialise::FunctionCopy;

/// The work that the graphs of one rung may take.
const WORK_PER_RUNG: Work = 25_000_000;

/// Why a rung failed.
pub enum Rejection {
    /// Nothing descends on some cycle of the group at this position.
    Cycle(usize),
    Breach(Breach),
}

/// A call system that terminates, if there is one; or else where a stated measure fails.
type Found = Result<Option<Recursion>, Breach>;

/// A strongly connected component of the copies.
pub struct CopyGroup {
    pub functions: Vec<FunId>,
    pub is_recursive: bool,
    /// The callees whose bounds could help to prove it.
    pub relevant: IndexSet<FunId>,
}

/// The copies of one component, for one rung.
pub struct Attempt {
    pub rung: Rung,
    pub copies: Vec<FunctionCopy>,
    /// Callees first.
    pub groups: Vec<CopyGroup>,
}

impl Attempt {
    pub fn prove(&self, analysis: &Analysis, table: &BoundTable) -> Result<Vec<Group>, Rejection> {
        if self.rung.with_preconditions {
            self.set_preconditions(analysis, table);
        }
        let mut work = WORK_PER_RUNG;
        let mut groups = Vec::new();
        for (position, group) in self.groups.iter().enumerate() {
            let mut recursion = None;
            if group.is_recursive {
                let found = self
                    .prove_group(analysis, table, group, &mut work)
                    .map_err(Rejection::Breach)?;
                recursion = Some(found.ok_or(Rejection::Cycle(position))?);
            }
            groups.push(Group { functions: group.functions.clone(), recursion });
        }
        Ok(groups)
    }

    fn has_copy(&self, id: FunId) -> bool {
        self.copies.binary_search_by_key(&id, |copy| copy.id).is_ok()
    }

    fn set_preconditions(&self, analysis: &Analysis, table: &BoundTable) {
        let program = &analysis.program;
        // A copy from another component shares its definition in Rocq with the original.
        let home = analysis.component_index(self.copies[0].origin);
        let is_own = |copy: &&FunctionCopy| {
            program.is_local(copy.origin) && analysis.component_index(copy.origin) == home
        };
        let local: Vec<FunId> = self.copies.iter().filter(is_own).map(|copy| copy.id).collect();

        let kind = self.rung.bound_kind();
        let norms = table.norms(kind);
        let results =
            |id| if self.has_copy(id) { Vec::new() } else { table.results(program, id, kind) };
        let outside = Assumptions { results: &results, preconditions: &[], norms: &norms.all };
        let groups: Vec<&[FunId]> = self.groups.iter().map(|it| &it.functions[..]).collect();
        let found = infer_preconditions(program, &groups, &local, &norms.ranked, outside);
        for group in groups {
            table.set_preconditions(group[0], &found);
        }
    }

    fn prove_group(
        &self,
        analysis: &Analysis,
        table: &BoundTable,
        group: &CopyGroup,
        work: &mut Work,
    ) -> Found {
        let search = MeasureSearch::new(self, analysis, table, group)?;
        // The bounds of the copies themselves are the dearest to find, and make the longest proofs. Often
        // they are not needed: a result may only be tested, as by `&&`.
        if group.relevant.iter().any(|&id| self.has_copy(id)) {
            let mut spare = *work;
            if let Ok(Some(recursion)) = search.widening(&|id| !self.has_copy(id), &mut spare) {
                *work = spare;
                return Ok(Some(recursion));
            }
        }
        search.widening(&|_| true, work)
    }

    /// The graphs of a group on all its measures, to show why it failed.
    pub fn all_graphs(
        &self,
        analysis: &Analysis,
        table: &BoundTable,
        group: usize,
    ) -> Option<Recursion> {
        let search = MeasureSearch::new(self, analysis, table, &self.groups[group]).ok()?;
        search.assuming(&|_| true, |assumptions| {
            let mut work = WORK_PER_RUNG;
            let measures = search.measures(Breadth::Guesses, &search.distances(assumptions));
            let mut graphs = search.graphs(measures, assumptions, &mut work).ok()?;
            graphs.track_all();
            Some(graphs.into_recursion())
        })
    }
}

/// The parts of the measure that the user stated, if the copy is the function as it is written.
fn stated_measure(analysis: &Analysis, copy: &FunctionCopy) -> Result<Vec<SizeTerm>, Breach> {
    let function = &analysis.program[copy.origin];
    if copy.shapes.len() != function.arity() || !copy.shapes.iter().all(|shape| shape.is_hole()) {
        return Ok(Vec::new());
    }
    stated::terms(&analysis.program, &analysis.norms, function)
        .map_err(|span| Breach::NotLinear { function: copy.origin, span })
}

struct MeasureSearch<'s> {
    program: &'s Program,
    table: &'s BoundTable,
    kind: BoundKind,
    group: &'s CopyGroup,
    members: Vec<&'s FunctionCopy>,
    /// For each member.
    stated: Vec<Vec<SizeTerm>>,
}

impl<'s> MeasureSearch<'s> {
    fn new(
        attempt: &'s Attempt,
        analysis: &'s Analysis,
        table: &'s BoundTable,
        group: &'s CopyGroup,
    ) -> Result<MeasureSearch<'s>, Breach> {
        let is_member = |copy: &&FunctionCopy| group.functions.binary_search(&copy.id).is_ok();
        let members: Vec<&FunctionCopy> = attempt.copies.iter().filter(is_member).collect();
        let stated =
            members.iter().map(|copy| stated_measure(analysis, copy)).collect::<Result<_, _>>()?;
        Ok(MeasureSearch {
            program: &analysis.program,
            table,
            kind: attempt.rung.bound_kind(),
            group,
            members,
            stated,
        })
    }

    /// Lends `work` the bounds of the relevant callees that are `allowed`.
    fn assuming<T>(
        &self,
        allowed: &dyn Fn(FunId) -> bool,
        work: impl FnOnce(Assumptions) -> T,
    ) -> T {
        let results = |id| {
            if self.group.relevant.contains(&id) && allowed(id) {
                self.table.results(self.program, id, self.kind)
            } else {
                Vec::new()
            }
        };
        work(Assumptions {
            results: &results,
            preconditions: self.table.preconditions(self.group.functions[0]),
            norms: &self.table.norms(self.kind).all,
        })
    }

    /// Tries wider and wider measures, with the bounds of the callees that are `allowed`.
    fn widening(&self, allowed: &dyn Fn(FunId) -> bool, work: &mut Work) -> Found {
        self.assuming(allowed, |assumptions| {
            let mut tried = Vec::new();
            let mut distances = Vec::new();
            for breadth in [Breadth::Parts, Breadth::Sums, Breadth::Guesses] {
                if breadth == Breadth::Sums {
                    distances = self.distances(assumptions);
                }
                let measures = self.measures(breadth, &distances);
                if measures != tried {
                    let mut graphs = self.graphs(measures.clone(), assumptions, work)?;
                    if graphs.choose() {
                        return Ok(Some(graphs.into_recursion()));
                    }
                    tried = measures;
                }
            }
            Ok(None)
        })
    }

    /// For each member.
    fn distances(&self, assumptions: Assumptions) -> Vec<Vec<SizeTerm>> {
        let own = |copy: &&FunctionCopy| {
            distances(self.program, &self.group.functions, copy.id, assumptions)
        };
        self.members.iter().map(own).collect()
    }

    fn measures(&self, breadth: Breadth, distances: &[Vec<SizeTerm>]) -> Vec<Vec<SizeTerm>> {
        let norms = &self.table.norms(self.kind).ranked;
        let mut all = self.stated.clone();
        for (at, own) in all.iter_mut().enumerate().filter(|(_, own)| own.is_empty()) {
            let distances = distances.get(at).map_or(&[][..], Vec::as_slice);
            *own = measures(self.program, self.members[at], norms, distances, breadth);
        }
        all
    }

    /// Between two stated measures, a call keeps only the arcs of their order.
    fn graphs<'g>(
        &'g self,
        measures: Vec<Vec<SizeTerm>>,
        assumptions: Assumptions,
        work: &'g mut Work,
    ) -> Result<Graphs<'g>, Breach> {
        let mut graphs =
            Graphs::new(self.program, &self.group.functions, measures, assumptions, work);
        for index in 0..graphs.calls.len() {
            let call = &graphs.calls[index];
            let parts = self.stated[call.source].len().min(self.stated[call.target].len());
            let function = self.members[call.source].origin;
            let call = call.site.span;
            if parts > 0 {
                graphs.keep_lexicographic(index, parts).map_err(|part| Breach::Unshown {
                    function,
                    call,
                    part,
                })?;
            }
        }
        Ok(graphs)
    }
}
