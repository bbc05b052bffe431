//! What the matches on one path have shown, by which a copy's values are compared with the source's.

use hashbrown::HashMap;
use num_bigint::BigUint;
use unravel_lang::matching::Head;

use crate::rocq::terms::{Call, Term, Var};

/// A value of a copy.
#[derive(Clone)]
pub enum Value {
    Term(Term),
    Built(Head, Vec<Value>),
    /// A lambda. It is not compared, as a copy writes it in another way than the source.
    Function,
}

/// What the matches on one path have shown.
#[derive(Clone, Default)]
pub struct Known {
    pub values: HashMap<Var, Term>,
    /// Each test for a large number: the value, the number, and the answer.
    pub tests: Vec<(Term, BigUint, Var)>,
}

impl Known {
    /// The value with all that is known of its variables written out.
    pub fn resolve(&self, term: &Term) -> Term {
        let each = |terms: &[Term]| terms.iter().map(|term| self.resolve(term)).collect();
        match term {
            Term::Var(var) => {
                self.values.get(var).map_or(term.clone(), |value| self.resolve(value))
            }
            Term::Built(head, ty, fields) => Term::Built(head.clone(), ty.clone(), each(fields)),
            Term::Call(call) => Term::Call(Call { args: each(&call.args), ..call.clone() }),
            _ => term.clone(),
        }
    }

    /// Whether a copy's value is this value of the source.
    pub fn same(&self, copied: &Value, term: &Term) -> bool {
        match copied {
            Value::Function => true,
            Value::Term(own) => self.equal(&self.resolve(own), &self.resolve(term)),
            Value::Built(Head::Nat(number), _) => {
                self.resolve(term).as_number().as_ref() == Some(number)
            }
            Value::Built(head, parts) => (self.resolve(term).split())
                .is_some_and(|(own, fields)| own == *head && self.all_same(parts, &fields)),
        }
    }

    pub fn all_same(&self, copied: &[Value], terms: &[Term]) -> bool {
        copied.len() == terms.len() && copied.iter().zip(terms).all(|(a, b)| self.same(a, b))
    }

    fn equal(&self, a: &Term, b: &Term) -> bool {
        match (a, b) {
            (Term::Var(a), Term::Var(b)) => a == b,
            (Term::Nat(a), Term::Nat(b)) => a == b,
            (Term::Call(f), Term::Call(g)) => f.callee == g.callee,
            _ => a.split().zip(b.split()).is_some_and(|((f, xs), (g, ys))| {
                f == g && xs.iter().zip(&ys).all(|(x, y)| self.equal(x, y))
            }),
        }
    }

    /// The head and the fields of a value, or else the variable that hides them, if any.
    pub(super) fn split(&self, value: &Value) -> Result<(Head, Vec<Value>), Option<Var>> {
        let term = match value {
            Value::Built(Head::Nat(number), _) => Term::Nat(number.clone()),
            Value::Built(head, fields) => return Ok((head.clone(), fields.clone())),
            Value::Term(term) => self.resolve(term),
            Value::Function => return Err(None),
        };
        let Term::Var(var) = term else {
            let (head, fields) = term.split().ok_or(None)?;
            return Ok((head, fields.into_iter().map(Value::Term).collect()));
        };
        Err(Some(var))
    }

    pub(super) fn is_number(&self, value: &Value, number: &BigUint) -> Result<bool, Option<Var>> {
        let asked =
            |(tested, own, _): &&(Term, BigUint, Var)| own == number && self.same(value, tested);
        if let Some((_, _, answer)) = self.tests.iter().find(asked) {
            return Ok(self.equal(&self.resolve(&answer.term()), &Term::truth(true)));
        }
        if let Value::Built(Head::Nat(own), _) | Value::Term(Term::Nat(own)) = value {
            return Ok(own == number);
        }
        match (self.split(value), *number == BigUint::ZERO) {
            (Ok((Head::Nat(_), _)), zero) => Ok(zero),
            (Ok((_, less)), false) => self.is_number(&less[0], &(number - 1u32)),
            (Ok(_), true) => Ok(false),
            // The tree tests for large numbers first, and stops at the one that it finds.
            (Err(_), _) if self.has_number(value) => Ok(false),
            (Err(hidden), _) => Err(hidden),
        }
    }

    fn has_number(&self, value: &Value) -> bool {
        self.tests.iter().any(|(tested, _, answer)| {
            self.same(value, tested)
                && self.equal(&self.resolve(&answer.term()), &Term::truth(true))
        })
    }
}
