//! Builds a plan from the outside in: split into components, take a measure, cut its calls, repeat.
//!
//! For Ackermann's function, `m` cuts two of the three calls. The third is still a cycle, and `n` cuts it. So the
//! plan is an induction on `m` around one on `n`.
//!
//! What no measure cuts is planned by the annotations, as a system of its own, and then grafted
//! under the inductions around it. Invariant: any other call goes to its callee's entry.

use hashbrown::HashSet;
use smallvec::{SmallVec, smallvec};
use unravel_lang::stack::one_level_down;

use super::annotated::States;
use super::ids::{BoundIx, NodeId};
use super::measure::{self, Measure, MeasureKind, Positions};
use super::merge::renumber;
use super::shape::{BoundValue, Item, Method, NoPlan, Node, Plan, Requirement, Step};
use super::thread::follow_thread;
use crate::call_system::CallSystem;
use crate::digraph::{Components, Groups};
use crate::size_change::Budget;
use crate::size_change::part::{NO_CLASS, Part};

/// How many more states than functions are plainer than a sum or a maximum.
const FEW_STATES: usize = 24;
/// What one bound of one step costs. It is high, since the elaborated program spells each out.
const BOUND_COST: usize = 1000;
/// What one fact costs the kernel at one goal.
const FACT_COST: usize = 1000;

/// Nested inductions for a terminating system. `budget` is as for the size-change test.
pub fn plan(system: &CallSystem, method: Method, budget: u64) -> Result<Plan, NoPlan> {
    build(system, method, FEW_STATES, budget)
}

/// A plan with one node for each function, wherever a sum or a maximum allows that. The kernel can
/// unfold a function only if its recursive calls are plain hypotheses.
pub fn plan_for_unfolding(system: &CallSystem, budget: u64) -> Result<Plan, NoPlan> {
    build(system, Method::Auto, 0, budget)
}

fn build(
    system: &CallSystem,
    method: Method,
    few_states: usize,
    budget: u64,
) -> Result<Plan, NoPlan> {
    let calls = system.calls();
    let mut builder = Builder {
        system,
        method,
        few_states,
        budget: Budget::new(budget),
        calls_of: system.calls_by_source(),
        measures: smallvec![SmallVec::new(); system.functions()],
        routes: smallvec![Route::default(); calls.len()],
        nodes: Vec::with_capacity(system.functions()),
        entries: vec![(NodeId(0), Vec::new()); system.functions()],
    };
    let (functions, calls): (List, List) =
        ((0..system.functions()).collect(), (0..calls.len()).collect());
    let items = builder.split(&functions, &calls)?;
    builder.finish(items)
}

/// About the work that the kernel will have with the states. At each step that is unlike the others
/// it looks for chains through the node's requirements and the call's arcs.
fn checking_cost(plan: &Plan, system: &CallSystem) -> usize {
    let arcs: Vec<usize> = system.calls().iter().map(|call| call.graph.arcs().count()).collect();
    let mut cost = 0usize;
    for node in &plan.nodes {
        let mut seen = HashSet::new();
        for step in node.steps.iter().filter(|it| seen.insert((it.target, &it.bounds))) {
            let goals = 1 + plan.nodes[step.target].requires.len();
            cost = cost.saturating_add(goals * (node.requires.len() + arcs[step.call]) * FACT_COST);
        }
    }
    cost
}

type List = SmallVec<[usize; 8]>;
type Measures = SmallVec<[(MeasureKind, Positions); 2]>;

struct Builder<'a> {
    system: &'a CallSystem,
    method: Method,
    few_states: usize,
    budget: Budget,
    calls_of: Groups,
    /// For each function, what the inductions around it measure, outermost first.
    measures: SmallVec<[Measures; 1]>,
    routes: SmallVec<[Route; 8]>,
    nodes: Vec<Node>,
    entries: Vec<(NodeId, Vec<BoundValue>)>,
}

/// How a call gets to its callee's entry.
#[derive(Clone, Copy, Default)]
struct Route {
    /// How many bounds stay as they are.
    kept: usize,
    /// Whether it uses the hypothesis of the next.
    cut: bool,
}

impl Builder<'_> {
    /// The items for `functions`, of whose calls to each other only `calls` are not yet cut.
    fn split(&mut self, functions: &[usize], calls: &[usize]) -> Result<Vec<Item>, NoPlan> {
        let mut items = Vec::new();
        if functions.len() == 1 {
            self.component(functions, calls, &mut items)?;
            return Ok(items);
        }
        let local = |function| functions.partition_point(|&f| f < function);
        let ends = calls.iter().map(|&call| &self.system.calls()[call]);
        let ends: Vec<_> = ends.map(|call| (local(call.source), local(call.target))).collect();
        let found = Components::of_edges(functions.len(), &ends, |&ends| ends);
        let home = |&(source, target): &(usize, usize)| {
            if found.of[source] == found.of[target] { found.of[source] } else { found.count() }
        };
        let inside = Groups::new(found.count() + 1, ends.iter().map(home));
        for (component, members) in found.iter().enumerate() {
            let members: List = members.iter().map(|&member| functions[member]).collect();
            let own: List = inside.of(component).map(|call| calls[call]).collect();
            self.component(&members, &own, &mut items)?;
        }
        Ok(items)
    }

    fn component(
        &mut self,
        functions: &[usize],
        calls: &[usize],
        items: &mut Vec<Item>,
    ) -> Result<(), NoPlan> {
        if calls.is_empty() {
            let (node, values) = self.plain_node(functions[0]);
            self.entries[functions[0]] = (NodeId(self.nodes.len()), values);
            items.push(Item::Node(NodeId(self.nodes.len())));
            self.nodes.push(node);
            return Ok(());
        }
        let spent = || NoPlan::OutOfBudget { functions: functions.to_vec() };
        let widest = functions.iter().map(|&f| self.system.arity(f)).max().unwrap_or(0);
        self.budget.spend(calls.len() * (widest + 1) * 16).map_err(|_| spent())?;
        let paper = self.method == Method::Paper;
        if !paper && let Some(measure) = measure::one_parameter(self.system, functions, calls) {
            return self.induct(measure, functions, calls, items);
        }
        let mut part = Part::new(self.system, functions, calls);
        self.budget.spend(part.size() * 64).map_err(|_| spent())?;
        if !paper {
            part.prune();
        }
        let system = part.to_system();
        let mut states = States::new(&system);
        let mut inner = None;
        if !paper && !states.fit_in(functions.len() + self.few_states) {
            let found = measure::over_sets(&part, &system, &mut self.budget);
            if let Some(measure) = found.map_err(|_| spent())? {
                return self.induct(measure, functions, calls, items);
            }
            inner = follow_thread(&system, &mut self.budget).map_err(|_| spent())?;
        }
        let busiest = functions.iter().map(|&f| self.calls_of.of(f).len()).max().unwrap_or(0);
        let state_cost = (busiest + 1) * (widest + 4) * BOUND_COST;
        if inner.is_none() && !states.fit_in((self.budget.work / state_cost as u64) as usize) {
            return Err(spent());
        }
        let inner = inner.or_else(|| states.plan(paper));
        let inner = inner.ok_or_else(|| NoPlan::Fails { functions: functions.to_vec() })?;
        self.budget.spend(inner.nodes.len() * state_cost).map_err(|_| spent())?;
        if !paper {
            self.budget.spend(checking_cost(&inner, &system)).map_err(|_| spent())?;
        }
        self.graft(inner, &part, functions, calls, items);
        Ok(())
    }

    fn induct(
        &mut self,
        measure: Measure,
        functions: &[usize],
        calls: &[usize],
        items: &mut Vec<Item>,
    ) -> Result<(), NoPlan> {
        let measured: usize = measure.sets.iter().map(|(_, set)| 2 + set.len()).sum();
        if self.budget.keep(measured * 2 * size_of::<Requirement>()).is_err() {
            return Err(NoPlan::OutOfBudget { functions: functions.to_vec() });
        }
        for (&function, set) in functions.iter().zip(measure.sets) {
            self.measures[function].push(set);
        }
        let mut rest = List::new();
        for (&call, cut) in calls.iter().zip(measure.cuts) {
            if cut {
                self.routes[call].cut = true;
            } else {
                self.routes[call].kept += 1;
                rest.push(call);
            }
        }
        let inner = one_level_down(|| self.split(functions, &rest))?;
        items.push(Item::Induction(inner));
        Ok(())
    }

    /// A node with only the bounds of the measures around it, and their values on entry.
    fn plain_node(&self, function: usize) -> (Node, Vec<BoundValue>) {
        let measures = &self.measures[function];
        let mut requires = Vec::new();
        let values = (measures.iter().enumerate())
            .map(|(bound, (kind, set))| measure::require(kind, set, BoundIx(bound), &mut requires))
            .collect();
        let depth = measures.len();
        let stacks = Vec::new();
        let steps = Vec::new();
        (Node { function, depth, bounds: depth, requires, stacks, steps }, values)
    }

    /// Renumbers the plan of `part` into this one.
    fn graft(
        &mut self,
        mut inner: Plan,
        part: &Part,
        functions: &[usize],
        calls: &[usize],
        items: &mut Vec<Item>,
    ) {
        let first = self.nodes.len();
        let outer = self.measures[functions[0]].len();
        let moved = |node: NodeId| NodeId(first + node.0);
        let inside = |bound: BoundIx| BoundIx(outer + bound.0);
        let live = |function| part.positions(function, |p| part.class[p] != NO_CLASS);
        let positions: Vec<Vec<usize>> = (0..functions.len()).map(live).collect();
        let real = |f: usize, sum: Vec<usize>| sum.into_iter().map(|p| positions[f][p]).collect();
        let value = |callee: usize, value| match value {
            BoundValue::Bound(bound) => BoundValue::Bound(inside(bound)),
            BoundValue::Below(bound) => BoundValue::Below(inside(bound)),
            BoundValue::Sum(sum) => BoundValue::Sum(real(callee, sum)),
            BoundValue::Scaled { .. } | BoundValue::Powers { .. } => {
                unreachable!("a state has plain bounds")
            }
        };
        for (local, (node, own)) in inner.entries.into_iter().enumerate() {
            let (_, mut values) = self.plain_node(functions[local]);
            values.extend(own.into_iter().map(|own| value(local, own)));
            self.entries[functions[local]] = (moved(node), values);
        }
        for own in inner.nodes {
            let (mut node, _) = self.plain_node(functions[own.function]);
            node.depth += own.depth;
            node.bounds += own.bounds;
            node.requires.extend(own.requires.into_iter().map(|requirement| match requirement {
                Requirement::Covers { bound, sum } => {
                    Requirement::Covers { bound: inside(bound), sum: real(own.function, sum) }
                }
                Requirement::Tagged { .. } | Requirement::Powers { .. } => {
                    unreachable!("a state has plain bounds")
                }
                Requirement::Above { high, low } => {
                    Requirement::Above { high: inside(high), low: inside(low) }
                }
            }));
            node.stacks = vec![Vec::new(); self.system.arity(node.function)];
            for (&position, stack) in positions[own.function].iter().zip(own.stacks) {
                node.stacks[position] = stack.into_iter().map(inside).collect();
            }
            node.steps.extend(own.steps.into_iter().map(|step| {
                let own = step.bounds.into_iter().map(|v| value(part.links[step.call].target, v));
                Step {
                    call: calls[step.call],
                    target: moved(step.target),
                    hypothesis: step.hypothesis.map(inside),
                    bounds: (0..outer).map(BoundIx).map(BoundValue::Bound).chain(own).collect(),
                }
            }));
            self.nodes.push(node);
        }
        renumber(&mut inner.items, &|node| Some(moved(node)));
        items.append(&mut inner.items);
    }

    /// Gives each node a step for every call that the annotations did not.
    fn finish(mut self, items: Vec<Item>) -> Result<Plan, NoPlan> {
        for node in &mut self.nodes {
            let mut annotated = std::mem::take(&mut node.steps).into_iter().peekable();
            let steps = self.calls_of.of(node.function).map(|call| {
                annotated.next_if(|step| step.call == call).unwrap_or_else(|| {
                    let callee = self.system.calls()[call].target;
                    let route = self.routes[call];
                    let (target, values) = &self.entries[callee];
                    let kept = (0..route.kept).map(BoundIx).map(BoundValue::Bound);
                    let mut bounds: Vec<_> =
                        kept.chain(values[route.kept..].iter().cloned()).collect();
                    if route.cut && self.measures[callee][route.kept].0 != MeasureKind::Sum {
                        bounds[route.kept] = BoundValue::Below(BoundIx(route.kept));
                    }
                    Step {
                        call,
                        target: *target,
                        hypothesis: route.cut.then_some(BoundIx(route.kept)),
                        bounds,
                    }
                })
            });
            node.steps = steps.collect();
            let bounds: usize = node.steps.iter().map(|step| step.bounds.len()).sum();
            if self.budget.keep(bounds * size_of::<BoundValue>()).is_err() {
                return Err(NoPlan::OutOfBudget { functions: vec![node.function] });
            }
        }
        Ok(Plan { nodes: self.nodes, items, entries: self.entries })
    }
}
