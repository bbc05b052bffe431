//! Finds the values that a match misses, and drops the alternatives that no value reaches.

use hashbrown::HashSet;
use num_bigint::BigUint;
use smallvec::SmallVec;

use super::head::{Head, Place};
use super::missing::missing;
use super::rows::{Group, Row, Splitter};
use crate::program::*;
use crate::text::{Diagnostic, Span, codes};

/// The steps that the matches of one definition may take.
const BUDGET: usize = 10_000_000;

/// Checks the matches of one definition.
pub struct Coverage<'a> {
    program: &'a Program,
    budget: Option<usize>,
    found: &'a mut Vec<Diagnostic>,
}

impl<'a> Coverage<'a> {
    pub fn new(program: &'a Program, found: &'a mut Vec<Diagnostic>) -> Self {
        Coverage { program, budget: Some(BUDGET), found }
    }

    /// `name` is that of the function that `expr` is in.
    pub fn check(&mut self, name: &str, expr: &mut Expr) {
        if let ExprKind::Case(case) = &mut expr.kind
            && case.sugar != Sugar::If
        {
            self.case(name, case, expr.span);
        }
        expr.each_child_mut(|child| self.check(name, child));
    }

    fn case(&mut self, name: &str, case: &mut Case, span: Span) {
        let (program, Some(budget)) = (self.program, self.budget) else { return };
        let mut search = Search {
            splitter: Splitter { program, places: 1, budget },
            reached: SmallVec::from_elem(false, case.alternatives.len()),
            path: Vec::new(),
        };
        let outcome =
            search.explore(Splitter::rows(case.alternatives.iter().map(|it| &it.pattern), false));
        self.budget = Some(search.splitter.budget);
        match outcome {
            Ok(()) => drop_unreached(case, &search.reached, self.found),
            Err(Stop::Missing) => self.found.push(missing(program, name, case, span, search.path)),
            Err(Stop::OutOfBudget) => {
                let title = format!("the coverage limit of {BUDGET} steps was reached");
                let limit = Diagnostic::new(codes::PATTERNS_TOO_LARGE, title)
                    .at(span, "these patterns have too many combinations");
                self.found.push(limit.with_hint("split the match into several"));
                self.budget = None;
            }
        }
    }
}

enum Stop {
    Missing,
    OutOfBudget,
}

struct Search<'p> {
    splitter: Splitter<'p>,
    reached: SmallVec<[bool; 16]>,
    /// Once a value is found missing: the head at each of its places, and where its fields are.
    path: Vec<(Place, (Head, Option<Place>))>,
}

impl Search<'_> {
    fn explore_merged<'e>(&mut self, own: Vec<Row<'e>>, others: &[Row<'e>]) -> Result<(), Stop> {
        let rows = self.splitter.merge(own, others).ok_or(Stop::OutOfBudget)?;
        self.explore(rows)
    }

    fn explore(&mut self, rows: Vec<Row>) -> Result<(), Stop> {
        let first = rows.first().ok_or(Stop::Missing)?;
        if first.is_settled() {
            self.reached[first.alternative] = true;
            return Ok(());
        }
        // If some row matches all that is left, and it and the rows above it are known to be reached,
        // then no value is missing here and no new row can be reached. Stopping keeps wide matches cheap.
        if rows.iter().take_while(|row| self.reached[row.alternative]).any(Row::is_settled) {
            return Ok(());
        }
        let split = self.splitter.split(rows).ok_or(Stop::OutOfBudget)?;
        // The heads that no row names go first. The rows that match those are in every group too, and
        // once they are marked as reached, the test above ends the other searches early.
        if !split.complete
            && let Err(stop) = self.explore_merged(Vec::new(), &split.indifferent)
        {
            self.path.push((split.place, (absent(self.splitter.program, &split.groups), None)));
            return Err(stop);
        }
        for Group { head, fields, rows } in split.groups {
            self.explore_merged(rows, &split.indifferent)
                .inspect_err(|_| self.path.push((split.place, (head, Some(fields)))))?;
        }
        Ok(())
    }
}

/// A head that none of the groups has.
fn absent(program: &Program, groups: &[Group]) -> Head {
    let present: HashSet<&Head> = groups.iter().map(|group| &group.head).collect();
    let zero = Head::Nat(BigUint::ZERO);
    let found = match &groups[0].head {
        Head::Con(ConId::SUC) => None,
        Head::Con(id) => program
            .siblings(*id)
            .iter()
            .map(|&id| Head::Con(id))
            .find(|head| !present.contains(head)),
        only if groups.len() == 1 && *only == zero => Some(Head::Con(ConId::SUC)),
        _ => (0u64..).map(|n| Head::Nat(n.into())).find(|head| !present.contains(head)),
    };
    found.unwrap_or(zero)
}

fn drop_unreached(case: &mut Case, reached: &[bool], found: &mut Vec<Diagnostic>) {
    let what = if case.sugar == Sugar::Clauses { "clause" } else { "alternative" };
    let mut reached = reached.iter();
    case.alternatives.retain(|alternative| {
        let keep = reached.next() == Some(&true);
        if !keep && alternative.pattern.is_written() {
            let warning =
                Diagnostic::new(codes::UNREACHABLE, format!("this {what} is never reached"));
            found.push(
                warning.at(alternative.pattern.span, "those above it match all that it does"),
            );
        }
        keep
    });
}
