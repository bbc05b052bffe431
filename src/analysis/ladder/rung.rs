//! One rung: proves each group of copies, with wider and wider measures. It changes nothing in the
//! program, so the rungs of several components can be tried at once.

use indexmap::IndexSet;
use unravel_lang::program::FunId;

use super::graphs::{Graphs, distances};
use super::stated;
use super::strategies::Rung;
use crate::analysis::bounds::{BoundTable, infer_preconditions};
use crate::analysis::calls::{Assumptions, Recursion, Term};
use crate::analysis::measures::{Reach, measures};
use crate::analysis::outcome::{Analysis, Group};
use crate::analysis::refusal::Breach;
use crate::analysis::sizes::Work;
use crate::analysis::specialise::FunctionCopy;

/// The work that the graphs of one rung may take.
const WORK_PER_RUNG: Work = 25_000_000;

/// Why a rung failed.
pub enum Rejection {
    Cycle(Box<Recursion>),
    Breach(Breach),
}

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
        for group in &self.groups {
            let mut recursion = None;
            if group.is_recursive {
                recursion = Some(self.prove_group(analysis, table, group, &mut work)?);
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
    ) -> Result<Recursion, Rejection> {
        let program = &analysis.program;
        let kind = self.rung.bound_kind();
        let norms = table.norms(kind);
        let members: Vec<&FunctionCopy> =
            self.copies.iter().filter(|it| group.functions.binary_search(&it.id).is_ok()).collect();
        let stated = members.iter().map(|copy| stated_measure(analysis, copy));
        let stated = stated.collect::<Result<_, _>>().map_err(Rejection::Breach)?;
        let search = MeasureSearch {
            analysis,
            functions: &group.functions,
            members,
            stated,
            norms: &norms.ranked,
        };

        let all = |id| {
            if group.relevant.contains(&id) { table.results(program, id, kind) } else { Vec::new() }
        };
        let assumptions = Assumptions {
            results: &all,
            preconditions: table.preconditions(group.functions[0]),
            norms: &norms.all,
        };
        // The bounds of the copies themselves are the dearest, and often a result is only tested, as by `&&`.
        if group.relevant.iter().any(|&id| self.has_copy(id)) {
            let of_others = |id| if self.has_copy(id) { Vec::new() } else { all(id) };
            let without = Assumptions {
                results: &of_others,
                preconditions: assumptions.preconditions,
                norms: &norms.all,
            };
            let mut spare = *work;
            if let Ok(recursion) = search.up_to(Reach::Sums, without, &mut spare) {
                *work = spare;
                return Ok(recursion);
            }
        }
        search.up_to(Reach::Guesses, assumptions, work)
    }
}

/// The parts of the measure that the user stated, if the copy is the function as it is written.
fn stated_measure(analysis: &Analysis, copy: &FunctionCopy) -> Result<Vec<Term>, Breach> {
    let function = &analysis.program[copy.origin];
    if copy.shapes.len() != function.arity() || !copy.shapes.iter().all(|shape| shape.is_hole()) {
        return Ok(Vec::new());
    }
    stated::terms(&analysis.program, &analysis.norms, function)
        .map_err(|span| Breach::NotLinear { function: copy.origin, span })
}

struct MeasureSearch<'s> {
    analysis: &'s Analysis,
    functions: &'s [FunId],
    members: Vec<&'s FunctionCopy>,
    /// For each member.
    stated: Vec<Vec<Term>>,
    norms: &'s [FunId],
}

impl MeasureSearch<'_> {
    fn up_to(
        &self,
        widest: Reach,
        assumptions: Assumptions,
        work: &mut Work,
    ) -> Result<Recursion, Rejection> {
        let mut tried = self.measures(Reach::Parts, assumptions);
        let mut outcome = self.prove_on(tried.clone(), assumptions, work);
        for reach in [Reach::Sums, Reach::Guesses] {
            if outcome.is_ok() || reach > widest {
                break;
            }
            let wider = self.measures(reach, assumptions);
            if wider != tried {
                outcome = self.prove_on(wider.clone(), assumptions, work);
                tried = wider;
            }
        }
        outcome
    }

    fn measures(&self, reach: Reach, assumptions: Assumptions) -> Vec<Vec<Term>> {
        let program = &self.analysis.program;
        let mut all = self.stated.clone();
        for (own, copy) in all.iter_mut().zip(&self.members).filter(|(own, _)| own.is_empty()) {
            let distances = match reach {
                Reach::Parts => Vec::new(),
                _ => distances(program, self.functions, copy.id, assumptions),
            };
            *own = measures(program, copy, self.norms, &distances, reach);
        }
        all
    }

    fn prove_on(
        &self,
        measures: Vec<Vec<Term>>,
        assumptions: Assumptions,
        work: &mut Work,
    ) -> Result<Recursion, Rejection> {
        let mut graphs =
            Graphs::new(&self.analysis.program, self.functions, measures, assumptions, work);
        for call in &mut graphs.calls {
            let parts = self.stated[call.source].len().min(self.stated[call.target].len());
            if parts > 0
                && let Err(part) = stated::keep_lexicographic(&mut call.edges, parts)
            {
                let function = self.members[call.source].origin;
                return Err(Rejection::Breach(Breach::Unshown {
                    function,
                    call: call.site.span,
                    part,
                }));
            }
        }
        if !graphs.terminate() {
            return Err(Rejection::Cycle(Box::new(graphs.recursion())));
        }
        graphs.trim();
        Ok(graphs.recursion())
    }
}
