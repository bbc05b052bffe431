//! One branch of a proof under way: its graph, and the steps that led there.
//!
//! The search takes many steps that turn out not to matter. Each step lists the earlier ones that it
//! needs, so that a refutation can be traced back, and only those steps are kept.

use hashbrown::HashMap;
use unravel_lang::program::{Prim, Type};

use super::graph::{Graph, Id, Steps};
use super::proof::{Deduction, Proof};
use super::term::{Head, Term};
use super::unfold::Unfolding;

#[derive(Clone)]
pub struct Entry {
    /// A split has none: it is written by the search, which has all its cases.
    pub step: Option<Deduction>,
    /// The equations that it rests on, and the terms that it names.
    pub pairs: Vec<(Id, Id)>,
    pub terms: Vec<Id>,
}

/// Where a variable comes from.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The split that binds it, unless the statement does.
    pub split: Option<usize>,
    /// The variable of the statement that it is, or is a part of.
    pub whole: Option<usize>,
    /// How many splits for the sake of a recursive function are above it.
    pub depth: u32,
}

#[derive(Clone, Default)]
pub struct Branch {
    pub graph: Graph,
    pub trail: Vec<Entry>,
    /// What came of the last try to unfold each node.
    pub unfoldings: HashMap<Id, Unfolding>,
    /// By the index of the variable.
    pub origins: HashMap<usize, Origin>,
    /// For each variable that was split, by its index, the constructor that it is in this branch.
    pub splits: HashMap<usize, Term>,
    /// The nodes of the statement's variables, and of its conclusion.
    pub params: Vec<Id>,
    pub goal: Id,
    /// The conditions of lemmas that would apply if those were known.
    pub wanted: Vec<Id>,
    /// The conclusions of the bounds that were used.
    pub bounds: Vec<Id>,
    /// How many lemmas were used, and how many calls that give recursive data were split.
    pub instances: usize,
    pub data_splits: u32,
}

/// A proof, and the steps before it that it needs.
pub type Traced = (Proof, Steps);

impl Branch {
    pub fn term(&self, id: Id) -> Term {
        self.graph.nodes[id].term.clone()
    }

    pub fn is_unfolded(&self, id: Id) -> bool {
        matches!(self.unfoldings.get(&id), Some(Unfolding::Done(..)))
    }

    /// The size of a term that is built of variables: its constructors, and the variables that are
    /// not split, in increasing order.
    pub fn size(&self, term: &Term) -> Option<(u64, Vec<usize>)> {
        let mut constructors = 0u64;
        let mut variables = Vec::new();
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            match part.head {
                Head::Variable(index, _) => match self.splits.get(&index) {
                    Some(built) => pending.push(built),
                    None => variables.push(index),
                },
                Head::Number(number) => constructors = constructors.checked_add(number)?,
                Head::Con(..) | Head::Tuple => {
                    constructors += u64::from(!part.args.is_empty());
                    pending.extend(&part.args);
                }
                _ => return None,
            }
        }
        variables.sort_unstable();
        Some((constructors, variables))
    }

    /// The steps that make the pairs equal, and the splits that bind the variables of the terms.
    pub fn needs(&self, pairs: &[(Id, Id)], terms: &[Id]) -> Steps {
        let mut steps = self.graph.explain(pairs);
        let mut variables = Vec::new();
        for &id in terms.iter().chain(pairs.iter().flat_map(|(a, b)| [a, b])) {
            self.graph.nodes[id].term.variables(&mut variables);
        }
        steps.extend(variables.iter().filter_map(|variable| self.origins[variable].split));
        steps
    }

    /// Puts before a proof those steps from `start` on that it needs.
    pub fn trace(&self, start: usize, (mut proof, mut needed): Traced) -> Traced {
        while let Some(last) = needed.last().copied().filter(|&last| last >= start) {
            needed.remove(&last);
            let Entry { step, pairs, terms } = &self.trail[last];
            needed.extend(self.needs(pairs, terms));
            let step = step.clone().expect("a split is before the start of its cases");
            proof = Proof::Step(step, Box::new(proof));
        }
        (proof, needed)
    }

    /// The proof from the meanings of some operations, and the answers of some tests.
    pub fn by_arithmetic(&self, nodes: &[Id]) -> Traced {
        let graph = &self.graph;
        let mut tests = Vec::new();
        let mut answers = Vec::new();
        let mut numbers = Vec::new();
        for &id in nodes {
            if let Head::Prim(Prim::Compare(_)) = graph.nodes[id].term.head {
                answers.extend(graph.shape(id).map(|answer| (id, answer)));
                tests.extend(graph.truth(id).map(|holds| (self.term(id), holds)));
            } else {
                numbers.push(id);
            }
            numbers.extend(&graph.nodes[id].args);
        }
        numbers.sort_unstable_by_key(|&id| (graph.root(id), id));
        numbers.dedup();
        let mut pairs = Vec::new();
        for class in numbers.chunk_by(|&a, &b| graph.root(a) == graph.root(b)) {
            pairs.extend(class[1..].iter().map(|&other| (class[0], other)));
        }
        let equations = pairs.iter().map(|&(a, b)| (self.term(a), self.term(b))).collect();
        let needed = self.needs(&[pairs, answers].concat(), &numbers);
        (Proof::Arithmetic { tests, equations, atoms: self.atoms(numbers) }, needed)
    }

    /// The kernel may write a class by any of its members. These are the calls that it could meet.
    fn atoms(&self, mut pending: Vec<Id>) -> Vec<Term> {
        let mut seen = Vec::new();
        let mut atoms = Vec::new();
        while let Some(id) = pending.pop() {
            if seen.contains(&self.graph.root(id)) {
                continue;
            }
            seen.push(self.graph.root(id));
            for node in self.graph.members(id).map(|member| &self.graph.nodes[member]) {
                if !node.term.head.is_call() {
                    pending.extend(&node.args);
                } else if node.term.ty == Type::NAT {
                    atoms.push(node.term.clone());
                }
            }
        }
        atoms
    }
}
