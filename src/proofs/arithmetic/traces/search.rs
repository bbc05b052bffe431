//! Looks for terms, and for a substitution at each link, that make every cycle sound.
//!
//! It tries the plain terms by counting `suc`s, and then all terms with all facts. What it finds is
//! cut down to the edges that matter, since each further edge makes the proof by induction larger.

use hashbrown::{HashMap, HashSet};

use super::graphs::{Edge, Graphs, Knowledge, Traces};
use super::scope::scopes;
use super::terms::{Derivation, Terms};
use crate::proofs::arithmetic::logic::Expressions;
use crate::proofs::arithmetic::steps::Applied;
use crate::size_change::{Decision, decide};

/// How many ways of choosing the substitutions are tried.
const MOST_ATTEMPTS: usize = 1_000;
/// The edges and steps that cutting down may look at in all, and the budget of each of its tests.
const PRUNING_WORK: usize = 2_000_000;
const PRUNING_BUDGET: u64 = 1_000_000;

pub struct Found {
    /// For each step.
    pub traces: Vec<Traces>,
    /// The steps whose link takes another substitution than its first, each with that one's number.
    pub choices: Vec<(usize, usize)>,
    pub failure: Option<TraceFailure>,
}

pub enum TraceFailure {
    /// A cycle with no progressing trace: each step on it, with the premise that it takes.
    Cycle(Vec<(usize, usize)>),
    OutOfBudget,
}

/// For each crossing, the number of its substitution.
type Choice = Vec<u8>;

enum Outcome {
    Sound(Choice, Graphs),
    /// With a cycle of crossings.
    Unsound(Choice, Vec<usize>),
    OutOfBudget,
}

pub fn search(exprs: &mut Expressions, steps: &[Applied], budget: u64) -> Found {
    let (scopes, crossings) = scopes(exprs, steps);
    let derivation = Derivation { steps, scopes, crossings };
    let terms = derivation.plain_terms(exprs);
    let mut outcome = derivation.choose(exprs, terms, Knowledge::Sucs, budget);
    if let Outcome::Unsound(..) = outcome {
        let terms = derivation.all_terms(exprs);
        outcome = derivation.choose(exprs, terms, Knowledge::SucsAndFacts, budget);
    }
    let (choice, graphs, failure) = match outcome {
        Outcome::Sound(choice, graphs) => (choice, derivation.pruned(graphs), None),
        Outcome::Unsound(choice, cycle) => {
            let graphs = derivation.of_variables(exprs, &choice);
            (choice, graphs, Some(TraceFailure::Cycle(derivation.path(&cycle))))
        }
        Outcome::OutOfBudget => {
            let choice = vec![0; derivation.crossings.len()];
            let graphs = derivation.of_variables(exprs, &choice);
            (choice, graphs, Some(TraceFailure::OutOfBudget))
        }
    };
    let chosen = derivation.crossings.iter().zip(choice).filter(|&(_, number)| number > 0);
    let choices = chosen.map(|(crossing, number)| (crossing.step, number.into())).collect();
    Found { traces: derivation.spread(exprs, graphs), choices, failure }
}

impl Derivation<'_, '_> {
    /// Starts with each link's first substitution. Where a cycle fails, one of its links must change.
    fn choose(
        &self,
        exprs: &mut Expressions,
        terms: Terms,
        knowledge: Knowledge,
        budget: u64,
    ) -> Outcome {
        let first: Choice = vec![0; self.crossings.len()];
        let mut todo = vec![first.clone()];
        let mut seen = HashSet::<Choice>::from_iter([first]);
        let mut known = HashMap::<(usize, u8), Vec<Edge>>::new();
        // For each cycle that failed: the first choice under which it did, and its own part of each.
        let mut failed = HashMap::<Vec<usize>, (Choice, HashSet<Choice>)>::new();
        let mut outcome = Outcome::OutOfBudget;
        for attempt in 0..MOST_ATTEMPTS {
            let Some(choice) = todo.pop().filter(|_| !exprs.exhausted()) else { break };
            for (at, (crossing, &number)) in self.crossings.iter().zip(&choice).enumerate() {
                let edges = || self.edges(exprs, &terms, knowledge, (crossing, number.into()));
                known.entry((at, number)).or_insert_with(edges);
            }
            let edges = choice.iter().enumerate().map(|(at, &number)| &known[&(at, number)]);
            let share = if attempt == 0 { budget } else { budget / MOST_ATTEMPTS as u64 };
            let cycle = match decide(&self.call_system(&terms, edges.clone()), share) {
                Decision::Terminates => {
                    let graphs = Graphs { terms, edges: edges.cloned().collect() };
                    return Outcome::Sound(choice, graphs);
                }
                Decision::Fails { cycle } => cycle,
                Decision::OutOfBudget { .. } => continue,
            };
            let mut links = cycle.clone();
            links.sort_unstable();
            links.dedup();
            let counts = links.iter().map(|&link| self.choices(&self.crossings[link]).len());
            let (earliest, own) =
                failed.entry(cycle.clone()).or_insert((choice.clone(), HashSet::new()));
            own.insert(links.iter().map(|&link| choice[link]).collect());
            if own.len() == counts.clone().fold(1, usize::saturating_mul) {
                return Outcome::Unsound(earliest.clone(), cycle);
            }
            for (&link, count) in links.iter().zip(counts) {
                for number in (0..count).rev() {
                    let mut other = choice.clone();
                    other[link] = number as u8;
                    if seen.len() < 10 * MOST_ATTEMPTS && seen.insert(other.clone()) {
                        todo.push(other);
                    }
                }
            }
            if attempt == 0 {
                outcome = Outcome::Unsound(choice, cycle);
            }
        }
        outcome
    }

    /// The graphs that a refusal is told in: those on the user's own variables.
    fn of_variables(&self, exprs: &mut Expressions, choice: &Choice) -> Graphs {
        let terms = self.variables();
        let mut edges = Vec::new();
        for (crossing, &number) in self.crossings.iter().zip(choice) {
            edges.push(self.edges(
                exprs,
                &terms,
                Knowledge::SucsAndFacts,
                (crossing, number.into()),
            ));
        }
        Graphs { terms, edges }
    }

    /// The steps that a cycle of crossings goes through.
    fn path(&self, cycle: &[usize]) -> Vec<(usize, usize)> {
        let mut below = vec![(0, 0); self.steps.len()];
        for (at, step) in self.steps.iter().enumerate() {
            for (position, premise) in step.premises.iter().enumerate() {
                if premise.link.is_none() {
                    below[premise.step] = (at, position);
                }
            }
        }
        let mut path = Vec::new();
        for crossing in cycle.iter().rev().map(|&at| &self.crossings[at]) {
            path.push((crossing.step, crossing.premise));
            let mut step = crossing.step;
            while step != crossing.source {
                path.push(below[step]);
                step = below[step].0;
            }
        }
        path.reverse();
        path
    }

    /// Drops each term, the least likely first, and then each edge, that soundness can do without.
    fn pruned(&self, mut graphs: Graphs) -> Graphs {
        let mut work = 0;
        let mut drop_if_sound = |graphs: &mut Graphs, goes: &dyn Fn(usize, &Edge) -> bool| {
            if work > PRUNING_WORK {
                return;
            }
            let mut fewer = graphs.edges.clone();
            for (crossing, edges) in fewer.iter_mut().enumerate() {
                work += 1 + edges.len();
                edges.retain(|edge| !goes(crossing, edge));
            }
            work += 1_000 + self.steps.len();
            let system = self.call_system(&graphs.terms, fewer.iter());
            if decide(&system, PRUNING_BUDGET) == Decision::Terminates {
                graphs.edges = fewer;
            }
        };
        for sprout in self.sprouts().rev() {
            for term in (0..graphs.terms[sprout].len()).rev() {
                drop_if_sound(&mut graphs, &|at, edge| {
                    let crossing = &self.crossings[at];
                    [(crossing.source, edge.from), (crossing.target, edge.to)]
                        .contains(&(sprout, term))
                });
            }
        }
        let mut all = Vec::new();
        for (at, edges) in graphs.edges.iter().enumerate() {
            all.extend(edges.iter().map(|edge| (at, edge.from, edge.to)));
        }
        // An edge that keeps a term in its place makes for the plainest induction, so it goes last.
        all.sort_by_key(|&(_, from, to)| from == to);
        for one in all {
            drop_if_sound(&mut graphs, &|at, edge| (at, edge.from, edge.to) == one);
        }
        self.ordered(graphs)
    }

    /// Keeps the terms that have an edge. Those that more crossings keep go first: the annotations
    /// take the first for the oldest, and then need not unfold the proof to find that out.
    fn ordered(&self, Graphs { mut terms, mut edges }: Graphs) -> Graphs {
        let mut weights: Vec<Vec<usize>> = terms.iter().map(|own| vec![0; own.len()]).collect();
        for (crossing, edges) in self.crossings.iter().zip(&edges) {
            for edge in edges {
                weights[crossing.source][edge.from] += 1;
                weights[crossing.target][edge.to] += 1;
            }
        }
        let mut positions = weights.clone();
        for (sprout, weights) in weights.iter().enumerate() {
            let mut kept: Vec<usize> = (0..weights.len()).filter(|&at| weights[at] > 0).collect();
            kept.sort_by_key(|&at| std::cmp::Reverse(weights[at]));
            for (new, &old) in kept.iter().enumerate() {
                positions[sprout][old] = new;
            }
            terms[sprout] = kept.iter().map(|&old| terms[sprout][old]).collect();
        }
        for (crossing, edges) in self.crossings.iter().zip(&mut edges) {
            for edge in edges {
                edge.from = positions[crossing.source][edge.from];
                edge.to = positions[crossing.target][edge.to];
            }
        }
        Graphs { terms, edges }
    }
}
