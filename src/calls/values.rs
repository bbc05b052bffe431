//! Symbolic values, and their sizes as linear sums.
//!
//! A constructor or tuple with fields counts 1 plus its fields. Matching an unknown value
//! replaces it by the pattern until the alternative ends, so a subterm, an alias and a rebuilt
//! pattern all come out as the same sum.

use indexmap::IndexSet;
use num_bigint::BigUint;
use smallvec::SmallVec;
use unravel_lang::matching::Head;
use unravel_lang::program::*;

use super::term::{BoundId, Subject, Term};
use crate::sizes::{Atom, Linear};

/// The steps that finding one size may take. The kernel allows itself more.
const SIZE_BUDGET: u32 = 4_000;
/// Atoms from here on are compounds; those below are the sizes of unknown values.
const FIRST_COMPOUND: Atom = 1 << 31;

pub type Value = u32;
pub type Fields = SmallVec<[Value; 4]>;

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
pub(super) struct Claim(pub Value, pub Prim, pub Value, pub Option<BoundId>);

/// The fields that a value has, and the facts that hold, if it has this tag.
pub(super) type Promised = (Tag, Fields, Vec<Claim>);

#[derive(Clone)]
pub(super) enum Node {
    Unknown(Vec<Promised>),
    Literal(i64),
    Built(Tag, Fields),
    Arithmetic(Prim, Value, Value),
    Norm(FunId, Value),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Compound {
    /// This sum if it is positive, else 0.
    Positive(Linear),
    Norm(FunId, Value),
    /// Of sorted atoms.
    Product(Vec<Atom>),
}

/// The values that the subjects of a [`Term`] stand for.
#[derive(Clone, Copy, Default)]
pub struct Subjects<'a> {
    pub params: &'a [Value],
    pub result: Value,
    pub fields: &'a [Value],
}

#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

pub struct Values<'p> {
    pub(super) program: &'p Program,
    nodes: Vec<Node>,
    replaced: Vec<(Value, Node)>,
    pub(super) facts: Vec<Claim>,
    compounds: IndexSet<Compound, hashbrown::DefaultHashBuilder>,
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

    pub(super) fn add(&mut self, node: Node) -> Value {
        self.nodes.push(node);
        self.nodes.len() as Value - 1
    }

    pub fn unknown(&mut self) -> Value {
        self.add(Node::Unknown(Vec::new()))
    }

    /// A number too large to calculate with is as good as unknown.
    pub(super) fn literal(number: &BigUint) -> Node {
        i64::try_from(number)
            .ok()
            .filter(|small| *small < 1 << 60)
            .map_or(Node::Unknown(Vec::new()), Node::Literal)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.replaced.len(), self.facts.len())
    }

    /// Forgets all that was learned since the mark.
    pub fn forget(&mut self, Mark(replaced, facts): Mark) {
        self.replaced
            .drain(replaced..)
            .rev()
            .for_each(|(value, node)| self.nodes[value as usize] = node);
        self.facts.truncate(facts);
    }

    /// Learns that `value` is `shape`: by replacing it if it is unknown, else as an equation.
    pub(super) fn learn(&mut self, value: Value, shape: Node) {
        match (&mut self.nodes[value as usize], shape) {
            (_, Node::Unknown(_)) => {}
            (node @ Node::Unknown(_), shape) => {
                self.replaced.push((value, std::mem::replace(node, shape)))
            }
            (_, shape) => {
                let shape = self.add(shape);
                self.facts.push(Claim(value, Prim::Equal, shape, None));
            }
        }
    }

    /// Learns that `value` has this tag, and gives its fields.
    pub(super) fn learn_tag(&mut self, value: Value, tag: Tag, arity: usize) -> Fields {
        let mut fields = None;
        match &self.nodes[value as usize] {
            Node::Built(built, fields) if *built == tag => return fields.clone(),
            &Node::Literal(number @ 1..) => {
                return Fields::from_slice(&[self.add(Node::Literal(number - 1))]);
            }
            Node::Built(..) | Node::Literal(_) => {
                self.facts.push(Claim(value, Prim::Less, value, None))
            }
            Node::Unknown(cases) => {
                if let Some((_, promised, facts)) = cases.iter().find(|case| case.0 == tag) {
                    self.facts.extend(facts);
                    fields = Some(promised.clone());
                }
            }
            Node::Arithmetic(..) | Node::Norm(..) => {}
        }
        let fields = fields.unwrap_or_else(|| (0..arity).map(|_| self.unknown()).collect());
        self.learn(value, Node::Built(tag, fields.clone()));
        fields
    }

    /// Learns that `value` has this head and gives its fields, unless it is known to have another.
    pub fn suppose(&mut self, value: Value, head: &Head) -> Option<Fields> {
        let other =
            matches!(&self.nodes[value as usize], Node::Built(tag, _) if *tag != Tag::of(head));
        (!other).then(|| self.learn_tag(value, Tag::of(head), head.arity(self.program)))
    }

    /// Whether a value has been matched against a constructor that it cannot have.
    pub(super) fn is_absurd(&self) -> bool {
        self.facts
            .iter()
            .any(|Claim(left, relation, right, _)| left == right && *relation == Prim::Less)
    }

    /// Whether some fact in scope comes from a bound that passes the test.
    pub fn assumes(&self, test: impl Fn(BoundId) -> bool) -> bool {
        self.facts.iter().any(|claim| claim.3.is_some_and(&test))
    }

    /// Whether `new` is the very value `old`, whose type is `ty`, perhaps built again.
    pub(super) fn is_same(&self, new: Value, old: Value, ty: &Type) -> bool {
        // A `[]` that is built again may be at another type, unless a part pins the type down.
        let pinned = || match (&self.nodes[new as usize], &self.nodes[old as usize]) {
            (Node::Built(Tag::Con(id), fields), Node::Built(_, old_fields)) => {
                let data = self.program[*id].data;
                let own = Type::Data(
                    data,
                    (0..self.program[data].params.len() as u32).map(Type::Var).collect(),
                );
                self.program[*id]
                    .fields
                    .iter()
                    .zip(fields)
                    .zip(old_fields)
                    .any(|((ty, a), b)| a == b && *ty == own)
            }
            _ => false,
        };
        new == old
            || self.is_equal(new, old, &mut { SIZE_BUDGET })
                && (!ty.any(&|part| matches!(part, Type::Var(_))) || pinned())
    }

    fn is_equal(&self, a: Value, b: Value, fuel: &mut u32) -> bool {
        *fuel = fuel.saturating_sub(1);
        a == b
            || match (&self.nodes[a as usize], &self.nodes[b as usize]) {
                (Node::Literal(x), Node::Literal(y)) => x == y,
                (Node::Built(f, xs), Node::Built(g, ys)) => {
                    f == g
                        && *fuel > 0
                        && xs.len() == ys.len()
                        && xs.iter().zip(ys).all(|(&x, &y)| self.is_equal(x, y, fuel))
                }
                _ => false,
            }
    }

    /// The number that `term` stands for, as a value.
    pub fn term(&mut self, term: &Term, subjects: Subjects) -> Value {
        let value = |subject: &Subject| match *subject {
            Subject::Param(position) => subjects.params[position],
            Subject::Result => subjects.result,
            Subject::Field(position) => subjects.fields[position],
        };
        let node = match term {
            Term::Size(subject) => return value(subject),
            Term::Norm(norm, subject) => Node::Norm(*norm, value(subject)),
            Term::Constant(number) => Values::literal(&(*number).into()),
            Term::Arithmetic(prim, operands) => Node::Arithmetic(
                *prim,
                self.term(&operands[0], subjects),
                self.term(&operands[1], subjects),
            ),
        };
        self.add(node)
    }

    /// The size of a value, unless that is too much work.
    pub fn size(&mut self, value: Value) -> Option<Linear> {
        self.size_within(value, &mut { SIZE_BUDGET })
    }

    fn size_within(&mut self, value: Value, fuel: &mut u32) -> Option<Linear> {
        let mut sum = Linear::default();
        self.add_size(&mut sum, value, fuel).map(|()| sum)
    }

    fn add_size(&mut self, sum: &mut Linear, value: Value, fuel: &mut u32) -> Option<()> {
        *fuel = fuel.checked_sub(1)?;
        match self.nodes[value as usize] {
            Node::Unknown(_) => sum.add_term(value, 1)?,
            Node::Literal(number) => sum.constant = sum.constant.checked_add(number)?,
            Node::Built(_, ref fields) => {
                sum.constant = sum.constant.checked_add(i64::from(!fields.is_empty()))?;
                fields.clone().into_iter().try_for_each(|field| self.add_size(sum, field, fuel))?;
            }
            Node::Arithmetic(Prim::Add, a, b) => {
                [a, b].into_iter().try_for_each(|part| self.add_size(sum, part, fuel))?
            }
            Node::Arithmetic(prim, a, b) => {
                let (left, right) = (self.size_within(a, fuel)?, self.size_within(b, fuel)?);
                let weight = |sum: &Linear| {
                    sum.terms().iter().map(|term| self.weight(term.0)).sum::<u32>() + 1
                };
                *fuel = fuel.checked_sub(weight(&left).checked_mul(weight(&right))?)?;
                let result = if prim == Prim::Monus {
                    self.positive_part(left.minus(&right)?)
                } else {
                    self.product(&left, &right)?
                };
                *sum = std::mem::take(sum).plus(1, &result)?;
            }
            Node::Norm(norm, argument) => match self.unfold(norm, argument) {
                Some(result) => {
                    *fuel = fuel.checked_sub(self.program[norm].body.node_count() as u32)?;
                    self.add_size(sum, result, fuel)?;
                }
                None => sum.add_term(self.intern(Compound::Norm(norm, argument)), 1)?,
            },
        }
        Some(())
    }

    fn intern(&mut self, compound: Compound) -> Atom {
        FIRST_COMPOUND + self.compounds.insert_full(compound).0 as Atom
    }

    pub(super) fn compound(&self, atom: Atom) -> Option<&Compound> {
        self.compounds.get_index(atom.checked_sub(FIRST_COMPOUND)? as usize)
    }

    /// How large the atom is when written out, as the kernel keeps it.
    fn weight(&self, atom: Atom) -> u32 {
        1 + match self.compound(atom) {
            Some(Compound::Positive(sum)) => {
                sum.terms().iter().map(|term| self.weight(term.0)).sum()
            }
            Some(Compound::Product(factors)) => {
                factors.iter().map(|&factor| self.weight(factor)).sum()
            }
            _ => 0,
        }
    }

    fn positive_part(&mut self, sum: Linear) -> Linear {
        if sum.is_obvious() {
            sum
        } else if sum.upper_side() == Linear::default() {
            Linear::default()
        } else {
            Linear::atom(self.intern(Compound::Positive(sum)))
        }
    }

    fn product(&mut self, left: &Linear, right: &Linear) -> Option<Linear> {
        let mut product = Linear::default().plus(left.constant, right)?;
        for &(a, x) in left.terms() {
            product.add_term(a, x.checked_mul(right.constant)?)?;
            for &(b, y) in right.terms() {
                let factors = |atom| {
                    if let Some(Compound::Product(all)) = self.compound(atom) {
                        all.clone()
                    } else {
                        vec![atom]
                    }
                };
                let mut all = [factors(a), factors(b)].concat();
                all.sort_unstable();
                product.add_term(self.intern(Compound::Product(all)), x.checked_mul(y)?)?;
            }
        }
        Some(product)
    }

    /// The clause of a norm for a value whose constructor is known.
    fn unfold(&mut self, norm: FunId, argument: Value) -> Option<Value> {
        let (ExprKind::Case(case), Node::Built(Tag::Con(id), fields)) =
            (&self.program[norm].body.kind, &self.nodes[argument as usize])
        else {
            return None;
        };
        let (parts, body) = case.alternatives.iter().find_map(|each| match &each.pattern.kind {
            PatternKind::Con(matched, parts) => (matched == id).then_some((&parts[..], &each.body)),
            _ => Some((&[], &each.body)),
        })?;
        self.arithmetic(body, parts, &fields.clone())
    }

    fn arithmetic(&mut self, expr: &Expr, parts: &[Pattern], fields: &[Value]) -> Option<Value> {
        let mut operand = |expr| self.arithmetic(expr, parts, fields);
        let node = match &expr.kind {
            ExprKind::Local(local) => {
                return parts
                    .iter()
                    .position(
                        |part| matches!(part.kind, PatternKind::Var(bound) if bound == *local),
                    )
                    .map(|at| fields[at]);
            }
            ExprKind::Nat(number) => Values::literal(number),
            ExprKind::Con(id, inner) => {
                Node::Built(Tag::Con(*id), inner.iter().map(operand).collect::<Option<_>>()?)
            }
            ExprKind::Prim(prim, operands) => {
                Node::Arithmetic(*prim, operand(&operands[0])?, operand(&operands[1])?)
            }
            ExprKind::Call(call) => Node::Norm(call.function, operand(call.args.first()?)?),
            _ => return None,
        };
        Some(self.add(node))
    }
}
