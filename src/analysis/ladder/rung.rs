//! One rung: proves each group of copies, with wider and wider measures.

use hashbrown::HashSet;
use unravel_lang::program::{ExprKind, FunId, Program};

use super::graphs::{Graphs, distances};
use super::state::{Ladder, copy_groups};
use super::stated;
use super::strategies::Rung;
use crate::analysis::calls::{Assumptions, Recursion, Term};
use crate::analysis::measures::{Reach, measures};
use crate::analysis::outcome::{Analysis, Group};
use crate::analysis::refusal::Breach;
use crate::analysis::sizes::Work;
use crate::analysis::specialise::FunctionCopy;

/// The work that the graphs of one rung may take.
const WORK_PER_RUNG: Work = 25_000_000;

/// Why a rung failed.
pub enum Failure {
    Cycle(Box<Recursion>),
    Breach(Breach),
}

impl<'a> Ladder<'a> {
    pub(super) fn prove(
        &mut self,
        copies: &[FunctionCopy],
        Rung { with_norms, with_preconditions, .. }: Rung,
    ) -> Result<Vec<Group>, Failure> {
        let components = copy_groups(&self.analysis.program, copies);
        if with_preconditions {
            let groups: Vec<_> =
                components.iter().map(|(functions, _)| functions.clone()).collect();
            // A copy from another component shares its definition in Rocq with the original.
            let analysis = &*self.analysis;
            let home = analysis.component_index(copies[0].origin);
            let is_own = |copy: &&FunctionCopy| {
                analysis.program.is_local(copy.origin)
                    && analysis.component_index(copy.origin) == home
            };
            let local: Vec<FunId> = copies.iter().filter(is_own).map(|copy| copy.id).collect();
            self.bound_callees(&groups.concat(), with_norms, 0);
            self.inference(with_norms).infer_preconditions(&groups, &local);
        }
        let mut work = WORK_PER_RUNG;
        let inspected = inspected_results(&self.analysis.program, copies);
        let mut groups = Vec::new();
        for (functions, recursive) in components {
            // A group's own bounds matter only if some call looks at one of its results.
            let wanted = functions.iter().any(|id| inspected.contains(id));
            if recursive || wanted {
                self.bound_callees(&functions, with_norms, 0);
            }
            if wanted {
                self.inference(with_norms).infer(&functions);
            }
            let recursion = recursive
                .then(|| self.prove_group(copies, &functions, with_norms, &mut work))
                .transpose()?;
            groups.push(Group { functions, recursion });
        }
        Ok(groups)
    }

    fn prove_group(
        &self,
        copies: &[FunctionCopy],
        functions: &[FunId],
        with_norms: bool,
        work: &mut Work,
    ) -> Result<Recursion, Failure> {
        let Analysis { program, bounds, norms, .. } = &*self.analysis;
        let members: Vec<&FunctionCopy> =
            copies.iter().filter(|copy| functions.binary_search(&copy.id).is_ok()).collect();
        let stated = |copy: &&FunctionCopy| {
            let written = copy.shapes.iter().all(|shape| shape.is_hole())
                && copy.shapes.len() == program[copy.origin].arity();
            let unusable =
                |span| Failure::Breach(Breach::NotLinear { function: copy.origin, span });
            if written {
                stated::terms(program, norms, &program[copy.origin]).map_err(unusable)
            } else {
                Ok(Vec::new())
            }
        };
        let stated: Vec<Vec<Term>> = members.iter().map(stated).collect::<Result<_, _>>()?;
        let (norms, ranked) =
            if with_norms { (norms, &self.ranked_norms[..]) } else { (&self.no_norms, &[][..]) };
        let assumptions = &Assumptions {
            table: bounds,
            known: &self.known[usize::from(with_norms)],
            preconditions: &self.preconditions,
            norms,
        };
        let mut attempt = |reach| {
            let tracked = members.iter().zip(&stated).map(|(copy, stated)| match &stated[..] {
                [] if reach == Reach::Parts => measures(program, copy, ranked, &[], reach),
                [] => measures(
                    program,
                    copy,
                    ranked,
                    &distances(program, functions, copy.id, assumptions),
                    reach,
                ),
                _ => stated.clone(),
            });
            let mut graphs = Graphs::new(program, functions, tracked.collect(), assumptions, work);
            for call in &mut graphs.calls {
                let parts = stated[call.source].len().min(stated[call.target].len());
                let unshown = |part| Breach::Unshown {
                    function: members[call.source].origin,
                    call: call.site.span,
                    part,
                };
                if parts > 0 {
                    stated::keep_lexicographic(&mut call.edges, parts)
                        .map_err(|part| Failure::Breach(unshown(part)))?;
                }
            }
            if !graphs.terminate() {
                return Err(Failure::Cycle(Box::new(graphs.recursion())));
            }
            graphs.trim();
            Ok(graphs.recursion())
        };
        attempt(Reach::Parts).or_else(|_| attempt(Reach::Sums)).or_else(|_| attempt(Reach::Guesses))
    }
}

/// The functions whose result some copy names, rather than only returns.
fn inspected_results(program: &Program, copies: &[FunctionCopy]) -> HashSet<FunId> {
    let mut found = HashSet::new();
    for copy in copies {
        program[copy.id].body.walk(&mut |expr| {
            if let ExprKind::Case(case) = &expr.kind {
                case.scrutinee.each_call(|call| _ = found.insert(call.function));
            }
        });
    }
    found
}
