//! The size-change graphs that some terms give: first between sprouts, and then for every step.

use std::collections::BTreeSet;

use super::order::{Below, Reason, split};
use super::scope::{Crossing, Scope};
use super::terms::{Derivation, Terms};
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};
use crate::proofs::arithmetic::logic::{Expressions, Id};

/// The premise's term `to` is at most the conclusion's term `from`.
#[derive(Clone)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub strict: bool,
    pub reasons: Vec<Reason>,
}

/// How much may be used to compare two terms.
#[derive(Clone, Copy, PartialEq)]
pub enum Knowledge {
    Sucs,
    SucsAndFacts,
}

/// Terms for each sprout, and a graph for each crossing.
#[derive(Clone)]
pub struct Graphs {
    pub terms: Terms,
    pub edges: Vec<Vec<Edge>>,
}

/// The traces through one step.
#[derive(Clone)]
pub struct Traces {
    pub scope: Scope,
    /// The trace objects.
    pub terms: Vec<Id>,
    /// One for each premise.
    pub graphs: Vec<Vec<Edge>>,
    /// The facts of the scope that an edge here or above rests on.
    pub needed: BTreeSet<usize>,
}

impl Derivation<'_, '_> {
    /// The graph of a crossing that takes its substitution number `choice`.
    pub fn edges(
        &self,
        exprs: &mut Expressions,
        terms: &Terms,
        knowledge: Knowledge,
        (crossing, choice): (&Crossing, usize),
    ) -> Vec<Edge> {
        let scope = self.leaving(exprs, crossing);
        let variables = self.steps[crossing.target].claim.variables.iter().copied();
        let images: Vec<(Id, Id)> = variables.zip(self.choices(crossing)[choice].clone()).collect();
        let mut lows = Vec::new();
        for &term in &terms[crossing.target] {
            let low = exprs.substitute(term, &images);
            lows.push(split(exprs, low));
        }
        let mut edges = Vec::new();
        for (from, &term) in terms[crossing.source].iter().enumerate() {
            let high = scope.now(exprs, term);
            let below = match knowledge {
                Knowledge::Sucs => Below::plainly(exprs, high),
                Knowledge::SucsAndFacts => Below::given(exprs, high, &scope.facts),
            };
            for (to, &low) in lows.iter().enumerate() {
                if let Some((strict, reasons)) = below.compare(low) {
                    exprs.spend(8 + reasons.len());
                    edges.push(Edge { from, to, strict, reasons: reasons.to_vec() });
                }
            }
        }
        edges
    }

    /// A function for each sprout, and a call for each crossing.
    pub fn call_system<'e>(
        &self,
        terms: &Terms,
        edges: impl Iterator<Item = &'e Vec<Edge>>,
    ) -> CallSystem {
        let mut system = CallSystem::new();
        let mut functions = vec![0; self.steps.len()];
        for sprout in self.sprouts() {
            functions[sprout] = system.add_function(terms[sprout].len());
        }
        for (&Crossing { source, target, .. }, edges) in self.crossings.iter().zip(edges) {
            let mut graph = SizeChangeGraph::new(terms[source].len(), terms[target].len());
            for edge in edges {
                graph.add(edge.from, edge.to, Arc::new(edge.strict));
            }
            system.add_call(functions[source], functions[target], graph);
        }
        system
    }

    /// Carries each sprout's terms up through the steps above it.
    pub fn spread(&self, exprs: &mut Expressions, graphs: Graphs) -> Vec<Traces> {
        let mut all = Vec::new();
        for (step, scope) in self.steps.iter().zip(&self.scopes) {
            let at_sprout = scope.sprout.map_or(&[][..], |sprout| &graphs.terms[sprout]);
            let terms: Vec<Id> = at_sprout.iter().map(|&term| scope.now(exprs, term)).collect();
            let same = |at| Edge { from: at, to: at, strict: false, reasons: Vec::new() };
            let graphs = step.premises.iter().map(|premise| {
                let goes_on = self.scopes[premise.step].sprout.is_some_and(|at| at != premise.step);
                if goes_on { (0..terms.len()).map(same).collect() } else { Vec::new() }
            });
            let graphs = graphs.collect();
            all.push(Traces { scope: scope.clone(), terms, graphs, needed: BTreeSet::new() });
        }
        for (crossing, edges) in self.crossings.iter().zip(graphs.edges) {
            let reasons = edges.iter().flat_map(|edge| &edge.reasons);
            all[crossing.step].needed.extend(reasons.filter_map(|reason| reason.fact()));
            all[crossing.step].graphs[crossing.premise] = edges;
        }
        for (at, step) in self.steps.iter().enumerate().rev() {
            for above in step.premises.iter().filter(|one| one.link.is_none()).map(|one| one.step) {
                let remembered = all[above].remembered(&self.steps[above].claim.context);
                all[at].needed.extend(remembered);
            }
        }
        all
    }
}

impl Traces {
    /// The facts that are needed, and are no longer among the step's hypotheses.
    pub fn remembered(&self, context: &[Id]) -> Vec<usize> {
        let is_gone = |&at: &usize| !context.contains(&self.scope.facts[at]);
        self.needed.iter().copied().filter(is_gone).collect()
    }
}
