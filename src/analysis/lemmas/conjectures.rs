//! Guesses the lemma that a stuck branch lacks.
//!
//! A branch knows some literals that cannot all hold, if the statement is true. In the step of
//! `length (sort xs) == length xs`, one is that `length (insert x (sort xs))` differs from
//! `Suc (length (sort xs))`. Testing finds the few literals that are contradictory by themselves. A
//! call that they repeat becomes a variable if the tests still pass, which here gives
//! `length (insert x ys) == Suc (length ys)`.

use unravel_lang::program::{Prim, Relation, Type};

use super::branch::Branch;
use super::graph::Id;
use super::library::Library;
use super::proof::{Literal, Statement, Variable};
use super::term::{Head, Term};
use super::testing::Tester;

/// The ways of writing one class, or one literal, that are kept.
const MOST_FORMS: usize = 6;
const MOST_LITERALS: usize = 40;
const LARGEST_TERM: usize = 40;
const MOST_CONJECTURES: usize = 8;
/// The samples for choosing literals, one bit each; and those that a conjecture must then pass.
const SAMPLES: usize = 128;
const MORE_SAMPLES: usize = 300;

struct Forms<'f> {
    library: &'f Library,
    branch: &'f Branch,
    /// The classes that are being written.
    open: Vec<Id>,
    room: usize,
}

impl Forms<'_> {
    /// Whether a node is as far as unfolding gets, and means something to the user.
    fn is_normal(&self, id: Id) -> bool {
        let node = &self.branch.graph.nodes[id];
        let is_helper =
            matches!(node.term.head, Head::Function(it, _) if self.library.is_helper(it));
        !node.is_twin && !self.branch.is_unfolded(id) && !is_helper
    }

    fn class(&mut self, id: Id) -> Vec<Term> {
        let graph = &self.branch.graph;
        if self.open.contains(&graph.root(id)) || self.room == 0 {
            return Vec::new();
        }
        self.room -= 1;
        let mut members: Vec<Id> = graph.members(id).filter(|&it| self.is_normal(it)).collect();
        if graph.shape(id).is_some() {
            members.retain(|&it| graph.nodes[it].term.as_variable().is_none());
        }
        if let Some(variable) =
            members.iter().find(|&&it| graph.nodes[it].term.as_variable().is_some())
        {
            return vec![self.branch.term(*variable)];
        }
        if graph.truth(id).is_some() {
            members = Vec::from_iter(graph.shape(id));
        }
        self.open.push(graph.root(id));
        let mut forms: Vec<Term> =
            members.into_iter().flat_map(|member| self.node(member)).collect();
        self.open.pop();
        forms.sort_by_key(Term::size);
        forms.truncate(MOST_FORMS);
        forms
    }

    fn node(&mut self, id: Id) -> Vec<Term> {
        let node = &self.branch.graph.nodes[id];
        self.applied(&node.term.head, &node.args)
    }

    fn applied(&mut self, head: &Head, args: &[Id]) -> Vec<Term> {
        let mut rows = vec![Vec::new()];
        for &arg in args {
            let forms = self.class(arg);
            let longer = rows
                .iter()
                .flat_map(|row| forms.iter().map(|it| [row, std::slice::from_ref(it)].concat()));
            rows = longer.take(3 * MOST_FORMS).collect();
        }
        let terms =
            rows.into_iter().map(|args| Term::new(&self.library.program, head.clone(), args));
        terms.filter(|term| term.size() <= LARGEST_TERM).collect()
    }

    /// That two sides differ; and, where they have one head, each of the ways in which they could.
    fn differences(&self, a: &Term, b: &Term, found: &mut Vec<Literal>) {
        let equal =
            if a.ty == Type::NAT { Head::Prim(Prim::Compare(Relation::Equal)) } else { Head::Same };
        if a.head == b.head && a.args.len() == b.args.len() {
            let mut apart = a.args.iter().zip(&b.args).filter(|(x, y)| x != y);
            if let (Some((x, y)), None) = (apart.next(), apart.next()) {
                self.differences(x, y, found);
            }
        }
        if a != b && !a.ty.has_arrow() {
            found
                .push((Term::new(&self.library.program, equal, vec![a.clone(), b.clone()]), false));
        }
    }

    /// What the branch knows. Each literal comes with the node that it is a form of.
    fn literals(&mut self) -> Vec<(Id, Literal)> {
        let graph = &self.branch.graph;
        let mut all = Vec::new();
        for (id, node) in graph.nodes.iter().enumerate() {
            // A bound holds anyway, so no conjecture needs it as a hypothesis.
            if !self.is_normal(id)
                || self.branch.bounds.contains(&id)
                || node.term.head.is_constructor()
                || node.term.as_variable().is_some()
            {
                continue;
            }
            self.room = 200;
            let mut literals = Vec::new();
            let is_equation =
                matches!(node.term.head, Head::Same | Head::Prim(Prim::Compare(Relation::Equal)));
            match (graph.truth(id), graph.shape(id)) {
                // The forms already have what an equation says.
                (Some(true), _) if is_equation => {}
                (Some(false), _) if is_equation => {
                    for term in self.node(id) {
                        self.differences(&term.args[0], &term.args[1], &mut literals);
                    }
                }
                (Some(holds), _) => {
                    literals.extend(self.node(id).into_iter().map(|it| (it, holds)))
                }
                (None, Some(shape)) if node.term.head.is_call() && node.term.ty != Type::NAT => {
                    let sides = self.node(id).into_iter().zip(self.node(shape)).take(1);
                    literals.extend(sides.map(|(a, b)| {
                        (Term::new(&self.library.program, Head::Same, vec![a, b]), true)
                    }));
                }
                (None, _) => {}
            }
            all.extend(literals.into_iter().take(2 * MOST_FORMS).map(|literal| (id, literal)));
        }
        all.truncate(MOST_LITERALS);
        all
    }
}

/// Statements that pass the tests, each of which would refute the branch. The likeliest come first.
pub fn conjectures(
    tester: &mut Tester,
    branch: &Branch,
    within: &Statement,
    variables: &[Variable],
) -> Vec<Statement> {
    let literals = Forms { library: tester.library, branch, open: Vec::new(), room: 0 }.literals();
    let mut used = Vec::new();
    for (_, (term, _)) in &literals {
        term.variables(&mut used);
    }
    // A variable that no literal has needs no value of its own type.
    let sampled = |(index, variable): (usize, &Variable)| {
        if used.contains(&index) {
            variable.clone()
        } else {
            Variable { ty: Type::NAT, ..variable.clone() }
        }
    };
    let sampled: Vec<Variable> = variables.iter().enumerate().map(sampled).collect();
    let shapes = literals.iter().filter(|(_, (term, holds))| {
        *holds && term.is_shape_of_call() && !tester.library.is_recursive(&term.args[0].ty)
    });
    let shapes: Vec<&Term> = shapes.map(|(_, (term, _))| term).collect();
    let mut masks = vec![0u128; literals.len()];
    for bit in 0..SAMPLES {
        let Some(mut sample) = tester.sample(&sampled, bit) else { continue };
        tester.solve(shapes.iter().copied(), &mut sample);
        for (mask, (_, (term, holds))) in masks.iter_mut().zip(&literals) {
            let found = tester.value(term, &sample).and_then(|value| value.truth());
            *mask |= u128::from(found == Some(*holds)) << bit;
        }
    }
    let mut sets: Vec<Vec<usize>> = Vec::new();
    let mut open: Vec<(Vec<usize>, u128)> = vec![(Vec::new(), u128::MAX)];
    for _ in 0..3 {
        for (set, mask) in std::mem::take(&mut open) {
            for next in set.last().map_or(0, |last| last + 1)..literals.len() {
                let longer = [&set[..], &[next]].concat();
                let is_new = set.iter().all(|&it| literals[it].0 != literals[next].0)
                    && !sets.iter().any(|known| known.iter().all(|it| longer.contains(it)));
                match mask & masks[next] {
                    _ if !is_new => {}
                    0 => sets.push(longer),
                    rest => open.push((longer, rest)),
                }
            }
        }
    }
    let mut found = Vec::new();
    for set in sets.into_iter().take(3 * MOST_CONJECTURES) {
        // The first literal is the oldest, and so the likeliest to be what was to be shown.
        let mut all: Vec<Literal> = set.iter().map(|&it| literals[it].1.clone()).collect();
        let denied = all.iter().position(|(term, holds)| term.head == Head::Same && !holds);
        let denied = denied.or(set.iter().position(|&it| literals[it].0 == branch.goal));
        let (term, holds) = all.remove(denied.unwrap_or(0));
        // What says where a variable comes from is needed too, and so is what that needs in turn.
        for &shape in shapes.iter().rev() {
            let mut used = Vec::new();
            for (literal, _) in all.iter().chain([&(term.clone(), holds)]) {
                literal.variables(&mut used);
            }
            let mut given = Vec::new();
            shape.args[1].variables(&mut given);
            let is_there = *shape == term || all.iter().any(|(it, _)| it == shape);
            if !is_there && given.iter().any(|it| used.contains(it)) {
                all.insert(0, (shape.clone(), true));
            }
        }
        let statement = Statement {
            variables: variables.to_vec(),
            hypotheses: all,
            conclusion: (term, !holds),
            trigger: None,
            ..within.clone()
        };
        let statement = statement.trimmed();
        if survives(tester, &statement, MORE_SAMPLES) {
            let (general, steps) = generalised(tester, statement);
            let size: usize = general.literals().map(|(term, _)| term.size()).sum();
            found.push(((steps == 0, general.hypotheses.len(), size), general));
        }
    }
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().take(MOST_CONJECTURES).map(|(_, statement)| statement).collect()
}

/// Whether no sample refutes it, and some sample meets its hypotheses.
pub fn survives(tester: &mut Tester, statement: &Statement, samples: usize) -> bool {
    let mut is_met = false;
    for index in 0..samples {
        let Some(mut sample) = tester.sample(&statement.variables, index) else { continue };
        tester.solve(statement.shapes(), &mut sample);
        let mut holds =
            |(term, wanted): &Literal| Some(tester.value(term, &sample)?.truth()? == *wanted);
        if statement.hypotheses.iter().all(|it| holds(it) == Some(true)) {
            match holds(&statement.conclusion) {
                Some(false) => return false,
                known => is_met |= known.is_some(),
            }
        }
    }
    is_met
}

/// The statement with a variable for each repeated term, and each call that gives data, that can have
/// one; and how many those are.
fn generalised(tester: &mut Tester, mut statement: Statement) -> (Statement, usize) {
    let mut steps = 0;
    'smaller: loop {
        let mut parts: Vec<Term> = Vec::new();
        for (term, _) in statement.literals() {
            for arg in &term.args {
                arg.walk(&mut |part| parts.push(part.clone()));
            }
        }
        let is_repeated = |part: &Term| parts.iter().filter(|other| *other == part).count() > 1;
        let mut options: Vec<&Term> = Vec::new();
        let is_data = |part: &Term| {
            part.head.is_call() && part.ty != Type::NAT && tester.library.is_recursive(&part.ty)
        };
        let is_option =
            |part: &&Term| !part.args.is_empty() && (is_repeated(part) || is_data(part));
        for part in parts.iter().filter(is_option) {
            options.extend((!options.contains(&part)).then_some(part));
        }
        options.sort_by_key(|part| std::cmp::Reverse(part.size()));
        for part in options {
            let mut general = statement.clone();
            let variable = Term::variable(general.variables.len(), part.ty.clone());
            let name = match part.ty {
                Type::Arrow(_) => "f",
                Type::Data(unravel_lang::program::DataId::LIST, _) => "zs",
                _ => "z",
            };
            general.variables.push(Variable {
                name: name.into(),
                ty: part.ty.clone(),
                is_equality: false,
            });
            for (term, _) in general.hypotheses.iter_mut().chain([&mut general.conclusion]) {
                *term = term.replaced(&|it| (it == part).then(|| variable.clone()));
            }
            let general = general.trimmed();
            // Random values are seldom the same, so tests would say nothing of that.
            let is_variable = |side: &Term| side.as_variable().is_some();
            let is_untested = general
                .hypotheses
                .iter()
                .cloned()
                .chain([(general.conclusion.0.clone(), !general.conclusion.1)])
                .any(|(term, holds)| {
                    holds && term.head == Head::Same && term.args.iter().any(is_variable)
                });
            if !is_untested && survives(tester, &general, MORE_SAMPLES) {
                (statement, steps) = (general, steps + 1);
                continue 'smaller;
            }
        }
        return (statement, steps);
    }
}
