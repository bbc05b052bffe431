//! Simple types, and first-order unification to find the instance of each polymorphic name.
//!
//! Types here carry no facts: contracts belong to definitions and continuations, never to values.

use super::rules::{BUDGET, Outcome, Rule, require};
use crate::ind::tree::{BOOL, DataId, NAT, Type};

/// Deeper than this, a walk over a type could exhaust the stack.
const MAX_DEPTH: usize = 200_000;

#[derive(Clone, Copy, PartialEq)]
pub struct Ty(usize);

#[derive(Clone, Copy, PartialEq)]
pub enum Head {
    /// A type variable, equal to itself alone.
    Rigid(usize),
    Data(DataId),
    Tuple,
    Arrow,
}

enum Node {
    Unknown,
    Same(Ty),
    Known(Head, std::ops::Range<usize>),
}

pub struct Types {
    nodes: Vec<Node>,
    parts: Vec<Ty>,
    steps: usize,
}

impl Types {
    pub const NAT: Ty = Ty(0);
    pub const BOOL: Ty = Ty(1);

    pub fn new() -> Types {
        let mut types = Types { nodes: Vec::with_capacity(64), parts: Vec::new(), steps: 0 };
        types.known(Head::Data(NAT), &[]);
        types.known(Head::Data(BOOL), &[]);
        types
    }

    pub fn unknown(&mut self) -> Ty {
        self.nodes.push(Node::Unknown);
        Ty(self.nodes.len() - 1)
    }

    pub fn unknowns(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.unknown()).collect()
    }

    pub fn rigids(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.known(Head::Rigid(self.nodes.len()), &[])).collect()
    }

    pub fn known(&mut self, head: Head, parts: &[Ty]) -> Ty {
        self.steps += 4;
        self.parts.extend(parts);
        self.nodes.push(Node::Known(head, self.parts.len() - parts.len()..self.parts.len()));
        Ty(self.nodes.len() - 1)
    }

    /// A well-formed type, with `arguments` for its variables.
    pub fn instance(&mut self, ty: &Type, arguments: &[Ty]) -> Ty {
        let part = |ty| self.instance(ty, arguments);
        let (head, parts): (_, Vec<Ty>) = match ty {
            Type::Var(index) => return arguments[*index],
            Type::Data(NAT, _) => return Types::NAT,
            Type::Data(data, parts) => (Head::Data(*data), parts.iter().map(part).collect()),
            Type::Tuple(parts) => (Head::Tuple, parts.iter().map(part).collect()),
            Type::Arrow(parts) => (Head::Arrow, [&parts.0, &parts.1].map(part).into()),
        };
        self.known(head, &parts)
    }

    /// The parts of `ty`, which must have this head.
    pub fn open(&mut self, ty: Ty, head: Head, count: usize) -> Outcome<Vec<Ty>> {
        if let (_, Some((found, parts))) = self.find(ty, 0)? {
            require(found == head && parts.len() == count, Rule::Types)?;
            return Ok(self.parts[parts].to_vec());
        }
        let parts = self.unknowns(count);
        let whole = self.known(head, &parts);
        self.unify(whole, ty).map(|()| parts)
    }

    pub fn unify(&mut self, a: Ty, b: Ty) -> Outcome {
        self.unify_at(a, b, 0)
    }

    fn unify_at(&mut self, a: Ty, b: Ty, depth: usize) -> Outcome {
        match (self.find(a, depth)?, self.find(b, depth)?) {
            ((a, _), (b, _)) if a == b => Ok(()),
            ((unknown, None), (ty, _)) | ((ty, _), (unknown, None)) => {
                self.absent(unknown, ty, depth)?;
                self.nodes[unknown.0] = Node::Same(ty);
                Ok(())
            }
            ((_, Some((f, xs))), (_, Some((g, ys)))) => {
                require(f == g && xs.len() == ys.len(), Rule::Types)?;
                xs.zip(ys)
                    .try_for_each(|(x, y)| self.unify_at(self.parts[x], self.parts[y], depth + 1))
            }
        }
    }

    /// A type that contained itself would give `(\x -> x x) (\x -> x x)` a type.
    fn absent(&mut self, unknown: Ty, ty: Ty, depth: usize) -> Outcome {
        match self.find(ty, depth)? {
            (root, None) => require(root != unknown, Rule::Types),
            (_, Some((_, mut parts))) => {
                parts.try_for_each(|part| self.absent(unknown, self.parts[part], depth + 1))
            }
        }
    }

    fn find(&mut self, mut ty: Ty, depth: usize) -> Outcome<(Ty, Option<Layer>)> {
        loop {
            self.steps += 1;
            require(self.steps < BUDGET && depth < MAX_DEPTH, Rule::OutOfBudget)?;
            match &self.nodes[ty.0] {
                Node::Same(next) => ty = *next,
                Node::Unknown => return Ok((ty, None)),
                Node::Known(head, parts) => return Ok((ty, Some((*head, parts.clone())))),
            }
        }
    }
}

/// The head of a known type, and where its parts are.
type Layer = (Head, std::ops::Range<usize>);
