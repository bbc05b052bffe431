//! Finds where a statement could be used, by matching its calls against the graph.
//!
//! `length (xs ++ ys) == length xs + length ys` is *triggered* by its call `length (xs ++ ys)`, which
//! has all its variables: it is used wherever the graph has such a term, up to the known equations.

use unravel_lang::program::{ConId, Local, Program, Type};

use super::graph::{Graph, Id};
use super::library::{Library, TypedExpr};
use super::proof::Statement;
use super::term::{Head, Term};

/// A term that came of this many instances, one after another, triggers no more.
const DEEPEST_INSTANCE: u32 = 2;
const MOST_MATCHES: usize = 60;

/// Terms that must all be found. Of one that says that two terms are the same, both are, in one class.
pub type Trigger = Vec<Term>;

#[derive(Clone)]
pub struct Match {
    pub args: Vec<Option<Id>>,
    pub types: Vec<Option<Type>>,
    /// The node that the first term of the trigger matched.
    pub at: Id,
}

/// The calls in a term that have a variable, outermost first. Only with `inner` those inside others.
fn calls(library: &mut Library, term: &Term, inner: bool, found: &mut Vec<Term>) {
    if let Some(subject) = scrutinee(library, term) {
        calls(library, &subject, inner, found);
    }
    let mut variables = Vec::new();
    term.variables(&mut variables);
    let is_call = match term.head {
        Head::Function(id, _) => !library.is_helper(id) && !term.is_partial(&library.program),
        _ => term.head == Head::Apply,
    };
    if is_call && !variables.is_empty() && !found.contains(term) {
        found.push(term.clone());
    }
    if inner || !is_call {
        for arg in &term.args {
            calls(library, arg, inner, found);
        }
    }
}

/// What the term looks at, if it stands for a match in a lemma.
fn scrutinee(library: &mut Library, term: &Term) -> Option<Term> {
    let Head::Function(id, types) = &term.head else { return None };
    if !library.matches.contains(id) {
        return None;
    }
    let code = library.code(*id)?;
    let TypedExpr::Match(subject, _) = &code.body else { return None };
    instance(&library.program, subject, types, &code.params, &term.args)
}

fn instance(
    program: &Program,
    node: &TypedExpr,
    types: &[Type],
    params: &[Local],
    args: &[Term],
) -> Option<Term> {
    match node {
        TypedExpr::Local(local) => {
            Some(args[params.iter().position(|param| param == local)?].clone())
        }
        TypedExpr::Make(head, parts) => {
            let parts = parts.iter().map(|part| instance(program, part, types, params, args));
            Some(Term::new(program, head.at(types), parts.collect::<Option<_>>()?))
        }
        TypedExpr::Match(..) => None,
    }
}

/// The triggers of a statement. Those for `itself` may leave out variables, which then stay as they are.
pub fn triggers(library: &mut Library, statement: &Statement, itself: bool) -> Vec<Trigger> {
    if let Some(trigger) = &statement.trigger {
        return vec![vec![trigger.clone()]];
    }
    let mut all = Vec::new();
    for (term, _) in [&statement.conclusion].into_iter().chain(&statement.hypotheses) {
        calls(library, term, false, &mut all);
    }
    // That a call gives `Just y` finds `y`, which no call may have.
    all.extend(statement.shapes().cloned());
    let count = |terms: &[Term]| {
        let mut variables = Vec::new();
        for term in terms {
            term.variables(&mut variables);
        }
        variables.len()
    };
    let mut triggers: Vec<Trigger> = Vec::new();
    for first in &all {
        let mut trigger = vec![first.clone()];
        for other in &all {
            let longer = [&trigger[..], std::slice::from_ref(other)].concat();
            if count(&longer) > count(&trigger) {
                trigger = longer;
            }
        }
        triggers.push(trigger);
    }
    if itself {
        for (term, _) in statement.literals() {
            calls(library, term, true, &mut all);
        }
        triggers.retain(|trigger| trigger.len() > 1);
        triggers.extend(all.into_iter().map(|term| vec![term]));
    } else {
        triggers.retain(|trigger| count(trigger) == statement.variables.len());
        let shortest = triggers.iter().map(Vec::len).min();
        triggers.retain(|trigger| Some(trigger.len()) == shortest);
    }
    triggers
}

pub struct Matcher<'m> {
    pub library: &'m Library,
    pub graph: &'m mut Graph,
    pub work: usize,
}

impl Matcher<'_> {
    pub fn find(&mut self, statement: &Statement, trigger: &Trigger) -> Vec<Match> {
        let (args, types) =
            (vec![None; statement.variables.len()], vec![None; statement.type_variables.len()]);
        let mut matches = vec![Match { args, types, at: 0 }];
        for (position, pattern) in trigger.iter().enumerate() {
            let (pattern, shape) = match &pattern.args[..] {
                [call, shape] if pattern.head == Head::Same => (call, Some(shape)),
                _ => (pattern, None),
            };
            let mut longer = Vec::new();
            self.work += self.graph.nodes.len() / 8;
            for id in 0..self.graph.nodes.len() {
                let node = &self.graph.nodes[id];
                if node.is_twin
                    || node.age.instances >= DEEPEST_INSTANCE
                    || !self.is_like(pattern, id)
                {
                    continue;
                }
                for so_far in &matches {
                    let at = if position == 0 { id } else { so_far.at };
                    for found in self.node(pattern, id, Match { at, ..so_far.clone() }) {
                        match shape {
                            Some(shape) => longer.extend(self.class(shape, id, found)),
                            None => longer.push(found),
                        }
                    }
                }
            }
            longer.truncate(MOST_MATCHES);
            matches = longer;
        }
        matches
    }

    /// Whether the node has the pattern's head, at whatever types.
    fn is_like(&self, pattern: &Term, id: Id) -> bool {
        let term = &self.graph.nodes[id].term;
        let spelling = |id| self.library.lambdas.get(id).map(|lambda| &lambda.spelling);
        term.args.len() == pattern.args.len()
            && match (&pattern.head, &term.head) {
                (Head::Function(f, _), Head::Function(g, _)) => {
                    f == g || spelling(f).is_some() && spelling(f) == spelling(g)
                }
                (Head::Con(c, _), Head::Con(d, _)) => c == d,
                (one, other) => one == other,
            }
    }

    /// The ways in which the pattern matches a node that has its head.
    fn node(&mut self, pattern: &Term, id: Id, mut so_far: Match) -> Vec<Match> {
        self.work += 4;
        if !pattern.ty.has_instance(&self.graph.nodes[id].term.ty, &mut so_far.types) {
            return Vec::new();
        }
        let mut matches = vec![so_far];
        for (part, arg) in pattern.args.iter().zip(self.graph.nodes[id].args.clone()) {
            matches = matches
                .into_iter()
                .take(MOST_MATCHES)
                .flat_map(|it| self.class(part, arg, it))
                .collect();
        }
        matches
    }

    /// The ways in which the pattern matches anything that equals the node.
    fn class(&mut self, pattern: &Term, id: Id, mut so_far: Match) -> Vec<Match> {
        if let Some(index) = pattern.as_variable() {
            let chosen = *so_far.args[index].get_or_insert(id);
            let fits = self.graph.root(chosen) == self.graph.root(id)
                && pattern.ty.has_instance(&self.graph.nodes[id].term.ty, &mut so_far.types);
            return Vec::from_iter(fits.then_some(so_far));
        }
        self.work += self.graph.nodes.len() / 16;
        let mut matches = Vec::new();
        for member in self.graph.members(id).collect::<Vec<_>>() {
            let node = &self.graph.nodes[member];
            if let (Head::Con(ConId::SUC, _), Head::Number(1)) = (&pattern.head, &node.term.head) {
                let zero = self.graph.constant(self.library, Head::Number(0));
                matches.extend(self.class(&pattern.args[0], zero, so_far.clone()));
            } else if !node.is_twin && self.is_like(pattern, member) {
                matches.extend(self.node(pattern, member, so_far.clone()));
            }
        }
        matches
    }
}
