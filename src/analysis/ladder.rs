//! Proves what subterm graphs cannot, by trying stronger and stronger specialisations, each with
//! linear facts and wider and wider measures. Every rung has a fixed budget.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashSet;
use smallvec::SmallVec;
use unravel_lang::program::{ExprKind, FunId, Program};

use super::bounds::Inference;
use super::graphs::{Graphs, TEST_BUDGET, distances};
use super::measures::{Reach, measures, norms_of, rank_norms};
use super::refusal::{BadCall, Breach, bad_cycles};
use super::{Analysis, Group, Outcome, Residual, by_subterms, callees, stated};
use crate::calls::{Assumptions, Known, Recursion, Subject, Term};
use crate::components::Components;
use crate::sizes::Work;
use crate::specialise::{Copy, Lifted, Strategy, specialise};

/// The work that the graphs of one rung may take.
const WORK_PER_RUNG: Work = 25_000_000;
/// A component with more nodes than this gets subterm graphs alone.
const MOST_NODES: usize = 40_000;
/// How far down the call graph bounds are looked for.
const DEEPEST_CALLEE: usize = 12;

const PLAIN: Strategy = Strategy::NORMAL_FORM;
const SPLIT: Strategy = Strategy { splits: true, ..PLAIN };
const COPIED: Strategy = Strategy { depth: 1, ..PLAIN };
const UNFOLDED: Strategy = Strategy { unfolds: true, splits: true, ..COPIED };

/// Each strategy, and whether norms are used with it. The output gets less like the source.
const LADDER: [(Strategy, bool); 11] = [
    (PLAIN, false),
    (SPLIT, false),
    (COPIED, false),
    (Strategy { depth: 0, ..UNFOLDED }, false),
    (UNFOLDED, false),
    (PLAIN, true),
    (UNFOLDED, true),
    (Strategy { depth: 2, ..UNFOLDED }, false),
    (Strategy { unrolls: true, ..UNFOLDED }, false),
    (Strategy { depth: 3, ..UNFOLDED }, false),
    (Strategy { depth: 5, unfolds: false, ..UNFOLDED }, false),
];

pub struct Prover<'a> {
    pub analysis: &'a mut Analysis,
    budget: u64,
    lifted: Lifted,
    /// The bounds found without norms, and with them.
    known: [Known; 2],
    no_norms: HashSet<FunId>,
    ranked_norms: Vec<FunId>,
}

/// Why a rung failed.
enum Failure {
    Cycle(Box<Recursion>),
    Breach(Breach),
}

impl<'a> Prover<'a> {
    pub fn new(analysis: &'a mut Analysis, budget: u64) -> Prover<'a> {
        let ranked_norms = rank_norms(&analysis.program, &analysis.norms);
        Prover {
            analysis,
            budget,
            lifted: Lifted::default(),
            known: Default::default(),
            no_norms: HashSet::new(),
            ranked_norms,
        }
    }

    /// Gives a component its final outcome. Its callees must have theirs.
    pub fn settle(&mut self, index: usize, callees: &[SmallVec<[FunId; 4]>]) {
        let analysis = &*self.analysis;
        let mut called = analysis.components[index]
            .functions
            .iter()
            .flat_map(|caller| &callees[caller.index()])
            .copied();
        let blocker = called.find(|&callee| {
            analysis.component_index(callee) != Some(index)
                && !analysis.component(callee).is_proved()
        });
        self.analysis.components[index].blocked_by = blocker;
        if let Outcome::Refused(_) = self.analysis.components[index].outcome {
            self.climb(index);
        }
    }

    fn climb(&mut self, index: usize) {
        let (functions, program) =
            (self.analysis.components[index].functions.clone(), &self.analysis.program);
        let small =
            functions.iter().map(|&id| program[id].body.node_count()).sum::<usize>() <= MOST_NODES;
        let stated = functions.iter().any(|&id| !program[id].measure.is_empty());
        let has_norms = functions
            .iter()
            .flat_map(|&id| program[id].param_types())
            .any(|ty| !norms_of(program, &self.ranked_norms, Subject::Result, ty).is_empty());
        let (mut tried, mut cycles, mut breach) = (HashSet::new(), Vec::new(), None);
        for (strategy, with_norms) in
            LADDER.into_iter().filter(|&(_, with_norms)| small && (has_norms || !with_norms))
        {
            let with_norms = with_norms || stated && has_norms;
            let Some(copies) = self.specialise(&functions, strategy) else { continue };
            if !tried
                .insert((fingerprint(&self.analysis.program, &copies, tried.hasher()), with_norms))
            {
                continue;
            }
            match self.prove(&copies, with_norms) {
                Ok(groups) => {
                    let component = &mut self.analysis.components[index];
                    (component.outcome, component.residual) =
                        (Outcome::Facts, Some(Box::new(Residual { copies, groups })));
                    return;
                }
                Err(Failure::Breach(found)) => breach = Some(found),
                // These copies still match the source call for call, and see the most that such copies can.
                Err(Failure::Cycle(recursion)) if strategy.depth == 0 && !strategy.unfolds => {
                    let origin = |id| {
                        copies.iter().find(|copy| copy.id == id).map_or(id, |copy| copy.origin)
                    };
                    cycles = bad_cycles(&self.analysis.program, &recursion, origin, TEST_BUDGET);
                }
                Err(Failure::Cycle(_)) => {}
            }
        }
        let Analysis { program, components, .. } = &mut *self.analysis;
        let Outcome::Refused(refusal) = &mut components[index].outcome else { return };
        let all_stated = |cycle: &&Vec<BadCall>| {
            cycle.iter().all(|call| !program[call.caller].measure.is_empty())
        };
        let level = cycles
            .iter()
            .find(all_stated)
            .map(|cycle| Breach::Level { function: cycle[0].caller, call: cycle[0].span });
        let breach = breach.or(level);
        refusal.cycles = match breach {
            Some(_) => Vec::new(),
            None if cycles.is_empty() => {
                bad_cycles(program, &refusal.subterms, |id| id, self.budget)
            }
            None => cycles,
        };
        refusal.breach = breach;
        if refusal.blamed().next().is_none() {
            components[index].outcome = Outcome::Limit;
        }
    }

    /// Specialises, and joins branches again if repeating them makes too much.
    fn specialise(&mut self, functions: &[FunId], strategy: Strategy) -> Option<Vec<Copy>> {
        let Analysis { program, components, component_of, .. } = &mut *self.analysis;
        let is_recursive = |id: FunId| {
            component_of
                .get(id.index())
                .is_none_or(|&at| !matches!(components[at].outcome, Outcome::NotRecursive))
        };
        let mut attempt =
            |strategy| specialise(program, &mut self.lifted, functions, &is_recursive, strategy);
        attempt(strategy)
            .or_else(|| attempt(Strategy { splits: false, ..strategy }).filter(|_| strategy.splits))
    }

    fn prove(&mut self, copies: &[Copy], with_norms: bool) -> Result<Vec<Group>, Failure> {
        let mut work = WORK_PER_RUNG;
        let inspected = inspected_results(&self.analysis.program, copies);
        let mut groups = Vec::new();
        for (functions, recursive) in copy_groups(&self.analysis.program, copies) {
            // A group's own bounds matter only if some call looks at one of its results.
            let wanted = functions.iter().any(|id| inspected.contains(id));
            if recursive || wanted {
                self.bound_callees(&functions, with_norms, 0);
            }
            if wanted {
                self.infer(&functions, with_norms);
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
        copies: &[Copy],
        functions: &[FunId],
        with_norms: bool,
        work: &mut Work,
    ) -> Result<Recursion, Failure> {
        let Analysis { program, bounds, norms, .. } = &*self.analysis;
        let members: Vec<&Copy> =
            copies.iter().filter(|copy| functions.binary_search(&copy.id).is_ok()).collect();
        let stated = |copy: &&Copy| {
            let written = copy.shapes.iter().all(|shape| shape.is_hole())
                && copy.shapes.len() == program[copy.origin].arity();
            let unusable = |span| Failure::Breach(Breach::Unusable { function: copy.origin, span });
            if written {
                stated::terms(program, norms, &program[copy.origin]).map_err(unusable)
            } else {
                Ok(Vec::new())
            }
        };
        let stated: Vec<Vec<Term>> = members.iter().map(stated).collect::<Result<_, _>>()?;
        let (norms, ranked) =
            if with_norms { (norms, &self.ranked_norms[..]) } else { (&self.no_norms, &[][..]) };
        let assumptions =
            &Assumptions { table: bounds, known: &self.known[usize::from(with_norms)], norms };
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
                let grows = |part| Breach::Grows {
                    function: members[call.source].origin,
                    call: call.site.span,
                    part,
                };
                if parts > 0 {
                    stated::keep_lexicographic(&mut call.edges, parts)
                        .map_err(|part| Failure::Breach(grows(part)))?;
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

    fn infer(&mut self, group: &[FunId], with_norms: bool) {
        let Analysis { program, bounds, norms, .. } = &mut *self.analysis;
        let norms =
            if with_norms { (&*norms, &self.ranked_norms[..]) } else { (&self.no_norms, &[][..]) };
        Inference {
            program,
            table: bounds,
            known: &mut self.known[usize::from(with_norms)],
            norms,
        }
        .infer(group);
    }

    /// Infers the bounds of the source's functions that `callers` call.
    fn bound_callees(&mut self, callers: &[FunId], with_norms: bool, depth: usize) {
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
        if self.analysis.components[index].residual.is_none() {
            self.analysis.components[index].residual = self.normal_form(&functions).map(Box::new);
        }
        let residual = self.analysis.components[index].residual.clone();
        for group in residual.iter().flat_map(|residual| &residual.groups) {
            self.bound_callees(&group.functions, with_norms, depth + 1);
            self.infer(&group.functions, with_norms);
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
fn copy_groups(program: &Program, copies: &[Copy]) -> Vec<(Vec<FunId>, bool)> {
    let ids: Vec<FunId> = copies.iter().map(|copy| copy.id).collect();
    let callees = callees(program, ids.clone());
    let order = Components::new(ids.len(), |caller| {
        callees[caller].iter().filter_map(|callee| ids.binary_search(callee).ok())
    });
    let group = |members: &[usize]| {
        (
            members.iter().map(|&at| ids[at]).collect(),
            members.len() > 1 || callees[members[0]].contains(&ids[members[0]]),
        )
    };
    order.iter().map(group).collect()
}

/// The functions whose result some copy names, rather than only returns.
fn inspected_results(program: &Program, copies: &[Copy]) -> HashSet<FunId> {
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

/// Tells whether two rungs made the same copies, so that the second need not be tried.
fn fingerprint(program: &Program, copies: &[Copy], hashing: &impl BuildHasher) -> u64 {
    let mut hasher = hashing.build_hasher();
    for copy in copies {
        (copy.origin, &copy.shapes).hash(&mut hasher);
        program[copy.id]
            .body
            .walk(&mut |expr| (std::mem::discriminant(&expr.kind), expr.span).hash(&mut hasher));
    }
    hasher.finish()
}
