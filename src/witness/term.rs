//! Values with unknowns in them, and the test of whether one is an instance of another.

use std::rc::Rc;

use hashbrown::HashMap;
use num_traits::{One, Zero};
use unravel_lang::program::{ConId, FunId, Prim};

use super::linear::{Linear, Unknown};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Unknown(Unknown),
    /// Never an unknown alone.
    Number(Rc<Linear>),
    Node(Head, Rc<[Term]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Constructor(ConId),
    Tuple,
    /// A function with its arguments so far.
    Function(FunId),
    /// A lambda that the run has met, with what it captured and then its arguments so far.
    Lambda(usize),
    /// The input `\_ -> v`, with its `v`.
    Constant,
    /// The input `\x -> x`.
    Identity,
    /// Only to say where an unknown came from: an unknown function with its arguments.
    Applied,
    /// Likewise: an operator with its operands.
    Operator(Prim),
}

impl From<Linear> for Term {
    fn from(number: Linear) -> Term {
        match number.lone_unknown().filter(|_| number.constant.is_zero()) {
            Some(unknown) => Term::Unknown(unknown),
            None => Term::Number(Rc::new(number)),
        }
    }
}

impl Term {
    pub fn node(head: Head, parts: impl IntoIterator<Item = Term>) -> Term {
        Term::Node(head, parts.into_iter().collect())
    }

    /// The term as a number, which it must be by its type.
    pub fn number(&self) -> Rc<Linear> {
        match self {
            Term::Unknown(unknown) => Rc::new((*unknown).into()),
            Term::Number(number) => number.clone(),
            Term::Node(..) => unreachable!("the program is well typed"),
        }
    }

    /// The term with `value` in place of `unknown`.
    pub fn with(&self, unknown: Unknown, value: &Term) -> Term {
        match self {
            Term::Unknown(own) if *own == unknown => value.clone(),
            Term::Unknown(_) => self.clone(),
            Term::Node(head, parts) => {
                Term::node(*head, parts.iter().map(|part| part.with(unknown, value)))
            }
            Term::Number(number) => {
                let Some(at) = number.terms.iter().position(|&(own, _)| own == unknown) else {
                    return self.clone();
                };
                let mut rest = Linear::clone(number);
                let (_, coefficient) = rest.terms.remove(at);
                rest.plus(&value.number().times(&coefficient)).into()
            }
        }
    }
}

/// The steps that are left. Terms share their parts, so every walk over one draws on these.
pub struct Fuel(usize);

impl Fuel {
    pub fn new(steps: usize) -> Fuel {
        Fuel(steps)
    }

    pub fn left(&self) -> usize {
        self.0
    }

    pub fn burn(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(steps);
        (self.0 > 0).then_some(())
    }
}

/// What to put for each unknown of one call to get another.
type Substitution = HashMap<Unknown, Term>;

/// A substitution that makes `general` into `special`. It may miss one that splits a sum.
pub fn instance(general: &[Term], special: &[Term], fuel: &mut Fuel) -> Option<Substitution> {
    let mut matcher = Matcher { found: HashMap::new(), sums: Vec::new(), fuel };
    matcher.each(general, special)?;
    // Short sums fix the unknowns that long ones share with them.
    let mut sums = std::mem::take(&mut matcher.sums);
    sums.sort_by_key(|(general, _)| general.terms.len());
    sums.iter().try_for_each(|(general, special)| matcher.sum(general, &special.number()))?;
    Some(matcher.found)
}

struct Matcher<'t, 'f> {
    found: Substitution,
    sums: Vec<(&'t Linear, &'t Term)>,
    fuel: &'f mut Fuel,
}

impl<'t> Matcher<'t, '_> {
    fn each(&mut self, general: &'t [Term], special: &'t [Term]) -> Option<()> {
        (general.len() == special.len()).then_some(())?;
        general.iter().zip(special).try_for_each(|(general, special)| self.term(general, special))
    }

    fn term(&mut self, general: &'t Term, special: &'t Term) -> Option<()> {
        self.fuel.burn(1)?;
        match (general, special) {
            (Term::Unknown(unknown), _) => {
                let earlier = self.found.entry(*unknown).or_insert_with(|| special.clone());
                equal(earlier, special, self.fuel)
            }
            (Term::Number(number), _) if number.terms.is_empty() => {
                equal(general, special, self.fuel)
            }
            (Term::Number(sum), Term::Number(_) | Term::Unknown(_)) => {
                self.sums.push((sum, special));
                Some(())
            }
            (Term::Node(f, xs), Term::Node(g, ys)) if f == g => self.each(xs, ys),
            _ => None,
        }
    }

    /// One unknown that is still free makes up the difference; the others stay as they are.
    fn sum(&mut self, general: &Linear, special: &Linear) -> Option<()> {
        self.fuel.burn(general.size() + special.size())?;
        let free = |unknown| !self.found.contains_key(unknown);
        let slack = general.terms.iter().rfind(|(unknown, times)| times.is_one() && free(unknown));
        let mut total = Linear::from(general.constant.clone());
        for (unknown, times) in general.terms.iter().filter(|&each| Some(each) != slack) {
            match self.found.entry(*unknown).or_insert(Term::Unknown(*unknown)) {
                // With polymorphic recursion, the two calls may differ in their types.
                Term::Node(..) => return None,
                value => total = total.plus(&value.number().times(times)),
            }
        }
        let Some((unknown, _)) = slack else { return (total == *special).then_some(()) };
        self.found.insert(*unknown, special.beyond(&total).into());
        total.at_most(special).then_some(())
    }
}

fn equal(a: &Term, b: &Term, fuel: &mut Fuel) -> Option<()> {
    fuel.burn(1)?;
    match (a, b) {
        (Term::Node(f, xs), Term::Node(g, ys)) if f != g || xs.len() != ys.len() => None,
        (Term::Node(_, xs), Term::Node(_, ys)) if Rc::ptr_eq(xs, ys) => Some(()),
        (Term::Node(_, xs), Term::Node(_, ys)) => {
            xs.iter().zip(ys.iter()).try_for_each(|(x, y)| equal(x, y, fuel))
        }
        _ => (a == b).then_some(()),
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;

    /// `constant + x_times * x + y_times * y`.
    fn sum([constant, x_times, y_times]: [u32; 3]) -> Term {
        let part = |unknown, times: u32| Linear::from(Unknown(unknown)).times(&times.into());
        Linear::from(BigUint::from(constant)).plus(&part(0, x_times)).plus(&part(1, y_times)).into()
    }

    #[test]
    fn a_substitution_that_is_found_is_right() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut found = 0;
        for _ in 0..20_000 {
            let mut call = || [(); 2].map(|()| sum([(); 3].map(|()| random.u32(..3))));
            let (general, special) = (call(), call());
            let Some(put) = instance(&general, &special, &mut Fuel::new(1000)) else { continue };
            found += 1;
            // By way of a third unknown, so that both are replaced at once.
            let of = |unknown| put.get(&Unknown(unknown)).cloned().unwrap_or(sum([0; 3]));
            let substituted = general.map(|term| {
                let term = term.with(Unknown(1), &Term::Unknown(Unknown(2)));
                term.with(Unknown(0), &of(0)).with(Unknown(2), &of(1))
            });
            assert_eq!(substituted, special);
        }
        assert!(found > 500);
    }
}
