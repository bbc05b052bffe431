//! Whether one call is an instance of another.

use std::rc::Rc;

use hashbrown::HashMap;
use num_traits::One;

use super::number::{Number, Unknown};
use super::term::{Fuel, OpenTerm};

/// What to put for each unknown of one call to get another.
type Substitution = HashMap<Unknown, OpenTerm>;

/// A substitution that makes `general` into `special`. It may miss one that splits a sum.
pub fn instance(
    general: &[OpenTerm],
    special: &[OpenTerm],
    fuel: &mut Fuel,
) -> Option<Substitution> {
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
    sums: Vec<(&'t Number, &'t OpenTerm)>,
    fuel: &'f mut Fuel,
}

impl<'t> Matcher<'t, '_> {
    fn each(&mut self, general: &'t [OpenTerm], special: &'t [OpenTerm]) -> Option<()> {
        if general.len() != special.len() {
            return None;
        }
        general.iter().zip(special).try_for_each(|(general, special)| self.term(general, special))
    }

    fn term(&mut self, general: &'t OpenTerm, special: &'t OpenTerm) -> Option<()> {
        self.fuel.burn(1)?;
        match (general, special) {
            (OpenTerm::Unknown(unknown), _) => {
                let earlier = self.found.entry(*unknown).or_insert_with(|| special.clone());
                equal(earlier, special, self.fuel)
            }
            (OpenTerm::Number(number), _) if number.terms.is_empty() => {
                equal(general, special, self.fuel)
            }
            (OpenTerm::Number(sum), OpenTerm::Number(_) | OpenTerm::Unknown(_)) => {
                self.sums.push((sum, special));
                Some(())
            }
            (OpenTerm::Node(f, xs), OpenTerm::Node(g, ys)) if f == g => self.each(xs, ys),
            _ => None,
        }
    }

    /// One unknown that is still free makes up the difference; the others stay as they are.
    fn sum(&mut self, general: &Number, special: &Number) -> Option<()> {
        self.fuel.burn(general.size() + special.size())?;
        let free = |unknown| !self.found.contains_key(unknown);
        let slack = general.terms.iter().rfind(|(unknown, times)| times.is_one() && free(unknown));
        let mut total = Number::from(general.constant.clone());
        for (unknown, times) in general.terms.iter().filter(|&each| Some(each) != slack) {
            match self.found.entry(*unknown).or_insert(OpenTerm::Unknown(*unknown)) {
                // With polymorphic recursion, the two calls may differ in their types.
                OpenTerm::Node(..) => return None,
                value => total = total.plus(&value.number().times(times)),
            }
        }
        let Some((unknown, _)) = slack else { return (total == *special).then_some(()) };
        self.found.insert(*unknown, special.beyond(&total).into());
        total.at_most(special).then_some(())
    }
}

fn equal(a: &OpenTerm, b: &OpenTerm, fuel: &mut Fuel) -> Option<()> {
    fuel.burn(1)?;
    match (a, b) {
        (OpenTerm::Node(f, xs), OpenTerm::Node(g, ys)) if f != g || xs.len() != ys.len() => None,
        (OpenTerm::Node(_, xs), OpenTerm::Node(_, ys)) if Rc::ptr_eq(xs, ys) => Some(()),
        (OpenTerm::Node(_, xs), OpenTerm::Node(_, ys)) => {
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
    fn sum([constant, x_times, y_times]: [u32; 3]) -> OpenTerm {
        let part = |unknown, times: u32| Number::from(Unknown(unknown)).times(&times.into());
        Number::from(BigUint::from(constant)).plus(&part(0, x_times)).plus(&part(1, y_times)).into()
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
                let term = term.with(Unknown(1), &OpenTerm::Unknown(Unknown(2)));
                term.with(Unknown(0), &of(0)).with(Unknown(2), &of(1))
            });
            assert_eq!(substituted, special);
        }
        assert!(found > 500);
    }
}
