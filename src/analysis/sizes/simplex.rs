//! Decides whether linear facts can hold together in the rationals that are at least 0, by the
//! dual simplex method with Bland's rule. When they cannot, the last row of the tableau is a sum
//! of the facts that shows it (Farkas' lemma).

use super::linear::{Atom, Linear};

pub enum Answer {
    /// The positions of some facts, with weights, whose sum is impossible.
    Impossible(Vec<(usize, i64)>),
    Possible(Model),
}

/// Values that satisfy the facts: each a numerator over `denominator`, and 0 if not listed.
pub struct Model {
    pub denominator: i64,
    values: Vec<(Atom, i64)>,
}

impl Model {
    pub fn numerator(&self, atom: Atom) -> i64 {
        self.values.iter().find(|(known, _)| *known == atom).map_or(0, |(_, value)| *value)
    }

    pub fn violates(&self, fact: &Linear) -> bool {
        let scaled = fact.evaluate(|atom| Some(self.numerator(atom)));
        let sum = scaled
            .and_then(|sum| sum.checked_add(fact.constant.checked_mul(self.denominator - 1)?));
        sum.is_none_or(|sum| sum < 0)
    }
}

/// Each row says `scale * basic = constant + Σ coefficient * column`. A variable is an atom's
/// position, or the number of atoms plus a fact's position, which stands for that fact's sum.
struct Tableau {
    columns: Vec<usize>,
    basic: Vec<usize>,
    /// Row after row: the coefficients, then the constant, then the scale.
    cells: Vec<i64>,
}

fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a.wrapping_rem(b));
    }
    a.saturating_abs()
}

/// Gives `None` on overflow, or once `work` is used up.
pub fn solve(facts: &[&Linear], work: &mut u64) -> Option<Answer> {
    let mut atoms: Vec<Atom> =
        facts.iter().flat_map(|fact| fact.terms()).map(|term| term.0).collect();
    atoms.sort_unstable();
    atoms.dedup();
    let (count, width) = (atoms.len(), atoms.len() + 2);
    let cost = (facts.len() * width + 50) as u64;
    *work = work.checked_sub(cost)?;
    let mut cells = vec![0; facts.len() * width];
    for (row, fact) in cells.chunks_mut(width).zip(facts) {
        for (atom, coefficient) in fact.terms() {
            row[atoms.binary_search(atom).ok()?] = *coefficient;
        }
        (row[count], row[count + 1]) = (fact.constant, 1);
    }
    let mut tableau = Tableau {
        columns: (0..count).collect(),
        basic: (count..count + facts.len()).collect(),
        cells,
    };
    loop {
        let violated = (0..facts.len()).filter(|row| tableau.cells[row * width + count] < 0);
        let Some(row) = violated.min_by_key(|&row| tableau.basic[row]) else {
            return tableau.model(&atoms).map(Answer::Possible);
        };
        let cells = &tableau.cells[row * width..][..width];
        let Some(column) = (0..count)
            .filter(|&column| cells[column] > 0)
            .min_by_key(|&column| tableau.columns[column])
        else {
            let others = tableau
                .columns
                .iter()
                .zip(cells)
                .map(|(&variable, cell)| (variable, cell.saturating_neg()));
            let used = others
                .chain([(tableau.basic[row], cells[count + 1])])
                .filter(|&(_, weight)| weight > 0);
            let mut sum: Vec<_> = used
                .filter_map(|(variable, weight)| Some((variable.checked_sub(count)?, weight)))
                .collect();
            sum.sort_unstable();
            return Some(Answer::Impossible(sum));
        };
        *work = work.checked_sub(cost / 2)?;
        tableau.pivot(row, column)?;
    }
}

impl Tableau {
    fn pivot(&mut self, row: usize, column: usize) -> Option<()> {
        let (width, scale) = (self.columns.len() + 2, self.columns.len() + 1);
        let old = &self.cells[row * width..][..width];
        let mut solved: Vec<i64> =
            old.iter().map(|cell| cell.checked_neg()).collect::<Option<_>>()?;
        (solved[column], solved[scale]) = (old[scale], old[column]);
        for (index, other) in self.cells.chunks_mut(width).enumerate() {
            if index == row {
                other.copy_from_slice(&solved);
            } else if other[column] != 0 {
                let factor = std::mem::take(&mut other[column]);
                for (cell, with) in other[..scale].iter_mut().zip(&solved) {
                    *cell =
                        cell.checked_mul(solved[scale])?.checked_add(factor.checked_mul(*with)?)?;
                }
                other[scale] = other[scale].checked_mul(solved[scale])?;
                if other[scale] > 1 {
                    let common = other.iter().fold(0, |common, &cell| gcd(common, cell));
                    other.iter_mut().for_each(|cell| *cell /= common);
                }
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.columns[column]);
        Some(())
    }

    fn model(&self, atoms: &[Atom]) -> Option<Model> {
        let count = atoms.len();
        let rows = || {
            self.basic.iter().zip(self.cells.chunks(count + 2)).filter(|(basic, _)| **basic < count)
        };
        let lowest = |row: &[i64]| row[count + 1] / gcd(row[count], row[count + 1]);
        let denominator = rows().try_fold(1i64, |all, (_, row)| {
            (all / gcd(all, lowest(row))).checked_mul(lowest(row))
        })?;
        let values = rows().map(|(&basic, row)| {
            Some((atoms[basic], row[count].checked_mul(denominator)? / row[count + 1]))
        });
        Some(Model { denominator, values: values.collect::<Option<_>>()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_answer_comes_with_its_evidence() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut impossible = 0;
        for _ in 0..3000 {
            let mut fact = || {
                let mut sum = Linear::constant(random.i64(-4..4));
                (0..4).for_each(|atom| sum.add_term(atom, random.i64(-3..3)).unwrap());
                sum
            };
            let facts = [fact(), fact(), fact()];
            match solve(&facts.each_ref(), &mut { u64::MAX }).unwrap() {
                Answer::Possible(model) => assert!(!facts.iter().any(|fact| model.violates(fact))),
                Answer::Impossible(weights) => {
                    let add = |sum: Linear, &(index, weight): &(usize, i64)| {
                        sum.plus(weight, &facts[index]).unwrap()
                    };
                    assert!(
                        weights
                            .iter()
                            .fold(Linear::default(), add)
                            .negation()
                            .unwrap()
                            .is_obvious()
                    );
                    impossible += 1;
                }
            }
        }
        assert!((300..2700).contains(&impossible));
    }
}
