//! Symbolic values, and what matching has shown of them.
//!
//! Matching an unknown value replaces it by the pattern until the alternative ends, so a subterm, an
//! alias and a rebuilt pattern all come out with the same size.

use indexmap::IndexSet;
use num_bigint::BigUint;
use smallvec::SmallVec;
use unravel_lang::matching::Head;
use unravel_lang::program::*;

use super::term::{BoundId, SizeTerm, Subject};
use crate::analysis::sizes::{Atom, Linear};

/// The steps that finding one size may take. The kernel allows itself more.
pub const SIZE_BUDGET: u32 = 4_000;

pub type ValueId = u32;
pub type Fields = SmallVec<[ValueId; 4]>;

/// What a value was built with. Literals are not built.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tag {
    Con(ConId),
    Tuple,
}

impl Tag {
    pub fn of(head: &Head) -> Tag {
        if let Head::Con(id) = head { Tag::Con(*id) } else { Tag::Tuple }
    }
}

/// A comparison of two sizes, and the bound that it comes from.
#[derive(Clone, Copy)]
pub(super) struct Claim(pub ValueId, pub Relation, pub ValueId, pub Option<BoundId>);

/// The fields that a value has, and the facts that hold, if it has this tag.
pub(super) type Promised = (Tag, Fields, Vec<Claim>);

#[derive(Clone)]
pub(super) enum Symbolic {
    Unknown(Vec<Promised>),
    Literal(i64),
    Built(Tag, Fields),
    Arithmetic(Operator, ValueId, ValueId),
    Norm(FunId, ValueId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Compound {
    /// This sum if it is positive, else 0.
    Positive(Linear),
    Norm(FunId, ValueId),
    /// Of the first sum by the second. The remainder's atom comes right after the quotient's.
    Quotient(Linear, Linear),
    Remainder(Linear, Linear),
    /// Of sorted atoms.
    Product(Vec<Atom>),
}

/// The values that the subjects of a [`SizeTerm`] stand for.
#[derive(Clone, Copy, Default)]
pub struct Subjects<'a> {
    pub params: &'a [ValueId],
    pub result: ValueId,
    pub fields: &'a [ValueId],
}

#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

pub struct Values<'p> {
    pub(super) program: &'p Program,
    pub(super) nodes: Vec<Symbolic>,
    replaced: Vec<(ValueId, Symbolic)>,
    pub(super) facts: Vec<Claim>,
    pub(super) compounds: IndexSet<Compound, hashbrown::DefaultHashBuilder>,
}

impl<'p> Values<'p> {
    pub fn new(program: &'p Program) -> Values<'p> {
        Values {
            program,
            nodes: Vec::with_capacity(32),
            replaced: Vec::new(),
            facts: Vec::new(),
            compounds: IndexSet::default(),
        }
    }

    pub(super) fn add(&mut self, node: Symbolic) -> ValueId {
        self.nodes.push(node);
        self.nodes.len() as ValueId - 1
    }

    pub fn unknown(&mut self) -> ValueId {
        self.add(Symbolic::Unknown(Vec::new()))
    }

    /// A number too large to calculate with is as good as unknown.
    pub(super) fn literal(number: &BigUint) -> Symbolic {
        i64::try_from(number)
            .ok()
            .filter(|small| *small < 1 << 60)
            .map_or(Symbolic::Unknown(Vec::new()), Symbolic::Literal)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.replaced.len(), self.facts.len())
    }

    /// Forgets all that was learned since the mark.
    pub fn forget(&mut self, Mark(replaced, facts): Mark) {
        for (value, node) in self.replaced.drain(replaced..).rev() {
            self.nodes[value as usize] = node;
        }
        self.facts.truncate(facts);
    }

    /// Learns that `value` is `shape`: by replacing it if it is unknown, else as an equation.
    pub(super) fn learn(&mut self, value: ValueId, shape: Symbolic) {
        match (&mut self.nodes[value as usize], shape) {
            (_, Symbolic::Unknown(_)) => {}
            (node @ Symbolic::Unknown(_), shape) => {
                self.replaced.push((value, std::mem::replace(node, shape)))
            }
            (_, shape) => {
                let shape = self.add(shape);
                self.facts.push(Claim(value, Relation::Equal, shape, None));
            }
        }
    }

    /// Learns that `value` has this tag, and gives its fields.
    pub(super) fn learn_tag(&mut self, value: ValueId, tag: Tag, arity: usize) -> Fields {
        let mut fields = None;
        match &self.nodes[value as usize] {
            Symbolic::Built(built, fields) if *built == tag => return fields.clone(),
            &Symbolic::Literal(number @ 1..) => {
                return Fields::from_slice(&[self.add(Symbolic::Literal(number - 1))]);
            }
            Symbolic::Built(..) | Symbolic::Literal(_) => {
                self.facts.push(Claim(value, Relation::Less, value, None))
            }
            Symbolic::Unknown(cases) => {
                if let Some((_, promised, facts)) = cases.iter().find(|case| case.0 == tag) {
                    self.facts.extend(facts);
                    fields = Some(promised.clone());
                }
            }
            Symbolic::Arithmetic(..) | Symbolic::Norm(..) => {}
        }
        let fields = fields.unwrap_or_else(|| (0..arity).map(|_| self.unknown()).collect());
        self.learn(value, Symbolic::Built(tag, fields.clone()));
        fields
    }

    /// Learns that `value` has this head and gives its fields, unless it is known to have another.
    pub fn suppose(&mut self, value: ValueId, head: &Head) -> Option<Fields> {
        let other =
            matches!(&self.nodes[value as usize], Symbolic::Built(tag, _) if *tag != Tag::of(head));
        (!other).then(|| self.learn_tag(value, Tag::of(head), head.arity(self.program)))
    }

    /// Whether a value has been matched against a constructor that it cannot have.
    pub(super) fn is_absurd(&self) -> bool {
        self.facts
            .iter()
            .any(|Claim(left, relation, right, _)| left == right && *relation == Relation::Less)
    }

    /// Whether some fact in scope comes from a bound that passes the test.
    pub fn assumes(&self, test: impl Fn(BoundId) -> bool) -> bool {
        self.facts.iter().any(|claim| claim.3.is_some_and(&test))
    }

    /// Whether `new` is the very value `old`, whose type is `ty`, perhaps built again.
    pub(super) fn is_same(&self, new: ValueId, old: ValueId, ty: &Type) -> bool {
        // A `[]` that is built again may be at another type, unless a part pins the type down.
        let pinned = || match (&self.nodes[new as usize], &self.nodes[old as usize]) {
            (Symbolic::Built(Tag::Con(id), fields), Symbolic::Built(_, old_fields)) => {
                let data = self.program[*id].data;
                let own = Type::Data(data, Type::variables(self.program[data].params.len()));
                self.program[*id]
                    .fields
                    .iter()
                    .zip(fields)
                    .zip(old_fields)
                    .any(|((ty, a), b)| a == b && *ty == own)
            }
            _ => false,
        };
        let mut budget = SIZE_BUDGET;
        new == old || self.is_equal(new, old, &mut budget) && (!ty.has_variable() || pinned())
    }

    fn is_equal(&self, a: ValueId, b: ValueId, fuel: &mut u32) -> bool {
        *fuel = fuel.saturating_sub(1);
        a == b
            || match (&self.nodes[a as usize], &self.nodes[b as usize]) {
                (Symbolic::Literal(x), Symbolic::Literal(y)) => x == y,
                (Symbolic::Built(f, xs), Symbolic::Built(g, ys)) => {
                    f == g
                        && *fuel > 0
                        && xs.len() == ys.len()
                        && xs.iter().zip(ys).all(|(&x, &y)| self.is_equal(x, y, fuel))
                }
                _ => false,
            }
    }

    /// The number that `term` stands for, as a value.
    pub fn term(&mut self, term: &SizeTerm, subjects: Subjects) -> ValueId {
        let value = |subject: &Subject| match *subject {
            Subject::Param(position) => subjects.params[position],
            Subject::Result => subjects.result,
            Subject::Field(position) => subjects.fields[position],
        };
        let node = match term {
            SizeTerm::Size(subject) => return value(subject),
            SizeTerm::Norm(norm, subject) => Symbolic::Norm(*norm, value(subject)),
            SizeTerm::Applied(_) => unreachable!("linear facts are never asked about one"),
            SizeTerm::Constant(number) => Values::literal(&(*number).into()),
            SizeTerm::Arithmetic(operator, operands) => Symbolic::Arithmetic(
                *operator,
                self.term(&operands[0], subjects),
                self.term(&operands[1], subjects),
            ),
        };
        self.add(node)
    }
}
