//! Finds measures for a recursion that has none: guesses them from samples, and then proves each arc.
//!
//! An arc that is not proved is taken out, and the guess is made again (as ACL2 does with its calling
//! context graphs: Manolios and Vroon, 2006).

use hashbrown::HashMap;
use unravel_lang::program::*;

use super::candidates::{Candidates, arithmetic};
use super::claims::{Recursive, Unknowns, applied};
use super::descent::{Descent, HintFailure, Proved};
use super::helper::Helper;
use super::part::{Part, RecursiveCall, Shown};
use super::paths::Watched;
use super::ranking::{Level, Ranking};
use crate::analysis::calls::{Applied, Detail, subterm_graphs};
use crate::analysis::refusal::{Blame, Breach};
use crate::call_system::Arc;
use crate::size_change::terminates;

const MOST_GUESSES: usize = 3;
/// A larger recursion is not sampled.
const MOST_PARTS: usize = 24;
const MOST_WAYS: usize = 200;
const TEST_BUDGET: u64 = 100_000;

/// The functions of a recursion, and what may be used to prove it.
#[derive(Clone, Copy)]
pub struct Task<'t> {
    pub parts: &'t [Part],
    pub sites: &'t [RecursiveCall<'t>],
    pub watched: Watched<'t>,
    pub usable: &'t [usize],
}

/// The first arc of a guess that was not proved.
struct Gap {
    level: usize,
    site: usize,
    arc: Arc,
    wanted: Option<String>,
}

impl Helper<'_> {
    /// If `recursive` has no promises, it gets those that the proof needs.
    pub fn infer(&mut self, task: Task, recursive: &mut Recursive) -> Result<Proved, HintFailure> {
        let Task { parts, sites, .. } = task;
        if parts.len() > MOST_PARTS
            || sites.iter().map(|it| it.ways.len()).sum::<usize>() > MOST_WAYS
        {
            return Err(HintFailure::default());
        }
        let vocabulary = self.vocabulary(parts);
        let mut states = self.explore(parts, sites, &vocabulary.literals);
        let mut candidates = Vec::new();
        let mut sizes = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let stated = part.stated(self.program());
            let mut own = match stated {
                Some(id) => Candidates::stated(&self.program()[id]),
                None => self.quantities(part, &vocabulary),
            };
            self.evaluate(at, &mut own, &mut states);
            let alone = subterm_graphs(self.program(), &[part.body.id], Detail::Plain);
            let is_optional =
                stated.is_none() && terminates(&alone.system, TEST_BUDGET) == Some(true);
            sizes.push((own.all.len(), is_optional));
            candidates.push(own);
        }
        let mut ranking = Ranking {
            sites,
            states: &states,
            parts: sizes,
            unproved: HashMap::new(),
            abandoned: Vec::new(),
        };
        let may_promise = recursive.values().all(Vec::is_empty);
        let mut failure = None;
        for _ in 0..MOST_GUESSES {
            let levels = match ranking.levels() {
                Ok(levels) => levels,
                Err(calls) => {
                    let blame = Blame {
                        calls: calls.iter().map(|&it| sites[it].span()).collect(),
                        measure: None,
                    };
                    return Err(failure
                        .unwrap_or(HintFailure { blame: Some(blame), ..HintFailure::default() }));
                }
            };
            let measures = match self.measures(task, &candidates, &levels) {
                Ok(measures) => measures,
                Err(level) => {
                    ranking.abandoned.push(levels[level].intermediates.clone());
                    continue;
                }
            };
            let mut shown: Vec<Vec<Shown>> = parts.iter().map(|_| Vec::new()).collect();
            if may_promise {
                for promises in recursive.values_mut() {
                    promises.clear();
                }
                if needs_results(task, &levels, &measures, recursive) {
                    shown = self.infer_promises(
                        parts,
                        &norms(&candidates, &levels),
                        recursive,
                        task.usable,
                    );
                }
            }
            let gap = match self.prove_levels(task, &levels, &measures, recursive, &mut shown) {
                Ok(arcs) => {
                    self.note_guesses(parts, &candidates, &levels);
                    return Ok(Proved { measures, arcs, shown });
                }
                Err(gap) => gap,
            };
            let (level, site) = (&levels[gap.level], &sites[gap.site]);
            let Some(candidate) = level.candidate(site.source) else {
                ranking.abandoned.push(level.intermediates.clone());
                continue;
            };
            // A sum with more in it would need the same proof, and others besides.
            let all = &candidates[site.source].all;
            for other in (0..all.len()).filter(|&it| all[it].includes(&all[candidate])) {
                ranking.unproved.insert((gap.site, other), gap.arc);
            }
            failure.get_or_insert_with(|| {
                let call = site.span();
                let breach = parts[site.source]
                    .stated(self.program())
                    .map(|function| Breach::Unshown { function, call, part: candidate });
                let measure = Some(candidates[site.source].written(candidate).1);
                HintFailure {
                    breach: breach.map(Box::new),
                    wanted: gap.wanted,
                    blame: Some(Blame { calls: vec![call], measure }),
                }
            });
        }
        Err(failure.unwrap_or_default())
    }

    /// The measures of each part, outermost first; or else a level whose intermediates can have none.
    fn measures(
        &mut self,
        task: Task,
        candidates: &[Candidates],
        levels: &[Level],
    ) -> Result<Vec<Vec<Applied>>, usize> {
        let mut measures = vec![Vec::new(); task.parts.len()];
        for (index, level) in levels.iter().enumerate() {
            let name = |this: &Self, at: usize, own: &[Applied]| {
                this.name(task.parts[at].body.id, &format!("measure{}", own.len() + 1))
            };
            let mut made = HashMap::new();
            for &(at, candidate) in &level.chosen {
                let (mut expr, _) = candidates[at].written(candidate);
                if !level.intermediates.is_empty() {
                    // That leaves 0, below all of them, for an intermediate that makes no call.
                    let one = ExprKind::Nat(1u32.into()).at(expr.span);
                    expr = arithmetic(Operator::Add, expr, one);
                }
                let lifted = self.lift(
                    &candidates[at].owner,
                    name(self, at, &measures[at]),
                    expr,
                    Type::NAT,
                );
                made.insert(task.parts[at].body.id, lifted);
            }
            for &at in &level.intermediates {
                let calls = level.arcs.iter().map(|&(site, _)| &task.sites[site]);
                let own: Vec<u32> =
                    calls.filter(|it| it.source == at).map(RecursiveCall::site).collect();
                self.largest(
                    name(self, at, &measures[at]),
                    &task.parts[at].body,
                    &own,
                    task.watched,
                    &mut made,
                )
                .ok_or(index)?;
            }
            for (part, own) in task.parts.iter().zip(&mut measures) {
                own.extend(made.remove(&part.body.id));
            }
        }
        Ok(measures)
    }

    /// The arcs of each site.
    fn prove_levels(
        &mut self,
        task: Task,
        levels: &[Level],
        measures: &[Vec<Applied>],
        recursive: &Recursive,
        shown: &mut [Vec<Shown>],
    ) -> Result<Vec<Vec<Arc>>, Gap> {
        let mut arcs = vec![Vec::new(); task.sites.len()];
        for (index, level) in levels.iter().enumerate() {
            for &(site, arc) in &level.arcs {
                let descent = Descent::new(task.parts, &task.sites[site], measures, recursive);
                let lemmas = descent.arc(self, (arcs[site].len(), arc), task.usable);
                shown[task.sites[site].source].extend(lemmas.map_err(|wanted| Gap {
                    level: index,
                    site,
                    arc,
                    wanted,
                })?);
                arcs[site].push(arc);
            }
        }
        Ok(arcs)
    }

    /// Writes down each function's measure in words.
    fn note_guesses(&mut self, parts: &[Part], candidates: &[Candidates], levels: &[Level]) {
        for (at, part) in parts.iter().enumerate() {
            let mut words = Vec::new();
            for level in levels {
                words.extend(level.candidate(at).map(|it| candidates[at].written(it).1));
                let mut others = level.chosen.iter().filter_map(|&(other, _)| parts[other].origin);
                if level.intermediates.contains(&at)
                    && let Some(other) = others.next()
                {
                    words.push(format!("the measure of {}", self.program().mention(other)));
                }
            }
            words.dedup();
            if let Some(origin) = part.origin.filter(|_| part.stated(self.program()).is_none()) {
                self.analysis.hinted.guessed.insert(origin, words);
            }
        }
    }
}

/// Whether the measure at some call depends on the result of another.
fn needs_results(
    task: Task,
    levels: &[Level],
    measures: &[Vec<Applied>],
    recursive: &Recursive,
) -> bool {
    let mut depths = vec![0; task.sites.len()];
    let mut calls = levels.iter().flat_map(|level| &level.arcs);
    calls.any(|&(index, _)| {
        let site = &task.sites[index];
        let measure = &measures[site.target][depths[index]];
        depths[index] += 1;
        site.ways.iter().any(|way| {
            let ends = [
                applied(measure, &way.call.args, None, way.span),
                ExprKind::Nat(0u32.into()).at(way.span),
            ];
            let claim = task.parts[site.source].body.claim(
                String::new(),
                &way.path,
                recursive,
                Unknowns::None,
                ends,
                Type::NAT,
            );
            claim.is_some_and(|it| !it.results.is_empty())
        })
    })
}

/// The functions that the chosen measures apply to parameters.
fn norms(candidates: &[Candidates], levels: &[Level]) -> Vec<FunId> {
    let mut found = Vec::new();
    for &(at, candidate) in levels.iter().flat_map(|level| &level.chosen) {
        let Candidates { quantities, all, .. } = &candidates[at];
        for &quantity in all[candidate].plus.iter().chain(&all[candidate].minus) {
            found.extend(quantities[quantity].norm.filter(|it| !found.contains(it)));
        }
    }
    found
}
