//! Decides whether linear facts can hold together in the rationals that are at least 0, by the
//! dual simplex method with Bland's rule. When they cannot, the last row of the tableau is a sum
//! of the facts that shows it (Farkas' lemma).

use super::linear::{Atom, Coefficient, Linear};

pub enum Answer<N> {
    /// The positions of some facts, with weights, whose sum is impossible.
    Impossible(Vec<(usize, N)>),
    Possible(Model<N>),
}

/// Values that satisfy the facts: each a numerator over `denominator`, and 0 if not listed.
pub struct Model<N = i64> {
    pub denominator: N,
    values: Vec<(Atom, N)>,
}

impl<N: Coefficient> Model<N> {
    pub fn numerator(&self, atom: Atom) -> N {
        let listed = self.values.iter().find(|(known, _)| *known == atom);
        listed.map_or_else(N::zero, |(_, value)| value.clone())
    }

    pub fn violates(&self, fact: &Linear<N>) -> bool {
        let scaled = fact.evaluate(&self.denominator, |atom| Some(self.numerator(atom)));
        scaled.is_none_or(|sum| sum.is_negative())
    }
}

/// Each row says `scale * basic = constant + Σ coefficient * column`. A variable is an atom's
/// position, or the number of atoms plus a fact's position, which stands for that fact's sum.
struct Tableau<N> {
    columns: Vec<usize>,
    basic: Vec<usize>,
    /// Row after row: the coefficients, then the constant, then the scale.
    cells: Vec<N>,
}

/// Gives `None` on overflow, or once `work` is used up.
pub fn solve<N: Coefficient>(facts: &[&Linear<N>], work: &mut u64) -> Option<Answer<N>> {
    let mut atoms: Vec<Atom> =
        facts.iter().flat_map(|fact| fact.terms()).map(|term| term.0).collect();
    atoms.sort_unstable();
    atoms.dedup();
    let count = atoms.len();
    let width = count + 2;
    let cost = (facts.len() * width + 50) as u64;
    unravel_lang::interrupt::checkpoint();
    *work = work.checked_sub(cost)?;
    let mut cells = vec![N::zero(); facts.len() * width];
    for (row, fact) in cells.chunks_mut(width).zip(facts) {
        for (atom, coefficient) in fact.terms() {
            row[atoms.binary_search(atom).ok()?] = coefficient.clone();
        }
        row[count] = fact.constant.clone();
        row[count + 1] = N::one();
    }
    let mut tableau = Tableau {
        columns: (0..count).collect(),
        basic: (count..count + facts.len()).collect(),
        cells,
    };
    loop {
        let violated = (0..facts.len()).filter(|&row| tableau.row(row)[count].is_negative());
        let Some(row) = violated.min_by_key(|&row| tableau.basic[row]) else {
            return tableau.model(&atoms).map(Answer::Possible);
        };
        let raising = (0..count).filter(|&column| tableau.row(row)[column].is_positive());
        let Some(column) = raising.min_by_key(|&column| tableau.columns[column]) else {
            return tableau.impossible_sum(row).map(Answer::Impossible);
        };
        *work = work.checked_sub(cost / 2)?;
        tableau.pivot(row, column)?;
    }
}

impl<N: Coefficient> Tableau<N> {
    fn row(&self, row: usize) -> &[N] {
        let width = self.columns.len() + 2;
        &self.cells[row * width..][..width]
    }

    /// The weight of each fact in a row that is negative, and that no column can raise.
    fn impossible_sum(&self, row: usize) -> Option<Vec<(usize, N)>> {
        let count = self.columns.len();
        let cells = self.row(row);
        let mut weights = vec![(self.basic[row], cells[count + 1].clone())];
        for (&variable, cell) in self.columns.iter().zip(cells) {
            weights.push((variable, cell.negated()?));
        }
        weights.retain(|(variable, weight)| *variable >= count && weight.is_positive());
        weights.sort_unstable();
        Some(weights.into_iter().map(|(variable, weight)| (variable - count, weight)).collect())
    }

    fn pivot(&mut self, row: usize, column: usize) -> Option<()> {
        let scale = self.columns.len() + 1;
        let old = self.row(row);
        let mut solved: Vec<N> = old.iter().map(N::negated).collect::<Option<_>>()?;
        solved[column] = old[scale].clone();
        solved[scale] = old[column].clone();
        for (index, other) in self.cells.chunks_mut(scale + 1).enumerate() {
            if index == row {
                other.clone_from_slice(&solved);
            } else if !other[column].is_zero() {
                let factor = std::mem::replace(&mut other[column], N::zero());
                for (cell, with) in other[..scale].iter_mut().zip(&solved) {
                    let added = factor.checked_mul(with)?;
                    *cell = cell.checked_mul(&solved[scale])?.checked_add(&added)?;
                }
                other[scale] = other[scale].checked_mul(&solved[scale])?;
                if !other[scale].is_one() {
                    reduce(other);
                }
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.columns[column]);
        Some(())
    }

    fn model(&self, atoms: &[Atom]) -> Option<Model<N>> {
        let count = atoms.len();
        let rows = || {
            self.basic.iter().zip(self.cells.chunks(count + 2)).filter(|(basic, _)| **basic < count)
        };
        let mut denominator = N::one();
        for (_, row) in rows() {
            let lowest = row[count + 1].div_floor(&row[count].gcd(&row[count + 1]));
            denominator = denominator.div_floor(&denominator.gcd(&lowest)).checked_mul(&lowest)?;
        }
        let values = rows().map(|(&basic, row)| {
            Some((atoms[basic], row[count].checked_mul(&denominator)?.div_floor(&row[count + 1])))
        });
        Some(Model { values: values.collect::<Option<_>>()?, denominator })
    }
}

/// Divides a row by its greatest common divisor, to keep the numbers small.
fn reduce<N: Coefficient>(row: &mut [N]) {
    // The scale is last, and positive. Starting there, the divisor can never overflow.
    let mut common = N::zero();
    for cell in row.iter().rev() {
        common = common.gcd(cell);
        if common.is_one() {
            return;
        }
    }
    for cell in row {
        *cell = cell.div_floor(&common);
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
                for atom in 0..4 {
                    sum.add_term(atom, random.i64(-3..3)).unwrap();
                }
                sum
            };
            let facts = [fact(), fact(), fact()];
            let mut budget = u64::MAX;
            match solve(&facts.each_ref(), &mut budget).unwrap() {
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
