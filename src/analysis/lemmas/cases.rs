//! Ends a branch on which nothing more unfolds: by arithmetic, or else by a split into cases.

use unravel_lang::program::{ConId, DataId, Name, Prim, Relation, Type};

use super::arithmetic::{Arithmetic, Finding};
use super::branch::{Branch, Entry, Origin, Traced};
use super::graph::{Age, Id, Ids, Reason};
use super::library::Role;
use super::proof::{Proof, Variable};
use super::search::{MOST_NODES, Search};
use super::term::Head;
use super::unfold::Unfolding;

/// A term to split.
struct Split {
    node: Id,
    names: Vec<Option<Name>>,
    /// Whether it goes a level deeper into recursive data, for a recursive function.
    deepens: bool,
    /// Whether that is only to match the rest of a pattern, in a call of the statement itself.
    is_nested: bool,
}

impl Search<'_> {
    pub(super) fn by_numbers_or_cases(&mut self, branch: &mut Branch) -> Option<Traced> {
        if self.work >= self.limit {
            return None;
        }
        let mut arithmetic = Arithmetic::new(&branch.graph);
        let finding = arithmetic.examine();
        self.work += branch.graph.nodes.len() + arithmetic.work as usize / 20;
        let split = match finding {
            Finding::Absurd(nodes) => return Some(branch.by_arithmetic(&nodes)),
            Finding::Equal(a, b) => {
                let equal = Head::Prim(Prim::Compare(Relation::Equal));
                let node =
                    branch.graph.add(self.library, equal, Ids::from_slice(&[a, b]), Age::default());
                branch.graph.truth(node).is_none().then_some(Split {
                    node,
                    names: Vec::new(),
                    deepens: false,
                    is_nested: false,
                })
            }
            Finding::Nothing => None,
        };
        let split =
            split.or_else(|| self.choose(branch).filter(|_| branch.graph.nodes.len() < MOST_NODES));
        let traced = split.as_ref().and_then(|split| self.split(branch, split));
        if traced.is_none() && split.is_none_or(|split| split.deepens && !split.is_nested) {
            self.stuck.push(branch.clone());
        }
        traced
    }

    /// What the oldest call is stuck on, as far as the limits allow. A test goes before a variable.
    fn choose(&self, branch: &Branch) -> Option<Split> {
        let graph = &branch.graph;
        let mut options = Vec::new();
        let mut consider = |node: Id, names: &[Option<Name>], age: Age, is_recursive: bool| {
            let variable =
                graph.members(node).find(|&it| graph.nodes[it].term.as_variable().is_some());
            let node = variable.unwrap_or(node);
            let term = &graph.nodes[node].term;
            let is_deep = self.library.is_recursive(&term.ty);
            let is_literal = |arg: &Id| {
                graph
                    .shape(*arg)
                    .is_some_and(|it| matches!(graph.nodes[it].term.head, Head::Number(_)))
            };
            let is_calculation =
                matches!(term.head, Head::Prim(_)) && graph.nodes[node].args.iter().all(is_literal);
            let in_reach = age.unfoldings <= self.limits.depth;
            let is_stated = age.unfoldings == 0 && age.instances == 0;
            let mut is_nested = false;
            let (is_allowed, rank) = match term.as_variable() {
                _ if is_calculation => (true, (0, 0)),
                Some(_) if !is_deep || !is_recursive => (in_reach, (age.unfoldings, 0)),
                Some(index) => {
                    // No back-link can descend on a part of what a call gives, so that can wait.
                    let Origin { depth, whole, .. } = branch.origins[&index];
                    is_nested = is_stated && whole.is_some() && depth > 0;
                    (
                        depth < self.limits.depth || is_nested,
                        (age.unfoldings + 2 * u32::from(whole.is_none()), 2),
                    )
                }
                None if !is_deep || !term.head.is_call() => (in_reach, (age.unfoldings, 1)),
                None if !is_recursive => (in_reach, (age.unfoldings, 1)),
                None => (in_reach && branch.data_splits < self.limits.depth, (u32::MAX, 0)),
            };
            if is_allowed && graph.shape(node).is_none() {
                let rank = (rank.0, rank.1 + 3 * age.instances);
                options.push((
                    rank,
                    Split {
                        node,
                        names: names.to_vec(),
                        deepens: is_deep && is_recursive,
                        is_nested,
                    },
                ));
            }
        };
        for (id, node) in graph.nodes.iter().enumerate().filter(|(_, node)| !node.is_twin) {
            match (&node.term.head, branch.unfoldings.get(&id)) {
                (Head::Function(function, _), Some(Unfolding::Stuck(on, names))) => {
                    consider(*on, names, node.age, self.library.role(*function) == Role::Recursive);
                }
                // Two truth values differ in just two ways.
                (Head::Same, _)
                    if graph.truth(id) == Some(false) && node.term.args[0].ty == Type::BOOL =>
                {
                    for &side in &node.args {
                        consider(side, &[], Age { unfoldings: 1, instances: 1 }, false);
                    }
                }
                _ => {}
            }
        }
        for &test in &branch.wanted {
            consider(test, &[], graph.nodes[test].age, false);
        }
        options.into_iter().min_by_key(|(rank, _)| *rank).map(|(_, split)| split)
    }

    fn constructors(&self, ty: &Type) -> Vec<(Head, Vec<Type>)> {
        let program = &self.library.program;
        match ty {
            Type::Data(DataId::BOOL, _) => {
                [true, false].map(|it| (Head::truth(it), Vec::new())).into()
            }
            Type::Data(data, arguments) => {
                let head = |id| {
                    if id == ConId::ZERO { Head::Number(0) } else { Head::Con(id, ty.clone()) }
                };
                program[*data]
                    .constructors
                    .iter()
                    .map(|&id| (head(id), program.fields_at(id, arguments)))
                    .collect()
            }
            Type::Tuple(parts) => vec![(Head::Tuple, parts.clone())],
            Type::Var(_) | Type::Arrow(_) => unreachable!("no pattern takes these apart"),
        }
    }

    fn split(&mut self, branch: &Branch, split: &Split) -> Option<Traced> {
        let term = branch.term(split.node);
        let index = branch.trail.len();
        let outer = term.as_variable().map_or(Origin::default(), |it| branch.origins[&it]);
        let origin = Origin {
            split: Some(index),
            whole: outer.whole,
            depth: outer.depth + u32::from(split.deepens),
        };
        let mut cases = Vec::new();
        let mut needed = branch.needs(&[], &[split.node]);
        for (head, types) in self.constructors(&term.ty) {
            let mut case = branch.clone();
            self.work += case.graph.nodes.len();
            case.data_splits += u32::from(split.deepens && term.as_variable().is_none());
            let mut fields = Ids::new();
            for (position, ty) in types.into_iter().enumerate() {
                let own = term
                    .as_variable()
                    .filter(|_| ty == term.ty)
                    .map(|it| self.variables[it].name.clone());
                let name =
                    own.or(split.names.get(position).cloned().flatten()).unwrap_or("x".into());
                case.origins.insert(self.variables.len(), origin);
                fields.push(
                    case.graph
                        .constant(self.library, Head::Variable(self.variables.len(), ty.clone())),
                );
                self.variables.push(Variable { name, ty, is_equality: false });
            }
            let built = case.graph.add(self.library, head, fields, Age::default());
            case.graph.merge(split.node, built, Reason::Step(index));
            case.trail.push(Entry { step: None, pairs: Vec::new(), terms: Vec::new() });
            let pattern = case.term(built);
            case.splits.extend(term.as_variable().map(|index| (index, pattern.clone())));
            let (proof, mut steps) = self.refute(case)?;
            if !steps.remove(&index) {
                return Some((proof, steps));
            }
            needed.extend(steps);
            cases.push((pattern, proof));
        }
        Some((Proof::Split(term, cases), needed))
    }
}
