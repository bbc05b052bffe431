//! One step of taking a match apart.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::head::{Head, Place};
use crate::program::{ConId, Local, Pattern, PatternKind, Program};

#[derive(Clone, Copy)]
struct Test<'e> {
    place: Place,
    pattern: &'e PatternKind,
    /// How many `Suc`s have been taken off a literal.
    peeled: u32,
}

#[derive(Clone)]
pub(super) struct Row<'e> {
    pub alternative: usize,
    /// Coverage has no use for these, and leaves them out.
    pub bindings: Option<Vec<(Local, Place)>>,
    tests: SmallVec<[Test<'e>; 2]>,
}

impl<'e> Row<'e> {
    pub fn is_settled(&self) -> bool {
        self.tests.is_empty()
    }

    /// The steps that it takes to handle or copy.
    fn cost(&self) -> usize {
        1 + (self.tests.len() + self.bindings.as_ref().map_or(0, Vec::len)) / 4
    }

    /// Opens the test of `pattern` at `place`, as the row's test number `position`.
    fn open(&mut self, position: usize, place: Place, pattern: &'e Pattern) {
        match &pattern.kind {
            PatternKind::Any => {}
            PatternKind::Var(local) => self.bind(*local, place),
            PatternKind::As(local, inner) => {
                self.bind(*local, place);
                self.open(position, place, inner);
            }
            pattern => self.tests.insert(position, Test { place, pattern, peeled: 0 }),
        }
    }

    fn bind(&mut self, local: Local, place: Place) {
        if let Some(bindings) = &mut self.bindings {
            bindings.push((local, place));
        }
    }

    fn test_at(&self, place: Place) -> Option<usize> {
        self.tests.iter().position(|test| test.place == place)
    }
}

/// The rows that ask a place for this head. Its fields are the places from `fields` on.
pub(super) struct Group<'e> {
    pub head: Head,
    pub fields: Place,
    pub rows: Vec<Row<'e>>,
}

pub(super) struct Split<'e> {
    pub place: Place,
    pub groups: SmallVec<[Group<'e>; 2]>,
    /// The rows that ask nothing of the place. They join a group only when its turn comes, since
    /// copying them into all groups at once could take quadratic memory.
    pub indifferent: Vec<Row<'e>>,
    /// Whether the groups have every head that the place can have.
    pub complete: bool,
}

pub(super) struct Splitter<'p> {
    pub program: &'p Program,
    /// How many places there are so far.
    pub places: usize,
    pub budget: usize,
}

impl Splitter<'_> {
    pub fn rows<'e>(
        patterns: impl IntoIterator<Item = &'e Pattern>,
        binding: bool,
    ) -> Vec<Row<'e>> {
        let row = |(alternative, pattern)| {
            let mut row =
                Row { alternative, bindings: binding.then(Vec::new), tests: SmallVec::new() };
            row.open(0, 0, pattern);
            row
        };
        patterns.into_iter().enumerate().map(row).collect()
    }

    /// Splits on the first test of the first row, which must have one. Fails past the budget.
    pub fn split<'e>(&mut self, rows: Vec<Row<'e>>) -> Option<Split<'e>> {
        const FEW: usize = 8;
        let place = rows[0].tests[0].place;
        let peel = rows.iter().any(|row| {
            row.test_at(place)
                .is_some_and(|at| matches!(row.tests[at].pattern, PatternKind::Con(ConId::SUC, _)))
        });
        let mut groups = SmallVec::<[Group; 2]>::new();
        let mut index = HashMap::new();
        let mut indifferent: Vec<Row> = Vec::new();
        for mut row in rows {
            self.budget = self.budget.checked_sub(row.cost())?;
            let Some(at) = row.test_at(place) else {
                let settled = row.is_settled();
                indifferent.push(row);
                if settled {
                    break;
                }
                continue;
            };
            let test = row.tests.remove(at);
            let head = match test.pattern {
                PatternKind::Nat(n) if peel && *n != test.peeled.into() => Head::Con(ConId::SUC),
                PatternKind::Nat(n) => Head::Nat(n - test.peeled),
                PatternKind::Con(id, _) => Head::Con(*id),
                PatternKind::Tuple(parts) => Head::Tuple(parts.len()),
                _ => unreachable!("only patterns with a head are tests"),
            };
            let known = groups.iter().take(FEW).position(|group| group.head == head);
            let known = known.or_else(|| index.get(&head).copied());
            let position = known.unwrap_or(groups.len());
            if known.is_none() {
                if position >= FEW {
                    index.insert(head.clone(), position);
                }
                let fields = self.places;
                self.places += head.arity(self.program);
                groups.push(Group { head, fields, rows: Vec::new() });
            }
            let group = &mut groups[position];
            match test.pattern {
                PatternKind::Con(_, parts) | PatternKind::Tuple(parts) => {
                    let after = row.tests.len() - at;
                    for (offset, part) in parts.iter().enumerate() {
                        row.open(row.tests.len() - after, group.fields + offset, part);
                    }
                }
                _ if group.head == Head::Con(ConId::SUC) => {
                    row.tests
                        .insert(at, Test { place: group.fields, peeled: test.peeled + 1, ..test });
                }
                _ => {}
            }
            group.rows.push(row);
        }
        let complete = match groups[0].head {
            Head::Tuple(_) => true,
            Head::Nat(_) => peel && groups.len() == 2,
            Head::Con(id) => groups.len() == self.program.siblings(id).len(),
        };
        Some(Split { place, groups, indifferent, complete })
    }

    /// The rows of a group with the indifferent ones among them, in order, as far as any can be
    /// reached. Fails past the budget.
    pub fn merge<'e>(
        &mut self,
        own: Vec<Row<'e>>,
        indifferent: &[Row<'e>],
    ) -> Option<Vec<Row<'e>>> {
        if indifferent.is_empty() {
            return Some(own);
        }
        let mut own = own.into_iter().peekable();
        let mut others = indifferent.iter().peekable();
        let mut rows = Vec::new();
        while !rows.last().is_some_and(Row::is_settled) {
            let next_own = own.peek().map_or(usize::MAX, |row| row.alternative);
            let other = others.next_if(|row| row.alternative < next_own).cloned();
            let Some(row) = other.or_else(|| own.next()) else { break };
            self.budget = self.budget.checked_sub(row.cost())?;
            rows.push(row);
        }
        Some(rows)
    }
}
