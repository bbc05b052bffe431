//! Size-change graphs between measures, with an arc wherever the linear facts give one.

use unravel_lang::program::{FunId, Program, Relation};

use crate::analysis::calls::*;
use crate::analysis::sizes::{Linear, Work};
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};
use crate::digraph::Components;
use crate::size_change::terminates;

/// The budget of the size-change test on these graphs, which are only one try among several.
pub const TEST_BUDGET: u64 = 2_000_000;
/// How many measures and arcs are tried for removal.
const MOST_TRIMS: usize = 200;

#[derive(Clone)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub arc: Arc,
    uses: Vec<BoundId>,
}

#[derive(Clone)]
pub struct Graph {
    pub source: usize,
    pub target: usize,
    pub site: CallSite,
    pub edges: Vec<Edge>,
}

pub struct Graphs<'a> {
    functions: &'a [FunId],
    measures: Vec<Vec<Term>>,
    /// For each function, which of its measures are still tracked.
    tracked: Vec<Vec<bool>>,
    pub calls: Vec<Graph>,
}

/// The distances to a limit in the facts at the function's calls into the group.
pub fn distances(
    program: &Program,
    group: &[FunId],
    id: FunId,
    assumptions: Assumptions,
) -> Vec<Term> {
    // Preconditions compare many things, and would crowd out the tests of the function itself.
    let assumptions = Assumptions { preconditions: &[], ..assumptions };
    let mut found = indexmap::IndexSet::new();
    walk(program, id, Some(assumptions), |values, params, event| {
        if matches!(event, Event::Call { call, .. } if group.binary_search(&call.function).is_ok())
        {
            found.extend(PathCondition::new(values).distances(values, params));
        }
    });
    found.into_iter().collect()
}

impl<'a> Graphs<'a> {
    /// Once `work` is used up, only the obvious arcs are drawn.
    pub fn new(
        program: &Program,
        functions: &'a [FunId],
        measures: Vec<Vec<Term>>,
        assumptions: Assumptions,
        work: &mut Work,
    ) -> Graphs<'a> {
        let mut calls = Vec::new();
        for (source, &caller) in functions.iter().enumerate() {
            walk(program, caller, Some(assumptions), |values, params, event| {
                let Event::Call { call, span, args } = event else { return };
                let Ok(target) = functions.binary_search(&call.function) else { return };
                let (old, new) = (
                    sizes(values, &measures[source], params),
                    sizes(values, &measures[target], args),
                );
                let site =
                    CallSite::new(values, (caller, &program[caller]), params, call, span, args);
                calls.push(Graph { source, target, site, edges: edges(values, &old, &new, work) });
            });
        }
        let tracked = measures.iter().map(|all| vec![true; all.len()]).collect();
        Graphs { functions, measures, tracked, calls }
    }

    fn system(&self) -> CallSystem {
        let positions = |tracked: &Vec<bool>| -> Vec<usize> {
            tracked
                .iter()
                .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
                .collect()
        };
        let positions: Vec<_> = self.tracked.iter().map(positions).collect();
        let mut system = CallSystem::new();
        for tracked in self.tracked.iter() {
            system.add_function(tracked.iter().filter(|&&kept| kept).count());
        }
        for call in &self.calls {
            let mut graph =
                SizeChangeGraph::new(system.arity(call.source), system.arity(call.target));
            for edge in self.tracked_edges(call) {
                graph.add(
                    positions[call.source][edge.from],
                    positions[call.target][edge.to],
                    edge.arc,
                );
            }
            system.add_call(call.source, call.target, graph);
        }
        system
    }

    fn tracked_edges<'g>(&'g self, call: &'g Graph) -> impl Iterator<Item = &'g Edge> {
        call.edges.iter().filter(|edge| {
            self.tracked[call.source][edge.from] && self.tracked[call.target][edge.to]
        })
    }

    pub fn terminate(&self) -> bool {
        terminates(&self.system(), TEST_BUDGET) == Some(true)
    }

    /// Each is a function, and the position of one of its measures.
    fn track(&mut self, measures: &[(usize, usize)], is_tracked: bool) {
        for &(function, position) in measures {
            self.tracked[function][position] = is_tracked;
        }
    }

    /// Drops the measures that no thread can pass for ever while it descends.
    fn drop_idle_measures(&mut self) {
        let mut starts = vec![0];
        for tracked in &self.tracked {
            starts.push(starts[starts.len() - 1] + tracked.len());
        }
        let mut arcs = Vec::new();
        for call in &self.calls {
            let ends =
                |it: &Edge| (starts[call.source] + it.from, starts[call.target] + it.to, it.arc);
            arcs.extend(self.tracked_edges(call).map(ends));
        }
        let found =
            Components::of_edges(starts[self.tracked.len()], &arcs, |&(from, to, _)| (from, to));
        let mut descends = vec![false; found.count()];
        for (from, to, arc) in arcs {
            descends[found.of[from]] |= arc == Arc::Strict && found.of[from] == found.of[to];
        }
        for (tracked, component) in self.tracked.iter_mut().flatten().zip(&found.of) {
            *tracked &= descends[*component];
        }
        for Graph { source, target, edges, .. } in &mut self.calls {
            edges.retain(|it| self.tracked[*source][it.from] && self.tracked[*target][it.to]);
        }
    }

    /// Drops the measures that the proof can do without, the most involved first, and then the
    /// arcs that would only bring in more bounds.
    pub fn trim(&mut self) {
        let mut trims = 0..MOST_TRIMS;
        let mut measures = Vec::new();
        for position in (0..self.tracked.iter().map(Vec::len).max().unwrap_or(0)).rev() {
            let functions = (0..self.tracked.len()).filter(|&it| position < self.tracked[it].len());
            measures.extend(functions.map(|function| (function, position)));
        }
        // Most can go, so they are tried in batches that grow until one has a measure that is needed.
        self.drop_idle_measures();
        measures.retain(|&(function, position)| self.tracked[function][position]);
        let mut count = measures.len().div_ceil(2);
        while !measures.is_empty() && trims.next().is_some() {
            let batch = measures[..count.min(measures.len())].to_vec();
            self.track(&batch, false);
            if self.terminate() {
                self.drop_idle_measures();
                measures.retain(|&(function, position)| self.tracked[function][position]);
                count = 2 * batch.len();
                continue;
            }
            self.track(&batch, true);
            if batch.len() == 1 {
                measures.remove(0);
            }
            count = batch.len().div_ceil(4);
        }
        for call in 0..self.calls.len() {
            for at in (0..self.calls[call].edges.len()).rev() {
                if !self.calls[call].edges[at].uses.is_empty() && trims.next().is_some() {
                    let edge = self.calls[call].edges.remove(at);
                    if !self.terminate() {
                        self.calls[call].edges.insert(at, edge);
                    }
                }
            }
        }
    }

    pub fn recursion(&self) -> Recursion {
        let kept = |(all, tracked): (&Vec<Term>, &Vec<bool>)| {
            all.iter().zip(tracked).filter(|each| *each.1).map(|each| each.0.clone()).collect()
        };
        let mut uses: Vec<BoundId> = self
            .calls
            .iter()
            .flat_map(|call| self.tracked_edges(call))
            .flat_map(|edge| &edge.uses)
            .copied()
            .collect();
        uses.sort_unstable();
        uses.dedup();
        Recursion {
            functions: self.functions.into(),
            measures: Some(self.measures.iter().zip(&self.tracked).map(kept).collect()),
            by_subterms: false,
            system: self.system(),
            sites: self.calls.iter().map(|call| call.site.clone()).collect(),
            uses,
        }
    }
}

fn sizes(values: &mut Values, measures: &[Term], params: &[ValueId]) -> Vec<Option<Linear>> {
    let size = |measure| {
        let value = values.term(measure, Subjects { params, ..Subjects::default() });
        values.size(value)
    };
    measures.iter().map(size).collect()
}

fn edges(
    values: &mut Values,
    old: &[Option<Linear>],
    new: &[Option<Linear>],
    work: &mut Work,
) -> Vec<Edge> {
    let mut condition = PathCondition::new(values);
    let unreachable = condition.contradiction(work);
    let mut samples = |sizes: &[Option<Linear>]| -> Vec<Option<Samples>> {
        sizes.iter().map(|size| condition.samples(values, size.as_ref()?, work)).collect()
    };
    let (before, after) = (samples(old), samples(new));
    let mut edge = |from: usize, to: usize| {
        let is_refuted = |relation| {
            after[to].zip(before[from]).is_some_and(|(new, old)| new.refute(relation, old))
        };
        if is_refuted(Relation::LessEqual) {
            return None;
        }
        let gap = old[from].as_ref()?.minus(new[to].as_ref()?)?;
        if let Some(uses) = &unreachable {
            return Some(Edge { from, to, arc: Arc::Strict, uses: uses.clone() });
        }
        let level = condition.entails(values, &gap, work)?;
        let strict = if is_refuted(Relation::Less) {
            None
        } else {
            condition.entails(values, &gap.offset(-1)?, work)
        };
        Some(Edge {
            from,
            to,
            arc: if strict.is_some() { Arc::Strict } else { Arc::NonStrict },
            uses: strict.unwrap_or(level),
        })
    };
    (0..old.len())
        .flat_map(|from| (0..new.len()).map(move |to| (from, to)))
        .filter_map(|(from, to)| edge(from, to))
        .collect()
}
