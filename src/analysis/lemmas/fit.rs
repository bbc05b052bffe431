//! Finds the simple equations and inequalities that a table of numbers satisfies.
//!
//! Given, for some samples, the length of `xs ++ ys` as the target and those of `xs` and `ys` as
//! the features, it finds that the first is the sum of the others. With no equation to be had, as
//! for `filter`, it gives the tightest bounds. This is how Daikon guesses invariants (Ernst and
//! others, 2007). A fit has only passed tests, and still has to be proved.

use unravel_lang::program::Relation;

/// Each feature multiplies the sums that are tried by four.
pub const MOST_FEATURES: usize = 5;

/// A number that is made of the features, by their positions.
#[derive(Clone, Debug, PartialEq)]
pub enum Side {
    /// With a factor for each.
    Sum(Vec<i64>),
    /// It stops at 0.
    Difference(usize, usize),
    Predecessor(usize),
    Least(usize, usize),
    Greatest(usize, usize),
}

/// `scale * target` stands in the relation to `side + constant`.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub scale: i64,
    pub relation: Relation,
    pub side: Side,
    pub constant: i64,
}

pub struct Row {
    pub target: i64,
    pub features: Vec<i64>,
}

impl Side {
    fn value(&self, features: &[i64]) -> i64 {
        match *self {
            Side::Sum(ref factors) => factors.iter().zip(features).map(|(a, b)| a * b).sum(),
            Side::Difference(a, b) => (features[a] - features[b]).max(0),
            Side::Predecessor(a) => (features[a] - 1).max(0),
            Side::Least(a, b) => features[a].min(features[b]),
            Side::Greatest(a, b) => features[a].max(features[b]),
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Side::Sum(factors) if factors.iter().all(|&it| it == 0))
    }
}

/// The simplest come first.
fn sides(width: usize) -> Vec<Side> {
    let mut sums = vec![Vec::new()];
    for _ in 0..width {
        let longer = |sum: &Vec<i64>| [0, 1, 2, -1].map(|factor| [&sum[..], &[factor]].concat());
        sums = sums.iter().flat_map(longer).collect();
    }
    sums.sort_by_key(|sum| sum.iter().map(|&it| if it < 0 { 2 } else { it }).sum::<i64>());
    let mut all: Vec<Side> = sums.into_iter().map(Side::Sum).collect();
    for a in 0..width {
        all.push(Side::Predecessor(a));
        for b in 0..a {
            all.extend([Side::Difference(a, b), Side::Difference(b, a)]);
            all.extend([Side::Least(b, a), Side::Greatest(b, a)]);
        }
    }
    all
}

/// The least and the greatest of `scale * target - side`.
fn gaps(rows: &[Row], scale: i64, side: &Side) -> (i64, i64) {
    let gap = |row: &Row| scale * row.target - side.value(&row.features);
    rows.iter().map(gap).fold((i64::MAX, i64::MIN), |(low, high), it| (low.min(it), high.max(it)))
}

/// An equation if there is one, and else a few bounds. `literals` are numbers that the target may
/// be a quotient or a remainder by.
pub fn fits(rows: &[Row], literals: &[i64]) -> Vec<Fit> {
    let sides = sides(rows[0].features.len());
    let fit = |scale, relation, side: &Side, constant| Fit {
        scale,
        relation,
        side: side.clone(),
        constant,
    };
    for side in &sides {
        let constant = rows[0].target - side.value(&rows[0].features);
        if rows.iter().all(|row| row.target - side.value(&row.features) == constant) {
            return vec![fit(1, Relation::Equal, side, constant)];
        }
    }
    let is_plain = |side: &&Side| match side {
        Side::Sum(factors) => factors.iter().all(|&it| it >= 0),
        _ => true,
    };
    let sides: Vec<&Side> = sides.iter().filter(is_plain).collect();
    for &scale in [2, 3].iter().chain(literals).filter(|&&it| it > 1) {
        for side in sides.iter().filter(|it| matches!(it, Side::Sum(_)) && !it.is_constant()) {
            let (low, high) = gaps(rows, scale, side);
            if high - low < scale && high.abs() < scale {
                // The rounding is known, even where no sample shows all of it.
                let lower = fit(scale, Relation::GreaterEqual, side, high + 1 - scale);
                return vec![fit(scale, Relation::LessEqual, side, high), lower];
            }
        }
    }
    // On small samples anything is below some large constant, so only small ones are believed.
    let believed = |side: &Side, constant: i64| {
        constant <= 1 || side.is_constant() && literals.iter().any(|&it| constant <= it)
    };
    let mut upper = Vec::new();
    let mut lower = Vec::new();
    // Twice one feature and some others is above most things that are not linear, too.
    let is_lavish = |side: &Side| matches!(side, Side::Sum(factors) if factors.contains(&2) && factors.iter().sum::<i64>() > 2);
    for side in sides.into_iter().filter(|it| !is_lavish(it)) {
        let (low, high) = gaps(rows, 1, side);
        if believed(side, high) {
            upper.push(fit(1, Relation::LessEqual, side, high));
        }
        let is_obvious = side.is_constant() && low <= 0;
        if low >= 0 && !is_obvious && matches!(side, Side::Sum(_) | Side::Predecessor(_)) {
            lower.push(fit(1, Relation::GreaterEqual, side, low.min(2)));
        }
    }
    [tightest(rows, upper, 2), tightest(rows, lower, 1)].concat()
}

/// A few sums that no other is as tight as on every row; and one other form, if it is tighter
/// somewhere than each of those. A sum is preferred since it is the easiest to prove.
fn tightest(rows: &[Row], mut bounds: Vec<Fit>, most_sums: usize) -> Vec<Fit> {
    let slack =
        |fit: &Fit, row: &Row| (fit.side.value(&row.features) + fit.constant - row.target).abs();
    let is_sum = |fit: &Fit| matches!(fit.side, Side::Sum(_));
    bounds.sort_by_cached_key(|fit| {
        (!is_sum(fit), rows.iter().map(|row| slack(fit, row)).sum::<i64>())
    });
    let mut kept: Vec<Fit> = Vec::new();
    for fit in bounds {
        let is_news =
            rows.iter().any(|row| kept.iter().all(|it| slack(&fit, row) < slack(it, row)));
        let has_room = if is_sum(&fit) { kept.len() < most_sums } else { kept.iter().all(is_sum) };
        if is_news && has_room {
            kept.push(fit);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(target: impl Fn(i64, i64) -> i64, literals: &[i64]) -> Vec<Fit> {
        let pairs = (0..12).flat_map(|a| (0..12).map(move |b| (a, b)));
        let rows: Vec<Row> =
            pairs.map(|(a, b)| Row { target: target(a, b), features: vec![a, b] }).collect();
        fits(&rows, literals)
    }

    fn fit(scale: i64, relation: Relation, side: Side, constant: i64) -> Fit {
        Fit { scale, relation, side, constant }
    }

    #[test]
    fn an_equation_is_preferred() {
        let sum = fit(1, Relation::Equal, Side::Sum(vec![1, 2]), 1);
        assert_eq!(fitted(|a, b| a + 2 * b + 1, &[]), [sum]);
        assert_eq!(fitted(i64::min, &[]), [fit(1, Relation::Equal, Side::Least(0, 1), 0)]);
    }

    #[test]
    fn a_quotient_has_a_bound_on_each_side() {
        let side = || Side::Sum(vec![1, 0]);
        let both =
            [fit(5, Relation::LessEqual, side(), 0), fit(5, Relation::GreaterEqual, side(), -4)];
        assert_eq!(fitted(|a, _| a / 5, &[5]), both);
    }

    #[test]
    fn what_outgrows_every_sum_has_no_upper_bound() {
        assert!(fitted(|a, b| a * b, &[]).iter().all(|it| it.relation == Relation::GreaterEqual));
    }
}
