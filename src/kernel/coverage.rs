//! Decides whether well-typed patterns match every value, one column at a time.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::checker::Checker;
use super::rules::{Outcome, Rule, require};
use crate::ind::tree::*;

/// The patterns still to match, the next one last. `None` matches anything.
type Row<'p> = Vec<Option<&'p Pattern>>;

fn test(pattern: &Pattern) -> Option<&Pattern> {
    match pattern {
        Pattern::Var(_) => None,
        Pattern::As(_, inner) => test(inner),
        Pattern::Literal(_) | Pattern::Build(..) => Some(pattern),
    }
}

/// The least number that a pattern on `Nat` matches, and whether it matches no other.
fn range(pattern: Option<&Pattern>) -> (BigUint, bool) {
    match pattern {
        Some(Pattern::Literal(number)) => (number.clone(), true),
        Some(Pattern::Build(_, inner)) => {
            let (least, exact) = range(inner.first().and_then(test));
            (least + 1u32, exact)
        }
        Some(Pattern::Var(_) | Pattern::As(..)) | None => (BigUint::ZERO, false),
    }
}

impl<'p> Checker<'p, '_> {
    /// (T-Cover)
    pub fn exhaustive(&mut self, alternatives: &'p [(Pattern, Expr)]) -> Outcome {
        self.covers(alternatives.iter().map(|(pattern, _)| vec![test(pattern)]).collect())
    }

    fn covers(&mut self, mut rows: Vec<Row<'p>>) -> Outcome {
        require(!rows.is_empty(), Rule::Coverage)?;
        self.values.budget.spend(rows.len() * (4 + rows[0].len() / 4))?;
        if rows.iter().any(|row| row.iter().all(Option::is_none)) {
            return Ok(());
        }
        let column: Vec<_> = rows.iter_mut().map(|row| row.pop().flatten()).collect();
        match column.iter().flatten().next() {
            None => self.covers(rows),
            Some(Pattern::Literal(_) | Pattern::Build(Tag::Con(SUC), _)) => {
                self.covers_numbers(&column, &rows)
            }
            Some(_) => self.covers_tags(&column, rows),
        }
    }

    /// Only a few numbers need be tried: those that the fewest rows match.
    fn covers_numbers(&mut self, column: &[Option<&Pattern>], rows: &[Row<'p>]) -> Outcome {
        let ranges: Vec<_> = column.iter().map(|&pattern| range(pattern)).collect();
        let after_literals = ranges.iter().filter(|(_, exact)| *exact).map(|(at, _)| at + 1u32);
        let has_successor = ranges.iter().any(|(least, exact)| !exact && *least != BigUint::ZERO);
        let tried: BTreeSet<BigUint> = if has_successor {
            // Going up from 0, a row only stops matching just after its literal.
            after_literals.chain([BigUint::ZERO]).collect()
        } else {
            // Past the last literal only variables match, and they match every other number too.
            after_literals.max().into_iter().collect()
        };
        for number in &tried {
            self.values.budget.spend(rows.len())?;
            let matching = (rows.iter().zip(&ranges))
                .filter(|(_, (least, exact))| least == number || !exact && least < number);
            self.covers(matching.map(|(row, _)| row.clone()).collect())?;
        }
        Ok(())
    }

    fn covers_tags(&mut self, column: &[Option<&'p Pattern>], rows: Vec<Row<'p>>) -> Outcome {
        let mut tagged = BTreeMap::<_, Vec<Row>>::new();
        let mut others = Vec::new();
        for (pattern, mut row) in column.iter().zip(rows) {
            if let Some(Pattern::Build(tag, fields)) = pattern {
                row.extend(fields.iter().rev().map(test));
                tagged.entry((*tag, fields.len())).or_default().push(row);
            } else {
                others.push(row);
            }
        }
        // Only the other rows match a constructor that no row names, and they match any.
        if let Some((Tag::Con(id), _)) = tagged.keys().next()
            && tagged.len() < self.declarations.constructor_counts[self.program[*id].data.index()]
        {
            return self.covers(others);
        }
        tagged.into_iter().try_for_each(|((_, arity), mut rows)| {
            rows.extend(others.iter().map(|row| [&row[..], &vec![None; arity]].concat()));
            self.covers(rows)
        })
    }
}
