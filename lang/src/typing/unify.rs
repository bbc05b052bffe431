//! Types with unknowns, and their unification.
//!
//! Types share their parts, so they can be exponentially larger than the program that has them.
//! Every walk over one therefore draws on a budget.
//!
//! To unify `(?1, List ?1)` with `(Nat, ?2)`, the parts are unified in turn: the cell of `?1` is pointed
//! at `Nat`, and that of `?2` at `List ?1`, which is not copied. `?1` against `List ?1` is refused, as it
//! would have to contain itself.

use crate::program::{DataId, Name, Type};

/// The steps that the types of one definition may take.
pub const BUDGET: usize = 30_000_000;
/// How deep an inferred type may nest.
const MAX_DEPTH: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ty(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TypeHead {
    /// A variable of the signature being checked.
    Rigid(u32),
    Data(DataId),
    Tuple,
    Arrow,
}

#[derive(Clone, Copy)]
enum TypeCell {
    Unknown,
    Same(Ty),
    Known(TypeHead, Tys),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clash {
    Different,
    Infinite,
    OutOfBudget,
}

/// Some types, side by side in the unifier.
#[derive(Clone, Copy, Default)]
pub struct Tys {
    start: u32,
    len: u32,
}

impl Tys {
    pub(super) fn len(self) -> usize {
        self.len as usize
    }
}

pub struct Unifier {
    nodes: Vec<TypeCell>,
    parts: Vec<Ty>,
    steps: usize,
}

impl Default for Unifier {
    fn default() -> Unifier {
        let mut unifier = Unifier { nodes: Vec::new(), parts: Vec::new(), steps: 0 };
        unifier.reset();
        unifier
    }
}

impl Unifier {
    pub(super) const NAT: Ty = Ty(0);
    pub(super) const BOOL: Ty = Ty(1);

    /// Forgets all types but `NAT` and `BOOL`.
    pub(super) fn reset(&mut self) {
        self.nodes.clear();
        self.parts.clear();
        self.steps = 0;
        self.known(TypeHead::Data(DataId::NAT), Tys::default());
        self.known(TypeHead::Data(DataId::BOOL), Tys::default());
    }

    fn add(&mut self, node: TypeCell) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    pub(super) fn unknown(&mut self) -> Ty {
        self.add(TypeCell::Unknown)
    }

    pub fn part(&self, types: Tys, index: usize) -> Ty {
        self.parts[types.start as usize + index]
    }

    pub(super) fn several<T>(
        &mut self,
        items: impl ExactSizeIterator<Item = T>,
        mut make: impl FnMut(&mut Self, T) -> Ty,
    ) -> Tys {
        let start = self.parts.len();
        let len = items.len();
        self.parts.resize(start + len, Self::NAT);
        self.steps += len;
        for (index, item) in items.enumerate() {
            self.parts[start + index] = make(self, item);
        }
        Tys { start: start as u32, len: len as u32 }
    }

    pub fn unknowns(&mut self, count: usize) -> Tys {
        self.several(0..count, |this, _| this.unknown())
    }

    /// The variables of the signature being checked.
    pub(super) fn rigid(&mut self, count: usize) -> Tys {
        self.several(0..count as u32, |this, index| {
            this.known(TypeHead::Rigid(index), Tys::default())
        })
    }

    pub(super) fn known(&mut self, head: TypeHead, parts: Tys) -> Ty {
        self.add(TypeCell::Known(head, parts))
    }

    /// A declared type, with `arguments` for its variables.
    #[inline]
    pub fn instantiate(&mut self, ty: &Type, arguments: Tys) -> Ty {
        let (head, parts) = match ty {
            Type::Var(index) => return self.part(arguments, *index as usize),
            Type::Data(DataId::NAT, _) => return Self::NAT,
            Type::Data(id, parts) => {
                (TypeHead::Data(*id), self.instantiate_each(parts.iter(), arguments))
            }
            Type::Tuple(parts) => (TypeHead::Tuple, self.instantiate_each(parts.iter(), arguments)),
            Type::Arrow(parts) => (
                TypeHead::Arrow,
                self.instantiate_each([&parts.0, &parts.1].into_iter(), arguments),
            ),
        };
        self.known(head, parts)
    }

    pub(super) fn instantiate_each<'t>(
        &mut self,
        types: impl ExactSizeIterator<Item = &'t Type>,
        arguments: Tys,
    ) -> Tys {
        self.several(types, |this, ty| this.instantiate(ty, arguments))
    }

    fn find(&mut self, ty: Ty) -> Ty {
        let mut root = ty;
        while let TypeCell::Same(next) = self.nodes[root.0 as usize] {
            root = next;
        }
        if root != ty {
            self.nodes[ty.0 as usize] = TypeCell::Same(root);
        }
        root
    }

    /// The outermost layer of a type, if it is known.
    pub(super) fn view(&mut self, ty: Ty) -> Option<(TypeHead, Tys)> {
        let root = self.find(ty);
        let TypeCell::Known(head, parts) = self.nodes[root.0 as usize] else { return None };
        Some((head, parts))
    }

    fn step(&mut self, depth: usize) -> Result<(), Clash> {
        self.steps += 1;
        if self.steps > BUDGET || depth > MAX_DEPTH { Err(Clash::OutOfBudget) } else { Ok(()) }
    }

    #[inline]
    pub fn unify(&mut self, a: Ty, b: Ty) -> Result<(), Clash> {
        self.unify_at(a, b, 0)
    }

    #[inline]
    fn unify_at(&mut self, a: Ty, b: Ty, depth: usize) -> Result<(), Clash> {
        self.step(depth)?;
        if a == b { Ok(()) } else { self.unify_distinct(a, b, depth) }
    }

    fn unify_distinct(&mut self, a: Ty, b: Ty, depth: usize) -> Result<(), Clash> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Ok(());
        }
        match (self.view(a), self.view(b)) {
            (None, _) => self.solve(a, b),
            (_, None) => self.solve(b, a),
            (Some((f, xs)), Some((g, ys))) if f == g && xs.len() == ys.len() => {
                for at in 0..xs.len() {
                    self.unify_at(self.part(xs, at), self.part(ys, at), depth + 1)?;
                }
                Ok(())
            }
            _ => Err(Clash::Different),
        }
    }

    fn solve(&mut self, unknown: Ty, ty: Ty) -> Result<(), Clash> {
        self.refuse_inside(unknown, ty, 0)?;
        self.nodes[unknown.0 as usize] = TypeCell::Same(ty);
        Ok(())
    }

    fn refuse_inside(&mut self, unknown: Ty, ty: Ty, depth: usize) -> Result<(), Clash> {
        self.step(depth)?;
        match self.view(ty) {
            Some((_, parts)) => {
                for at in 0..parts.len() {
                    self.refuse_inside(unknown, self.part(parts, at), depth + 1)?;
                }
                Ok(())
            }
            None if self.find(ty) == unknown => Err(Clash::Infinite),
            None => Ok(()),
        }
    }

    /// The index of the signature's variable that the type is, if it is one.
    pub(super) fn as_rigid(&mut self, ty: Ty) -> Option<u32> {
        if let Some((TypeHead::Rigid(index), _)) = self.view(ty) { Some(index) } else { None }
    }

    /// The same types, but with a new unknown at each of these positions.
    pub(super) fn freshened(&mut self, types: Tys, positions: std::ops::Range<u32>) -> Tys {
        self.several(0..types.len, |this, at| {
            if positions.contains(&at) { this.unknown() } else { this.part(types, at as usize) }
        })
    }

    /// The position of an unknown or a signature's variable among `variables`, where it is added if
    /// it is new.
    pub(super) fn number(variable: Ty, variables: &mut Vec<Ty>) -> u32 {
        let known = variables.iter().position(|&each| each == variable);
        known.unwrap_or_else(|| {
            variables.push(variable);
            variables.len() - 1
        }) as u32
    }

    /// Like [`Self::export`], but it numbers every variable by `variables`, and changes nothing.
    pub(super) fn quote(
        &mut self,
        ty: Ty,
        variables: &mut Vec<Ty>,
        room: &mut usize,
    ) -> Option<Type> {
        *room = room.checked_sub(1)?;
        self.step(0).ok()?;
        let Some((head, parts)) = self.view(ty).filter(|it| !matches!(it.0, TypeHead::Rigid(_)))
        else {
            self.steps += variables.len() / 8;
            return Some(Type::Var(Unifier::number(self.find(ty), variables)));
        };
        let parts = (0..parts.len()).map(|at| self.quote(self.part(parts, at), variables, room));
        head.applied(parts)
    }

    /// A distinct name for each variable: its own from `rigid`, if it has one that is free.
    pub(super) fn names(&mut self, variables: &[Ty], rigid: &[Name]) -> Vec<Name> {
        let own = variables.iter().map(|&it| rigid.get(self.as_rigid(it)? as usize).cloned());
        let own: Vec<Option<Name>> = own.collect();
        let mut letters =
            letters(0).filter(|letter| !own.iter().flatten().any(|name| name == letter));
        let name = |(at, name): (usize, &Option<Name>)| {
            let kept = name.clone().filter(|_| !own[..at].contains(name));
            kept.or_else(|| letters.next()).unwrap_or_default()
        };
        own.iter().enumerate().map(name).collect()
    }

    /// Makes each type that is still unknown the unit type.
    pub(super) fn settle_unknowns(&mut self) {
        for node in self.nodes.iter_mut().filter(|node| matches!(node, TypeCell::Unknown)) {
            *node = TypeCell::Known(TypeHead::Tuple, Tys::default());
        }
    }

    /// The type as it could be declared, if it has at most `room` parts. Each unknown becomes a
    /// new one of the `variables`.
    pub fn export(&mut self, ty: Ty, variables: &mut Vec<Name>, room: &mut usize) -> Option<Type> {
        *room = room.checked_sub(1)?;
        let Some((head, parts)) = self.view(ty) else {
            let name = letters(variables.len()).find(|name| !variables.contains(name))?;
            let root = self.find(ty);
            let index = variables.len() as u32;
            variables.push(name);
            self.nodes[root.0 as usize] = TypeCell::Known(TypeHead::Rigid(index), Tys::default());
            return Some(Type::Var(index));
        };
        head.applied((0..parts.len()).map(|at| self.export(self.part(parts, at), variables, room)))
    }
}

impl TypeHead {
    fn applied(self, mut parts: impl Iterator<Item = Option<Type>>) -> Option<Type> {
        Some(match self {
            TypeHead::Rigid(index) => Type::Var(index),
            TypeHead::Data(data) => Type::Data(data, parts.collect::<Option<_>>()?),
            TypeHead::Tuple => Type::Tuple(parts.collect::<Option<_>>()?),
            TypeHead::Arrow => Type::arrow(parts.next()??, parts.next()??),
        })
    }
}

/// Names for type variables: the letters, and then numbered ones from `first` on.
fn letters(first: usize) -> impl Iterator<Item = Name> {
    ('a'..='z').map(String::from).chain((first..).map(|n| format!("t{n}"))).map(Name::from)
}
