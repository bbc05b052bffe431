//! An induction hypothesis: that the predicate holds of a call, if the way to that call is taken.

use unravel_lang::program::Type;

use crate::rocq::terms::{Env, Term, Var};

#[derive(Clone)]
pub enum Premise {
    Forall(Vec<Var>),
    /// A value, and the pattern that it matches.
    Equal(Term, Term),
    /// A pattern, and the list that it is an element of.
    In(Term, Term),
}

#[derive(Clone)]
pub struct Hypothesis {
    pub premises: Vec<Premise>,
    /// A unit that has a predicate.
    pub unit: usize,
    pub types: Vec<Type>,
    pub args: Vec<Term>,
}

impl Hypothesis {
    pub fn substitute(&self, env: &Env) -> Hypothesis {
        let mut env = env.clone();
        let mut premises = Vec::new();
        for premise in &self.premises {
            premises.push(match premise {
                Premise::Forall(vars) => {
                    let (vars, inner) = env.renew(vars);
                    env = inner;
                    Premise::Forall(vars)
                }
                Premise::Equal(value, pattern) => {
                    Premise::Equal(env.term(value), env.term(pattern))
                }
                Premise::In(pattern, list) => Premise::In(env.term(pattern), env.term(list)),
            });
        }
        let types = env.types(&self.types);
        let args = env.terms(&self.args);
        Hypothesis { premises, unit: self.unit, types, args }
    }

    pub fn terms(&self) -> Vec<&Term> {
        let mut terms: Vec<&Term> = self.args.iter().collect();
        for premise in &self.premises {
            if let Premise::Equal(left, right) | Premise::In(left, right) = premise {
                terms.extend([left, right]);
            }
        }
        terms
    }

    pub fn node_count(&self) -> usize {
        1 + self.terms().into_iter().map(Term::node_count).sum::<usize>()
    }
}
