//! Unfolds a call in the graph, or finds the term that it is stuck on.

use unravel_lang::program::{ConId, Name, Pattern, PatternKind, Type};

use super::graph::{Age, Graph, Id, Ids, LARGEST_SUCCESSOR};
use super::library::{Library, Role, TypedExpr};
use super::term::Head;

/// A value is not split in order to tell it from a larger literal.
const LARGEST_PATTERN: u64 = 8;

#[derive(Clone)]
pub enum Unfolding {
    /// The result, and each tested value with the constructor that it equals.
    Done(Id, Vec<(Id, Id)>),
    /// The constructor of this node is needed. The pattern that asks for it has these variables.
    Stuck(Id, Vec<Option<Name>>),
    Never,
}

struct Unfolder<'u> {
    graph: &'u mut Graph,
    library: &'u Library,
    types: &'u [Type],
    names: &'u [Name],
    age: Age,
    locals: Vec<Id>,
    decided: Vec<(Id, Id)>,
}

pub fn unfold(graph: &mut Graph, library: &mut Library, call: Id) -> Unfolding {
    let node = graph.nodes[call].clone();
    if let (Head::Apply, &[function, arg]) = (&node.term.head, &node.args[..]) {
        // A point-free helper gives a function that is known, once that helper is unfolded.
        let Some(known) = graph.partial(library, function) else { return Unfolding::Never };
        let result = graph.add(library, Head::Apply, Ids::from_slice(&[known, arg]), node.age);
        return Unfolding::Done(result, vec![(function, known)]);
    }
    let Head::Function(id, types) = &node.term.head else { return Unfolding::Never };
    if library.role(*id) == Role::Opaque || node.term.is_partial(&library.program) {
        return Unfolding::Never;
    }
    let Some(code) = library.code(*id) else { return Unfolding::Never };
    let mut locals = vec![0; code.locals.len()];
    for (param, arg) in code.params.iter().zip(node.args) {
        locals[param.index()] = arg;
    }
    let is_round = library.role(*id) == Role::Recursive && !library.dispatchers.contains(id);
    let unfoldings = node.age.unfoldings + u32::from(is_round);
    let age = Age { unfoldings, ..node.age };
    let mut unfolder =
        Unfolder { graph, library, types, names: &code.locals, age, locals, decided: Vec::new() };
    match unfolder.value(&code.body) {
        Ok(result) => Unfolding::Done(result, unfolder.decided),
        Err(stop) => stop,
    }
}

impl Unfolder<'_> {
    fn value(&mut self, node: &TypedExpr) -> Result<Id, Unfolding> {
        match node {
            TypedExpr::Local(local) => Ok(self.locals[local.index()]),
            TypedExpr::Make(head, args) => {
                let args: Ids = args.iter().map(|arg| self.value(arg)).collect::<Result<_, _>>()?;
                Ok(self.graph.add(self.library, head.at(self.types), args, self.age))
            }
            TypedExpr::Match(scrutinee, alternatives) => {
                let value = self.value(scrutinee)?;
                for (pattern, body) in alternatives {
                    if self.matches(pattern, value)? {
                        return self.value(body);
                    }
                }
                Err(Unfolding::Never)
            }
        }
    }

    /// The head and the fields of a value that `parts` are about to be matched with.
    fn shape(&mut self, value: Id, parts: &[Pattern]) -> Result<(Head, Ids), Unfolding> {
        let Some(shape) = self.graph.shape(value) else {
            let name = |part: &Pattern| match part.kind {
                PatternKind::Var(local) | PatternKind::As(local, _) => {
                    Some(self.names[local.index()].clone())
                }
                _ => None,
            };
            return Err(Unfolding::Stuck(value, parts.iter().map(name).collect()));
        };
        if shape != value && !self.decided.contains(&(value, shape)) {
            self.decided.push((value, shape));
        }
        let node = &self.graph.nodes[shape];
        match node.term.head {
            Head::Number(number) if number > LARGEST_SUCCESSOR => Err(Unfolding::Never),
            _ => Ok((node.term.head.clone(), node.args.clone())),
        }
    }

    fn is_number(&mut self, value: Id, wanted: u64) -> Result<bool, Unfolding> {
        if wanted > LARGEST_PATTERN {
            return Err(Unfolding::Never);
        }
        match self.shape(value, &[])? {
            (Head::Number(number), _) => Ok(number == wanted),
            (_, less) => Ok(wanted > 0 && self.is_number(less[0], wanted - 1)?),
        }
    }

    fn matches(&mut self, pattern: &Pattern, value: Id) -> Result<bool, Unfolding> {
        if let PatternKind::Var(local) | PatternKind::As(local, _) = pattern.kind {
            self.locals[local.index()] = value;
        }
        let (wanted, parts): (Option<ConId>, _) = match &pattern.kind {
            PatternKind::Any | PatternKind::Var(_) => return Ok(true),
            PatternKind::As(_, inner) => return self.matches(inner, value),
            PatternKind::Nat(number) => {
                return self.is_number(value, number.try_into().unwrap_or(u64::MAX));
            }
            PatternKind::Con(id, parts) => (Some(*id), parts),
            PatternKind::Tuple(parts) => (None, parts),
        };
        let fields = match self.shape(value, parts)? {
            (Head::Number(0), _) => return Ok(false),
            (Head::Number(number), _) => {
                Ids::from_slice(&[self.graph.constant(self.library, Head::Number(number - 1))])
            }
            (Head::Con(id, _), _) if Some(id) != wanted => return Ok(false),
            (_, fields) => fields,
        };
        for (part, field) in parts.iter().zip(fields) {
            if !self.matches(part, field)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
