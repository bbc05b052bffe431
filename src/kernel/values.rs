//! What is known of the values in scope.
//!
//! Matching an unknown value replaces it by the pattern until the alternative ends. So after
//! `case xs of y :: ys`, the size of `xs` is `1 + y + ys` wherever `xs` is mentioned.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::rules::{Budget, Outcome};
use crate::ind::tree::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueId(usize);

/// A fact about the sizes of two values.
#[derive(Clone, Copy)]
pub struct Claim(pub ValueId, pub Relation, pub ValueId);

/// The fields that a value has, and the facts that hold, if it turns out to have this tag.
#[derive(Clone)]
pub struct Conditional {
    pub tag: Tag,
    pub fields: Vec<ValueId>,
    pub facts: Vec<Claim>,
}

#[derive(Clone)]
pub enum Symbolic {
    Unknown(Vec<Conditional>),
    Literal(BigUint),
    Built(Tag, Vec<ValueId>),
    /// A number that the program computes.
    Arithmetic(Operator, ValueId, ValueId),
    /// Arithmetic on the sizes of two values, as a fact or a bound has it.
    Measure(Operator, ValueId, ValueId),
    /// A positive number to the power of a value's size.
    Power(BigUint, ValueId),
    Norm(DefId, ValueId),
}

/// What computed a value, and from which others.
#[derive(Clone)]
pub struct Term(pub Head, pub Vec<ValueId>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Head {
    Definition(DefId),
    /// An index into [`Values::codes`].
    Code(usize),
    Apply,
    Compare(Relation),
    Same,
    Literal(BigUint),
    Tag(Tag),
    Operator(Operator),
}

/// A lambda or a match, with the variable for each gap in its text.
pub struct Code<'p> {
    pub text: String,
    pub expr: &'p Expr,
    pub gaps: Vec<Local>,
}

/// How much was known at some point.
#[derive(Clone, Copy)]
pub struct Mark {
    values: usize,
    replaced: usize,
    facts: usize,
    equations: usize,
}

pub struct Values<'p> {
    pub program: &'p Program,
    table: Vec<Symbolic>,
    /// The unknown values that matching replaced.
    replaced: Vec<(ValueId, Symbolic)>,
    pub facts: Vec<Claim>,
    /// Whether terms are noted at all.
    pub has_terms: bool,
    pub terms: BTreeMap<ValueId, Term>,
    pub equations: Vec<(ValueId, ValueId)>,
    pub codes: Vec<Code<'p>>,
    pub budget: Budget,
}

impl<'p> Values<'p> {
    pub fn new(program: &'p Program, has_terms: bool) -> Values<'p> {
        Values {
            program,
            table: Vec::with_capacity(32),
            replaced: Vec::new(),
            facts: Vec::new(),
            has_terms,
            terms: BTreeMap::new(),
            equations: Vec::new(),
            codes: Vec::new(),
            budget: Budget::default(),
        }
    }

    pub fn get(&self, value: ValueId) -> &Symbolic {
        &self.table[value.0]
    }

    pub fn add(&mut self, symbolic: Symbolic) -> ValueId {
        self.table.push(symbolic);
        ValueId(self.table.len() - 1)
    }

    pub fn unknown(&mut self) -> ValueId {
        self.add(Symbolic::Unknown(Vec::new()))
    }

    pub fn all(&self) -> impl Iterator<Item = ValueId> + use<> {
        (0..self.table.len()).map(ValueId)
    }

    pub fn list(&mut self, elements: Vec<ValueId>) -> Symbolic {
        let mut list = Symbolic::Built(Tag::Con(NIL), Vec::new());
        for head in elements.into_iter().rev() {
            list = Symbolic::Built(Tag::Con(CONS), vec![head, self.add(list)]);
        }
        list
    }

    pub fn note(&mut self, value: ValueId, term: Term) {
        if self.has_terms {
            self.terms.insert(value, term);
        }
    }

    /// (E-Statement) Takes a statement to have this answer, and to equal its body.
    pub fn assume(&mut self, statement: ValueId, answer: ConId, current: DefId) -> Outcome {
        let answer = self.add(Symbolic::Built(Tag::Con(answer), Vec::new()));
        self.equations.push((statement, answer));
        self.unfold_call(statement, current)
    }

    pub fn mark(&self) -> Mark {
        Mark {
            values: self.table.len(),
            replaced: self.replaced.len(),
            facts: self.facts.len(),
            equations: self.equations.len(),
        }
    }

    /// Forgets all that was learned since the mark, and the values that were made.
    pub fn forget(&mut self, mark: Mark) {
        for (value, unknown) in self.replaced.drain(mark.replaced..).rev() {
            self.table[value.0] = unknown;
        }
        self.facts.truncate(mark.facts);
        self.equations.truncate(mark.equations);
        self.terms.split_off(&ValueId(mark.values));
        self.table.truncate(mark.values);
    }

    /// Learns that `value` is `shape`: by replacing it if it is unknown, else as an equation.
    pub fn learn(&mut self, value: ValueId, shape: Symbolic) {
        if let Symbolic::Unknown(_) = self.get(value) {
            let unknown = std::mem::replace(&mut self.table[value.0], shape);
            self.replaced.push((value, unknown));
        } else {
            let shape = self.add(shape);
            self.facts.push(Claim(value, Relation::Equal, shape));
            self.equations.push((value, shape));
        }
    }

    /// (F-Match) Learns that `value` has this tag, and gives its fields.
    pub fn learn_tag(&mut self, value: ValueId, tag: Tag, arity: usize) -> Vec<ValueId> {
        let mut promised = None;
        match &self.table[value.0] {
            Symbolic::Built(built, fields) if *built == tag => return fields.clone(),
            // The types have been checked, so a number's tag is `Suc`.
            Symbolic::Literal(number) if *number != BigUint::ZERO => {
                return vec![self.add(Symbolic::Literal(number - 1u32))];
            }
            // It is known to have another tag, so this point is never reached.
            Symbolic::Built(..) | Symbolic::Literal(_) => {
                self.facts.push(Claim(value, Relation::Less, value));
            }
            Symbolic::Unknown(conditionals) => {
                if let Some(found) = conditionals.iter().find(|each| each.tag == tag) {
                    self.facts.extend(&found.facts);
                    promised = Some(found.fields.clone());
                }
            }
            Symbolic::Arithmetic(..)
            | Symbolic::Measure(..)
            | Symbolic::Power(..)
            | Symbolic::Norm(..) => {}
        }
        let fields = promised.unwrap_or_else(|| (0..arity).map(|_| self.unknown()).collect());
        self.learn(value, Symbolic::Built(tag, fields.clone()));
        fields
    }
}
