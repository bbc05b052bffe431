//! What one path knows of variables by arithmetic alone, and not by their form.
//!
//! After `r = 86 * 1000 + 400`, Rocq still sees a variable. A script takes `r` apart as far as a
//! match needs, and refutes the other cases with `lia`.

use hashbrown::{HashMap, HashSet};
use num_bigint::BigUint;
use unravel_lang::matching::Head;
use unravel_lang::program::ConId;

use crate::rocq::terms::{Term, Var};

/// The answer to a test, or else the variable that hides it.
pub enum Answer {
    Known(bool),
    Hidden(Var),
}

/// The terms that it is given must have their known variables written out.
#[derive(Clone, Default)]
pub struct Numbers {
    /// Numbers, and the answers of comparisons.
    values: HashMap<Var, Head>,
    excluded: HashSet<(Var, BigUint)>,
}

impl Numbers {
    pub fn decide(&mut self, var: &Var, value: Head) {
        self.values.insert(var.clone(), value);
    }

    /// Learns whether the term is this number.
    pub fn learn(&mut self, term: &Term, number: &BigUint, is_equal: bool) {
        match term {
            Term::Var(var) if is_equal => self.decide(var, Head::Nat(number.clone())),
            Term::Var(var) => _ = self.excluded.insert((var.clone(), number.clone())),
            Term::Built(_, _, less) if *number > BigUint::ZERO => {
                self.learn(&less[0], &(number - 1u32), is_equal);
            }
            _ => {}
        }
    }

    /// Hands what is known of a variable on to the parts of its value, or says that it cannot have
    /// that value.
    pub fn allows(&mut self, var: &Var, value: &Term) -> bool {
        let decided = self.values.get(var).cloned();
        if let Some(Head::Nat(number)) = &decided {
            self.learn(value, number, true);
        }
        let of_var = self.excluded.iter().filter(|(own, _)| own == var);
        for number in of_var.map(|(_, number)| number.clone()).collect::<Vec<_>>() {
            if value.as_number().as_ref() == Some(&number) {
                return false;
            }
            self.learn(value, &number, false);
        }
        decided.is_none_or(|head| !matches!(self.has_head(value, &head), Answer::Known(false)))
    }

    /// Whether the term is this number, or is built with this constructor.
    pub fn has_head(&self, term: &Term, head: &Head) -> Answer {
        let answer = match (term, head) {
            (Term::Var(var), _) => match (self.values.get(var), head) {
                (Some(Head::Nat(own)), Head::Con(_)) => *own > BigUint::ZERO,
                (Some(own), _) => own == head,
                (None, Head::Nat(it)) if self.excluded.contains(&(var.clone(), it.clone())) => {
                    false
                }
                (None, _) => return Answer::Hidden(var.clone()),
            },
            (Term::Nat(own), Head::Nat(number)) => own == number,
            (Term::Built(Head::Con(ConId::SUC), _, less), Head::Nat(number))
                if *number > BigUint::ZERO =>
            {
                return self.has_head(&less[0], &Head::Nat(number - 1u32));
            }
            _ => term.split().is_some_and(|(own, _)| own == *head),
        };
        Answer::Known(answer)
    }
}
