//! Checks that a proof's terms and formulas are well formed, and compares them.
//!
//! Invariant: once [`Expressions`] exists, each part of an expression is an earlier row of the
//! right kind. Nothing here recurses, and no expression is built.

use hashbrown::HashSet;

use super::proof::{Expr, Kind, Proof};
use super::refusal::{Reason, Refusal, each, require};

/// The work that any proof may take, and what each row of its tables adds to that.
const BASE_WORK: usize = 20_000_000;
const WORK_PER_ROW: usize = 100;

pub(super) struct Expressions<'p> {
    rows: &'p [Expr],
    /// How many quantifiers each expression needs around it.
    loose: Vec<u32>,
    /// Bit `v % 64` is set for each free variable `v`.
    may_mention: Vec<u64>,
    work_left: usize,
}

fn is_name(name: &str) -> bool {
    let plain = |c: char| !(c.is_whitespace() || c.is_control() || "()=+*×∧∨→⊥⊤⊢∀∃,.".contains(c));
    name.starts_with(|c: char| !c.is_numeric()) && name.chars().all(plain)
}

impl<'p> Expressions<'p> {
    pub fn new(proof: &'p Proof) -> Result<Expressions<'p>, Refusal> {
        // A reader knows a variable or a symbol only by its name, so no two may share one.
        let mut names = HashSet::new();
        each("variable", &proof.variables, |_, name| {
            require(is_name(name) && names.insert(name), Reason::BadName)
        })?;
        each("symbol", &proof.symbols, |_, symbol| {
            require(is_name(&symbol.name) && names.insert(&symbol.name), Reason::BadName)
        })?;
        let rows = &proof.expressions[..];
        let mut loose = Vec::<u32>::new();
        let mut may_mention = Vec::<u64>::new();
        // For each list of arguments, how many it has.
        let mut lengths = Vec::<u32>::new();
        each("expression", rows, |at, &expr| {
            let (mut needs, mut mentions) = match expr {
                Expr::Free(variable) => {
                    require((variable as usize) < proof.variables.len(), Reason::OutOfRange)?;
                    (0, 1 << (variable % 64))
                }
                Expr::Bound(index) => (index.saturating_add(1), 0),
                _ => (0, 0),
            };
            for (position, part) in expr.parts().map(|part| part as usize).enumerate() {
                require(part < at, Reason::OutOfRange)?;
                require(rows[part].kind() == expr.kind_of_part(position), Reason::WrongKind)?;
                needs = needs.max(loose[part].saturating_sub(expr.binds()));
                mentions |= may_mention[part];
            }
            if let Expr::Function(symbol, arguments) | Expr::Predicate(symbol, arguments) = expr {
                let symbol = proof.symbols.get(symbol as usize).ok_or(Reason::OutOfRange)?;
                require(symbol.is_predicate != expr.is_term(), Reason::WrongKind)?;
                require(symbol.arity == lengths[arguments as usize], Reason::WrongArity)?;
            }
            lengths.push(match expr {
                Expr::Arguments(_, rest) => lengths[rest as usize] + 1,
                _ => 0,
            });
            loose.push(needs);
            may_mention.push(mentions);
            Ok(())
        })?;
        let size = rows.len().saturating_add(proof.steps.len());
        let work_left = BASE_WORK.saturating_add(size.saturating_mul(WORK_PER_ROW));
        Ok(Expressions { rows, loose, may_mention, work_left })
    }

    pub fn get(&self, expr: u32) -> Expr {
        self.rows[expr as usize]
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Reason> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Reason::TooMuchWork)?;
        Ok(())
    }

    pub fn require_closed(&self, expr: u32, kind: Kind) -> Result<(), Reason> {
        let row = self.rows.get(expr as usize).ok_or(Reason::OutOfRange)?;
        require(row.kind() == kind, Reason::WrongKind)?;
        require(self.loose[expr as usize] == 0, Reason::LooseVariable)
    }

    /// Requires that `term` is a variable that is not free in the sequent.
    pub fn require_fresh(&mut self, term: u32, context: &[u32], goal: u32) -> Result<(), Reason> {
        let variable @ Expr::Free(_) = self.get(term) else { return Err(Reason::NotFresh) };
        let bit = self.may_mention[term as usize];
        let mut todo = [context, &[goal]].concat();
        let mut seen = HashSet::new();
        while let Some(expr) = todo.pop() {
            self.spend(1)?;
            if self.may_mention[expr as usize] & bit != 0 && seen.insert(expr) {
                require(self.get(expr) != variable, Reason::NotFresh)?;
                todo.extend(self.get(expr).parts());
            }
        }
        Ok(())
    }

    /// Walks two expressions in step. Where `decide` gives no answer for a pair under so many
    /// quantifiers, their heads must agree and their parts are compared.
    fn require_alike(
        &mut self,
        left: u32,
        right: u32,
        decide: impl Fn(&Self, u32, u32, u32) -> Option<bool>,
    ) -> Result<(), Reason> {
        let mut todo = vec![(left, right, 0)];
        let mut seen = HashSet::new();
        while let Some(pair @ (left, right, depth)) = todo.pop() {
            self.spend(1)?;
            if let Some(alike) = decide(self, left, right, depth) {
                require(alike, Reason::NotAnInstance)?;
            } else if seen.insert(pair) {
                let (left, right) = (self.get(left), self.get(right));
                require(left.same_head(right), Reason::NotAnInstance)?;
                let parts = left.parts().zip(right.parts());
                todo.extend(parts.map(|(a, b)| (a, b, depth + left.binds())));
            }
        }
        Ok(())
    }

    /// Requires that `result` is the `body` of a closed quantified formula, with a term that
    /// `fits` (under so many quantifiers) at each occurrence of the quantified variable.
    pub fn require_substituted(
        &mut self,
        body: u32,
        result: u32,
        fits: impl Fn(&Self, u32, u32) -> bool,
    ) -> Result<(), Reason> {
        self.require_alike(body, result, |all, old, new, depth| match all.get(old) {
            _ if all.loose[old as usize] <= depth => Some(old == new),
            Expr::Bound(_) => Some(fits(all, new, depth)),
            _ => None,
        })
    }

    /// Requires that `result` is `body[term/x]`.
    pub fn require_instance(&mut self, body: u32, term: u32, result: u32) -> Result<(), Reason> {
        self.require_closed(term, Kind::Term)?;
        self.require_substituted(body, result, |_, found, _| found == term)
    }

    /// Requires that the two are `φ[m/x, n/y]` and `φ[n/x, m/y]` for some `φ`.
    pub fn require_swapped(&mut self, a: u32, b: u32, m: u32, n: u32) -> Result<(), Reason> {
        let settled = |a, b| a == b || (a, b) == (m, n) || (a, b) == (n, m);
        self.require_alike(a, b, |_, a, b, _| settled(a, b).then_some(true))
    }
}
