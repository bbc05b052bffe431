//! The terms of one branch of a proof, in classes that are known to be equal, with the reason for
//! each merge (after Nieuwenhuis and Oliveras, *Proof-producing congruence closure*, 2005).
//!
//! If step 3 merges `xs` with `y :: ys`, and step 5 merges `ys` with `[]`, then `xs` is in the class of `[y]`,
//! and the explanation of that is steps 3 and 5.
//!
//! It draws the same conclusions as the kernel's `congruence`, and no more.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;
use smallvec::SmallVec;
use unravel_lang::program::{ConId, Prim, Relation, Type};

use super::library::Library;
use super::term::{Head, Term};

/// A larger number is not taken for a successor, since Rocq would have to count up to it.
pub const LARGEST_SUCCESSOR: u64 = 256;

pub type Id = usize;
pub type Ids = SmallVec<[Id; 4]>;
/// Positions in the branch's list of steps.
pub type Steps = BTreeSet<usize>;

/// How far a term is from the statement. Each count has a limit, so that a branch comes to an end.
#[derive(Clone, Copy, Default)]
pub struct Age {
    /// Of recursive functions.
    pub unfoldings: u32,
    pub instances: u32,
}

#[derive(Clone)]
pub struct ENode {
    pub term: Term,
    pub args: Ids,
    pub age: Age,
    /// How many parts the term has when it is written out.
    pub size: usize,
    /// Whether an earlier node has the same head and equal arguments.
    pub is_twin: bool,
    pub symbol: usize,
}

#[derive(Clone, Copy)]
pub enum Reason {
    Given,
    Step(usize),
    /// The arguments of the two nodes are equal.
    Congruent,
    /// These two are equal.
    From(Id, Id),
}

/// What all the branches of one search share.
#[derive(Default)]
struct Symbols {
    heads: IndexSet<Head>,
    /// The first lambda that was met with each spelling and type, which stands for the others.
    lambdas: HashMap<(Rc<str>, Type), Head>,
}

#[derive(Clone, Default)]
pub struct Graph {
    pub nodes: Vec<ENode>,
    /// Two nodes of one class that have different constructors.
    pub clash: Option<(Id, Id)>,
    roots: Vec<Id>,
    /// For each root, a member of its class that is a constructor.
    shapes: Vec<Option<Id>>,
    written: HashMap<(usize, Ids), Id>,
    /// The same by the roots of the arguments, as they were when the graph was last closed.
    signatures: HashMap<(usize, Ids), Id>,
    /// The merges, which make a spanning tree of each class.
    edges: Vec<(Id, Id, Reason)>,
    symbols: Rc<RefCell<Symbols>>,
}

impl Graph {
    pub fn root(&self, id: Id) -> Id {
        self.roots[id]
    }

    pub fn members(&self, id: Id) -> impl Iterator<Item = Id> {
        (0..self.nodes.len()).filter(move |&other| self.roots[other] == self.roots[id])
    }

    /// A constructor that the node equals: itself, if it is one.
    pub fn shape(&self, id: Id) -> Option<Id> {
        if self.nodes[id].term.head.is_constructor() {
            Some(id)
        } else {
            self.shapes[self.roots[id]]
        }
    }

    /// A function that the node equals, and that still lacks arguments.
    pub fn partial(&self, library: &Library, id: Id) -> Option<Id> {
        self.members(id).find(|&it| self.nodes[it].term.is_partial(&library.program))
    }

    pub fn truth(&self, id: Id) -> Option<bool> {
        match self.nodes[self.shape(id)?].term.head {
            Head::Con(ConId::TRUE, _) => Some(true),
            Head::Con(ConId::FALSE, _) => Some(false),
            _ => None,
        }
    }

    pub fn add(&mut self, library: &Library, mut head: Head, mut args: Ids, age: Age) -> Id {
        let program = &library.program;
        if head == Head::Apply && self.nodes[args[0]].term.is_partial(program) {
            let function = &self.nodes[args[0]];
            head = function.term.head.clone();
            args = function.args.iter().copied().chain([args[1]]).collect();
        }
        let mut symbols = self.symbols.borrow_mut();
        if let Head::Function(id, types) = &head
            && let Some(lambda) = library.lambdas.get(id)
        {
            let key = (lambda.spelling.clone(), program[*id].signature.ty.substitute(types));
            head = symbols.lambdas.entry(key).or_insert(head).clone();
        }
        let symbol = symbols
            .heads
            .get_index_of(&head)
            .unwrap_or_else(|| symbols.heads.insert_full(head.clone()).0);
        drop(symbols);
        let id = self.nodes.len();
        let found = *self.written.entry((symbol, args.clone())).or_insert(id);
        if found != id {
            return found;
        }
        self.roots.push(id);
        self.shapes.push(head.is_constructor().then_some(id));
        let size = args.iter().fold(1usize, |size, &arg| size.saturating_add(self.nodes[arg].size));
        let term = Term::new(
            program,
            head,
            args.iter().map(|&arg| self.nodes[arg].term.clone()).collect(),
        );
        self.nodes.push(ENode { term, args, age, size, is_twin: false, symbol });
        self.merge_with_twin(id);
        id
    }

    /// Adds a term at these types, with `args` for its variables.
    pub fn instance(
        &mut self,
        library: &Library,
        term: &Term,
        types: &[Type],
        args: &[Id],
        age: Age,
    ) -> Id {
        if let Some(index) = term.as_variable() {
            return args[index];
        }
        let parts =
            term.args.iter().map(|part| self.instance(library, part, types, args, age)).collect();
        self.add(library, term.head.at(types), parts, age)
    }

    pub fn constant(&mut self, library: &Library, head: Head) -> Id {
        self.add(library, head, Ids::new(), Age::default())
    }

    pub fn merge(&mut self, a: Id, b: Id, reason: Reason) {
        let (kept, gone) = (self.roots[a].min(self.roots[b]), self.roots[a].max(self.roots[b]));
        if kept != gone {
            self.edges.push((a, b, reason));
            self.shapes[kept] = self.shapes[kept].or(self.shapes[gone]);
            for root in self.roots[gone..].iter_mut().filter(|root| **root == gone) {
                *root = kept;
            }
        }
    }

    fn merge_with_twin(&mut self, id: Id) {
        let ENode { symbol, args, .. } = &self.nodes[id];
        let signature = (*symbol, args.iter().map(|&arg| self.roots[arg]).collect());
        let first = *self.signatures.entry(signature).or_insert(id);
        self.nodes[id].is_twin = first != id;
        self.merge(first, id, Reason::Congruent);
    }

    /// Merges all that must be equal, and says how much work that was.
    pub fn close(&mut self, library: &Library) -> usize {
        let mut work = 0;
        loop {
            let merges = self.edges.len();
            self.signatures.clear();
            for id in 0..self.nodes.len() {
                self.merge_with_twin(id);
                self.merge_fields(library, id);
                self.merge_sides(library, id);
            }
            work += self.nodes.len();
            if self.clash.is_some() || self.edges.len() == merges {
                return work;
            }
        }
    }

    fn merge_fields(&mut self, library: &Library, id: Id) {
        let Some(other) = self.shapes[self.roots[id]].filter(|&it| it != id) else { return };
        if !self.nodes[id].term.head.is_constructor() {
            return;
        }
        let (a, b) = (&self.nodes[id], &self.nodes[other]);
        let reason = Reason::From(id, other);
        match (&a.term.head, &b.term.head) {
            _ if a.symbol == b.symbol => {
                for (x, y) in a.args.clone().into_iter().zip(b.args.clone()) {
                    self.merge(x, y, reason);
                }
            }
            // Arithmetic refutes that two numbers are equal.
            (Head::Number(_), Head::Number(_)) => {}
            (&Head::Number(number @ 1..), _) | (_, &Head::Number(number @ 1..)) => {
                if number <= LARGEST_SUCCESSOR {
                    let field = *a.args.iter().chain(&b.args).next().expect("the other is `Suc`");
                    let less = self.constant(library, Head::Number(number - 1));
                    self.merge(field, less, reason);
                }
            }
            _ => self.clash = self.clash.or(Some((id, other))),
        }
    }

    fn merge_sides(&mut self, library: &Library, test: Id) {
        let [a, b] = self.nodes[test].args[..] else { return };
        match (&self.nodes[test].term.head, self.truth(test)) {
            (Head::Same | Head::Prim(Prim::Compare(Relation::Equal)), Some(true))
            | (Head::Prim(Prim::Compare(Relation::Unequal)), Some(false)) => {
                self.merge(a, b, Reason::From(test, self.shape(test).expect("it has an answer")));
            }
            (Head::Same, _) if self.roots[a] == self.roots[b] => {
                let truth = self.constant(library, Head::truth(true));
                self.merge(test, truth, Reason::From(a, b));
            }
            _ => {}
        }
    }

    /// The steps that make each pair equal.
    pub fn explain(&self, pairs: &[(Id, Id)]) -> Steps {
        let mut steps = Steps::new();
        let mut pending: Vec<(Id, Id)> = pairs.iter().copied().filter(|(a, b)| a != b).collect();
        if pending.is_empty() {
            return steps;
        }
        let mut neighbours = vec![SmallVec::<[(Id, usize); 2]>::new(); self.nodes.len()];
        for (index, &(a, b, _)) in self.edges.iter().enumerate() {
            neighbours[a].push((b, index));
            neighbours[b].push((a, index));
        }
        let mut seen = HashSet::new();
        while let Some((from, to)) = pending.pop() {
            for edge in path(&neighbours, from, to).into_iter().filter(|&edge| seen.insert(edge)) {
                match self.edges[edge] {
                    (_, _, Reason::Given) => {}
                    (_, _, Reason::Step(step)) => _ = steps.insert(step),
                    (_, _, Reason::From(a, b)) => pending.push((a, b)),
                    (a, b, Reason::Congruent) => {
                        pending.extend(
                            self.nodes[a].args.iter().copied().zip(self.nodes[b].args.clone()),
                        );
                    }
                }
            }
        }
        steps
    }
}

/// The edges between two nodes of one tree.
fn path(neighbours: &[SmallVec<[(Id, usize); 2]>], from: Id, to: Id) -> Vec<usize> {
    let mut came_by = HashMap::new();
    let mut pending = vec![from];
    while let Some(node) = pending.pop().filter(|&node| node != to) {
        for &(next, edge) in &neighbours[node] {
            if next != from && !came_by.contains_key(&next) {
                came_by.insert(next, (node, edge));
                pending.push(next);
            }
        }
    }
    let steps = std::iter::successors(came_by.get(&to), |(before, _)| came_by.get(before));
    steps.map(|(_, edge)| *edge).collect()
}
