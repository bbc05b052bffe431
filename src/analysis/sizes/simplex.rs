//! Decides whether linear facts can hold together in the rationals that are at least 0, by the
//! dual simplex method with Bland's rule. When they cannot, a row of the tableau is a sum of the
//! facts that shows it (Farkas' lemma).
//!
//! Take the facts `s = x - 2 >= 0` and `t = 1 - x >= 0`. With `x = 0` the first fails, so it is solved
//! for `x`, which gives `x = 2 + s` and `t = -1 - s`. No `s >= 0` can raise `t`, and the row says why:
//! `s + t = -1`.
//!
//! Facts can be added to a tableau that is solved, and then it takes only a pivot or two to solve again.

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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Atom(Atom),
    /// The sum of the fact at this position.
    Fact(u32),
}

/// It has a row for each fact, which says `scale * basic = constant + Σ coefficient * column`.
///
/// Its methods give `None` on overflow, or once `work` is used up.
#[derive(Default)]
pub struct Tableau<N = i64> {
    columns: Vec<Variable>,
    basic: Vec<Variable>,
    /// Row after row: the coefficients, then the constant, then the scale.
    cells: Vec<N>,
}

impl<N: Coefficient> Tableau<N> {
    pub fn facts(&self) -> usize {
        self.basic.len()
    }

    /// A copy with these facts after its own.
    pub fn with(&self, facts: &[Linear<N>], work: &mut u64) -> Option<Tableau<N>> {
        let atoms = facts.iter().flat_map(Linear::terms).map(|term| Variable::Atom(term.0));
        let mut new: Vec<Variable> =
            atoms.filter(|it| !self.columns.contains(it) && !self.basic.contains(it)).collect();
        new.sort_unstable();
        new.dedup();

        let columns = [&self.columns[..], &new].concat();
        let rows = self.facts() + facts.len();
        let size = rows * (columns.len() + 2);
        unravel_lang::interrupt::checkpoint();
        *work = work.checked_sub(size as u64 + 50)?;

        let mut cells = Vec::with_capacity(size);
        for row in self.cells.chunks(self.columns.len() + 2) {
            let (coefficients, ending) = row.split_at(self.columns.len());
            cells.extend_from_slice(coefficients);
            cells.resize(cells.len() + new.len(), N::zero());
            cells.extend_from_slice(ending);
        }
        let mut basic = Vec::with_capacity(rows);
        basic.extend(&self.basic);
        let mut longer = Tableau { columns, basic, cells };
        for fact in facts {
            longer.add_row(fact)?;
        }
        Some(longer)
    }

    /// An atom that is basic is replaced by its own row.
    fn add_row(&mut self, fact: &Linear<N>) -> Option<()> {
        let scale = self.columns.len() + 1;
        let start = self.cells.len();
        self.cells.resize(start + scale - 1, N::zero());
        self.cells.extend([fact.constant.clone(), N::one()]);
        let (rows, row) = self.cells.split_at_mut(start);
        for (atom, coefficient) in fact.terms() {
            let is_atom = |it: &Variable| *it == Variable::Atom(*atom);
            let factor = coefficient.checked_mul(&row[scale])?;
            if let Some(column) = self.columns.iter().position(is_atom) {
                row[column] = row[column].checked_add(&factor)?;
            } else {
                let own = self.basic.iter().position(is_atom)?;
                substitute(row, &factor, &rows[own * (scale + 1)..][..=scale])?;
            }
        }
        self.basic.push(Variable::Fact(self.facts() as u32));
        Some(())
    }

    pub fn solve(&mut self, work: &mut u64) -> Option<Answer<N>> {
        let count = self.columns.len();
        loop {
            let violated = (0..self.facts()).filter(|&row| self.row(row)[count].is_negative());
            let Some(row) = violated.min_by_key(|&row| self.basic[row]) else {
                return self.model().map(Answer::Possible);
            };
            let cells = self.row(row);
            let raising = (0..count).filter(|&column| cells[column].is_positive());
            let Some(column) = raising.min_by_key(|&column| self.columns[column]) else {
                return self.impossible_sum(row).map(Answer::Impossible);
            };
            *work = work.checked_sub(self.cells.len() as u64 / 2 + 25)?;
            self.pivot(row, column)?;
        }
    }

    fn row(&self, row: usize) -> &[N] {
        let width = self.columns.len() + 2;
        &self.cells[row * width..][..width]
    }

    /// The weight of each fact in a row that is negative, and that no column can raise.
    fn impossible_sum(&self, row: usize) -> Option<Vec<(usize, N)>> {
        let cells = self.row(row);
        let mut weights = Vec::new();
        if let Variable::Fact(fact) = self.basic[row] {
            weights.push((fact as usize, cells[self.columns.len() + 1].clone()));
        }
        for (&variable, cell) in self.columns.iter().zip(cells) {
            if let Variable::Fact(fact) = variable
                && cell.is_negative()
            {
                weights.push((fact as usize, cell.negated()?));
            }
        }
        weights.sort_unstable_by_key(|(fact, _)| *fact);
        Some(weights)
    }

    /// Solves a row for a column, and puts that solution in all the other rows.
    fn pivot(&mut self, row: usize, column: usize) -> Option<()> {
        let scale = self.columns.len() + 1;
        let (before, rest) = self.cells.split_at_mut(row * (scale + 1));
        let (solved, after) = rest.split_at_mut(scale + 1);
        solved.swap(column, scale);
        for at in (0..scale).filter(|&at| at != column) {
            solved[at] = solved[at].negated()?;
        }
        for other in before.chunks_mut(scale + 1).chain(after.chunks_mut(scale + 1)) {
            if !other[column].is_zero() {
                let factor = std::mem::replace(&mut other[column], N::zero());
                substitute(other, &factor, solved)?;
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.columns[column]);
        Some(())
    }

    /// The solution in which every column is 0.
    fn model(&self) -> Option<Model<N>> {
        let count = self.columns.len();
        let mut model = Model { denominator: N::one(), values: Vec::new() };
        for (basic, row) in self.basic.iter().zip(self.cells.chunks(count + 2)) {
            let constant = &row[count];
            let scale = &row[count + 1];
            let (Variable::Atom(atom), false) = (basic, constant.is_zero()) else { continue };
            let mut numerator = constant.checked_mul(&model.denominator)?;
            if !scale.is_one() {
                let common = numerator.gcd(scale);
                let lacking = scale.div_floor(&common);
                numerator = numerator.div_floor(&common);
                model.denominator = model.denominator.checked_mul(&lacking)?;
                for (_, value) in &mut model.values {
                    *value = value.checked_mul(&lacking)?;
                }
            }
            model.values.push((*atom, numerator));
        }
        Some(model)
    }
}

/// Adds to a row `factor` times the variable that the row `solved` defines.
fn substitute<N: Coefficient>(row: &mut [N], factor: &N, solved: &[N]) -> Option<()> {
    let (scale, terms) = solved.split_last()?;
    if !scale.is_one() {
        for cell in row.iter_mut() {
            *cell = cell.checked_mul(scale)?;
        }
    }
    for (cell, term) in row.iter_mut().zip(terms) {
        *cell = cell.checked_add(&factor.checked_mul(term)?)?;
    }
    reduce(row);
    Some(())
}

/// Divides a row by its greatest common divisor, to keep the numbers small.
fn reduce<N: Coefficient>(row: &mut [N]) {
    // The scale is last, and positive. Starting there, the divisor can never overflow.
    let mut common = row[row.len() - 1].clone();
    for cell in row.iter().filter(|cell| !cell.is_zero()) {
        if common.is_one() {
            return;
        }
        common = common.gcd(cell);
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
            // The last facts are added to a tableau in which the first are solved.
            let (first, last) = facts.split_at(random.usize(..3));
            let mut start = Tableau::default().with(first, &mut budget).unwrap();
            start.solve(&mut budget).unwrap();
            match start.with(last, &mut budget).unwrap().solve(&mut budget).unwrap() {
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
