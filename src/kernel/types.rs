//! Types, and the unification that finds the instance of each polymorphic name.
//!
//! A type variable has a scope: the body that is checked against the contract which declares it.
//! A *level* counts the bodies that are open. An unknown type may only come to stand for a type
//! that could have been written where the unknown was made, so it may mention no variable of a
//! higher level than its own. For example, with `k : (y : a) -> a`, in
//!
//! ```text
//! \h -> step (\y -> h y)
//! ```
//!
//! the type of `h` is an unknown of level 1, and `a` is a variable of level 2. So `h` cannot get the
//! type `a -> a`, and no value can be carried through `h` from one call of `k` to another.

use std::ops::Range;

use super::rules::{Budget, MAX_TYPE_DEPTH, Outcome, Rule, require};
use crate::ind::tree::{BOOL, DataId, NAT, Type};

#[derive(Clone, Copy, PartialEq)]
pub struct Ty(usize);

#[derive(Clone, Copy, PartialEq)]
pub enum TypeHead {
    Data(DataId),
    Tuple,
    Arrow,
}

#[derive(Clone)]
enum TypeNode {
    Unknown {
        level: usize,
    },
    /// An unknown that has been found.
    Same(Ty),
    /// A contract's variable, which is equal to itself alone.
    Variable {
        level: usize,
    },
    /// With the range of its parts in [`Types::parts`].
    Applied(TypeHead, Range<usize>),
}

pub struct Types {
    nodes: Vec<TypeNode>,
    parts: Vec<Ty>,
    level: usize,
    budget: Budget,
}

impl Types {
    pub const NAT: Ty = Ty(0);
    pub const BOOL: Ty = Ty(1);

    pub fn new() -> Types {
        let mut nodes = Vec::with_capacity(64);
        nodes.extend([NAT, BOOL].map(|data| TypeNode::Applied(TypeHead::Data(data), 0..0)));
        Types { nodes, parts: Vec::new(), level: 0, budget: Budget::default() }
    }

    fn add(&mut self, node: TypeNode) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() - 1)
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(TypeNode::Unknown { level: self.level })
    }

    pub fn unknowns(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.unknown()).collect()
    }

    /// Opens the scope of a contract's type variables. There is no other way to make one.
    pub fn open_scope(&mut self, variables: usize) -> Vec<Ty> {
        self.level += 1;
        (0..variables).map(|_| self.add(TypeNode::Variable { level: self.level })).collect()
    }

    pub fn close_scope(&mut self) {
        self.level -= 1;
    }

    pub fn applied(&mut self, head: TypeHead, parts: &[Ty]) -> Outcome<Ty> {
        self.budget.spend(4)?;
        let start = self.parts.len();
        self.parts.extend(parts);
        Ok(self.add(TypeNode::Applied(head, start..self.parts.len())))
    }

    /// A well-formed type, with `arguments` for its variables.
    pub fn instance(&mut self, ty: &Type, arguments: &[Ty]) -> Outcome<Ty> {
        let part = |ty| self.instance(ty, arguments);
        let (head, parts): (_, Outcome<Vec<Ty>>) = match ty {
            Type::Var(index) => return Ok(arguments[*index]),
            Type::Data(NAT, _) => return Ok(Types::NAT),
            Type::Data(data, parts) => (TypeHead::Data(*data), parts.iter().map(part).collect()),
            Type::Tuple(parts) => (TypeHead::Tuple, parts.iter().map(part).collect()),
            Type::Arrow(ends) => {
                (TypeHead::Arrow, [&ends.0, &ends.1].into_iter().map(part).collect())
            }
        };
        self.applied(head, &parts?)
    }

    /// The `count` parts of `ty`, which must have this head.
    pub fn parts_of(&mut self, ty: Ty, head: TypeHead, count: usize) -> Outcome<Vec<Ty>> {
        if let (_, TypeNode::Applied(found, parts)) = self.find(ty, 0)? {
            require(found == head && parts.len() == count, Rule::Types)?;
            return Ok(self.parts[parts].to_vec());
        }
        let parts = self.unknowns(count);
        let whole = self.applied(head, &parts)?;
        self.unify(whole, ty)?;
        Ok(parts)
    }

    pub fn unify(&mut self, a: Ty, b: Ty) -> Outcome {
        self.unify_at(a, b, 0)
    }

    fn unify_at(&mut self, a: Ty, b: Ty, depth: usize) -> Outcome {
        match (self.find(a, depth)?, self.find(b, depth)?) {
            ((a, _), (b, _)) if a == b => Ok(()),
            ((unknown, TypeNode::Unknown { level }), (ty, _))
            | ((ty, _), (unknown, TypeNode::Unknown { level })) => {
                self.admit(unknown, level, ty, depth)?;
                self.nodes[unknown.0] = TypeNode::Same(ty);
                Ok(())
            }
            ((_, TypeNode::Applied(f, xs)), (_, TypeNode::Applied(g, ys))) => {
                require(f == g, Rule::Types)?;
                require(xs.len() == ys.len(), Rule::Types)?;
                for (x, y) in xs.zip(ys) {
                    self.unify_at(self.parts[x], self.parts[y], depth + 1)?;
                }
                Ok(())
            }
            _ => Err(Rule::Types),
        }
    }

    /// (T-Scope) Checks that an unknown of this level may stand for a type that has `part` in it.
    fn admit(&mut self, unknown: Ty, level: usize, part: Ty, depth: usize) -> Outcome {
        match self.find(part, depth)? {
            (_, TypeNode::Variable { level: own }) => require(own <= level, Rule::TypeEscape),
            (other, TypeNode::Unknown { level: own }) => {
                // Whatever the other stands for later will be part of this one too.
                self.nodes[other.0] = TypeNode::Unknown { level: own.min(level) };
                // A type that contained itself would give `(\x -> x x) (\x -> x x)` a type.
                require(other != unknown, Rule::Types)
            }
            (_, TypeNode::Applied(_, parts)) => {
                for at in parts {
                    self.admit(unknown, level, self.parts[at], depth + 1)?;
                }
                Ok(())
            }
            (_, TypeNode::Same(_)) => unreachable!("`find` follows these to the end"),
        }
    }

    /// What `ty` is, past the unknowns that have been found.
    fn find(&mut self, mut ty: Ty, depth: usize) -> Outcome<(Ty, TypeNode)> {
        require(depth < MAX_TYPE_DEPTH, Rule::TypeTooDeep)?;
        self.budget.spend(1)?;
        while let TypeNode::Same(next) = self.nodes[ty.0] {
            self.budget.spend(1)?;
            ty = next;
        }
        Ok((ty, self.nodes[ty.0].clone()))
    }
}
