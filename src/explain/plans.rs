//! A plan, in the words of the model.

use super::model::{Call, CallStep, Component, Function, Level, State};
use crate::annotation::letter;
use crate::call_system::CallSystem;
use crate::plan::{BoundIx, Item, Method, NodeId, Plan, Requirement, nodes_in, plan};

/// A plan that takes more than this is too large to read.
const BUDGET: u64 = 300_000_000;
/// How many more annotation states than functions are listed.
const MOST_STATES: usize = 40;

impl Component {
    /// The system gets inductions and states if it terminates.
    pub fn new(
        functions: Vec<Function>,
        calls: Vec<Call>,
        system: Option<&CallSystem>,
        method: Method,
    ) -> Component {
        let plan_by = |method| system.and_then(|system| plan(system, method, BUDGET).ok());
        let chosen = plan_by(method);
        let inductions = chosen.as_ref().map(|plan| {
            let words = Words::new(&functions, plan);
            plan.items.iter().map(|item| words.level(item, 0)).collect()
        });
        let annotated = if method == Method::Paper { chosen } else { plan_by(Method::Paper) };
        let annotated = annotated.filter(|plan| plan.nodes.len() <= functions.len() + MOST_STATES);
        let states = annotated.map_or_else(Vec::new, |plan| Words::new(&functions, &plan).states());
        Component { functions, calls, bounds: Vec::new(), inductions, states, cycles: Vec::new() }
    }
}

struct Words<'a> {
    functions: &'a [Function],
    plan: &'a Plan,
    /// For each node: its function's name, and a number if that has several.
    names: Vec<String>,
}

impl<'a> Words<'a> {
    fn new(functions: &'a [Function], plan: &'a Plan) -> Words<'a> {
        let mut total = vec![0; functions.len()];
        let mut seen = vec![0; functions.len()];
        for node in &plan.nodes {
            total[node.function] += 1;
        }

        let mut names = vec![String::new(); plan.nodes.len()];
        for node in nodes_in(&plan.items) {
            let function = plan.nodes[node].function;
            seen[function] += 1;
            let name = &functions[function].name;
            names[node] = if total[function] == 1 {
                name.clone()
            } else {
                format!("{name}_{}", seen[function])
            };
        }
        Words { functions, plan, names }
    }

    /// A bound's letter, kept apart from what it bounds.
    fn bound(&self, index: BoundIx) -> String {
        format!("@{}", letter(index.0))
    }

    fn steps(&self, node: NodeId) -> Vec<CallStep> {
        let step = |step: &crate::plan::Step| CallStep {
            call: step.call,
            target: self.names[step.target].clone(),
            hypothesis: step.hypothesis.map(|level| self.bound(level)),
        };
        self.plan.nodes[node].steps.iter().map(step).collect()
    }

    fn level(&self, item: &Item, depth: usize) -> Level {
        let index = match item {
            Item::Induction(inside) => {
                return Level::Induction {
                    bound: self.bound(BoundIx(depth)),
                    inside: inside.iter().map(|item| self.level(item, depth + 1)).collect(),
                };
            }
            Item::Node(index) => *index,
        };
        let node = &self.plan.nodes[index];
        let requirement = |requirement: &Requirement| match requirement {
            Requirement::Above { high, low } => {
                format!("{} > {}", self.bound(*high), self.bound(*low))
            }
            Requirement::Tagged { bound, position, scale, tag } => {
                let tracked = &self.functions[node.function].tracked[*position];
                format!("{} ≥ {scale} * ({tracked}) + {tag}", self.bound(*bound))
            }
            Requirement::Powers { bound, sum, base } => {
                let tracked = &self.functions[node.function].tracked;
                let parts: Vec<String> =
                    sum.iter().map(|&at| format!("{base} ^ ({})", tracked[at])).collect();
                format!("{} ≥ {}", self.bound(*bound), parts.join(" + "))
            }
            Requirement::Covers { bound, sum } => {
                let parts: Vec<&str> = sum
                    .iter()
                    .map(|&position| self.functions[node.function].tracked[position].as_str())
                    .collect();
                format!("{} ≥ {}", self.bound(*bound), parts.join(" + "))
            }
        };
        Level::Node {
            name: self.names[index].clone(),
            requires: node.requires.iter().map(requirement).collect(),
            steps: self.steps(index),
        }
    }

    fn states(&self) -> Vec<State> {
        let stack = |names: &Vec<BoundIx>| {
            if names.is_empty() {
                "-".to_owned()
            } else {
                names.iter().map(|name| letter(name.0)).collect()
            }
        };
        let state = |index: NodeId| State {
            name: self.names[index].clone(),
            stacks: self.plan.nodes[index].stacks.iter().map(stack).collect(),
            steps: self.steps(index),
        };
        nodes_in(&self.plan.items)
            .into_iter()
            .map(state)
            .filter(|state| !state.stacks.is_empty())
            .collect()
    }
}
