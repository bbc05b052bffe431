//! Terms and formulas of arithmetic, each stored once, with substitution and matching.
//!
//! Invariant: callers hold closed expressions only, and open a quantifier with a named variable.
//! Every walk draws on one budget of work. Once that is spent, answers are meaningless, so whoever
//! ends a task asks [`Expressions::exhausted`] first.

use hashbrown::{HashMap, HashSet};
use unravel_lang::stack::one_level_down;

use crate::proofs::ha::Expr;

/// A row of the table.
pub type Id = u32;

/// What each hole of a pattern stands for, so far.
pub type Binding = Vec<(Id, Option<Id>)>;

#[derive(Clone, Default)]
pub struct Expressions {
    pub rows: Vec<Expr>,
    pub variables: Vec<String>,
    /// For a quantified formula, the variable that it was last written with.
    pub binders: HashMap<Id, Id>,
    ids: HashMap<Expr, Id>,
    names: HashMap<String, Id>,
    /// How many quantifiers each row needs around it, and bit `v % 64` for each free variable.
    summaries: Vec<(u32, u64)>,
    work_left: usize,
}

impl Expressions {
    pub fn allow(&mut self, work: usize) {
        self.work_left = work;
    }

    pub fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    pub fn exhausted(&self) -> bool {
        self.work_left == 0
    }

    pub fn get(&self, id: Id) -> Expr {
        self.rows[id as usize]
    }

    pub fn make(&mut self, expr: Expr) -> Id {
        if let Some(&id) = self.ids.get(&expr) {
            return id;
        }
        let own = match expr {
            Expr::Free(variable) => (0, 1 << (variable % 64)),
            Expr::Bound(index) => (index + 1, 0),
            _ => (0, 0),
        };
        let summary = expr
            .parts()
            .map(|part| self.summaries[part as usize])
            .fold(own, |a, b| (a.0.max(b.0.saturating_sub(expr.binds())), a.1 | b.1));
        let id = self.rows.len() as Id;
        self.spend(8);
        self.rows.push(expr);
        self.summaries.push(summary);
        self.ids.insert(expr, id);
        id
    }

    pub fn variable(&mut self, name: &str) -> Id {
        if let Some(&id) = self.names.get(name) {
            return id;
        }
        let id = self.make(Expr::Free(self.variables.len() as u32));
        self.variables.push(name.to_owned());
        self.names.insert(name.to_owned(), id);
        id
    }

    /// One of a family of variables that no file can name.
    pub fn reserved(&mut self, family: &str, index: usize) -> Id {
        self.variable(&format!("{family}#{index}"))
    }

    pub fn name(&self, variable: Id) -> &str {
        match self.get(variable) {
            Expr::Free(index) => &self.variables[index as usize],
            _ => "",
        }
    }

    pub fn is_closed(&self, id: Id) -> bool {
        self.summaries[id as usize].0 == 0
    }

    fn may_contain(&self, whole: Id, part: Id) -> bool {
        part <= whole && self.summaries[part as usize].1 & !self.summaries[whole as usize].1 == 0
    }

    /// Rebuilds `id` from the outside in, stopping wherever `replace` gives an answer.
    fn map(
        &mut self,
        id: Id,
        depth: u32,
        done: &mut HashMap<(Id, u32), Id>,
        replace: &impl Fn(&mut Self, Id, u32) -> Option<Id>,
    ) -> Id {
        self.spend(1);
        if let Some(new) = replace(self, id, depth).or_else(|| done.get(&(id, depth)).copied()) {
            return new;
        }
        if self.exhausted() {
            return id;
        }
        let expr = self.get(id);
        let rebuilt = one_level_down(|| {
            expr.map_parts(|part| self.map(part, depth + expr.binds(), done, replace))
        });
        let new = self.make(rebuilt);
        if let Some(&binder) = self.binders.get(&id) {
            self.binders.insert(new, binder);
        }
        done.insert((id, depth), new);
        new
    }

    /// Replaces closed terms, all at once. A replacement is closed, or is a bound variable as seen
    /// from outside `id`.
    pub fn substitute(&mut self, id: Id, pairs: &[(Id, Id)]) -> Id {
        self.map(id, 0, &mut HashMap::new(), &|all, id, depth| {
            all.spend(pairs.len() / 8);
            match pairs.iter().find(|(old, _)| *old == id) {
                Some(&(_, new)) => Some(match all.get(new) {
                    Expr::Bound(index) => all.make(Expr::Bound(index + depth)),
                    _ => new,
                }),
                None => pairs.iter().all(|&(old, _)| !all.may_contain(id, old)).then_some(id),
            }
        })
    }

    /// `ψ[term/x]`, given `∀x ψ` or `∃x ψ`.
    pub fn open(&mut self, quantified: Id, term: Id) -> Id {
        let body = self.get(quantified).parts().next().unwrap_or(quantified);
        self.map(body, 0, &mut HashMap::new(), &|all, id, depth| match all.get(id) {
            _ if all.summaries[id as usize].0 <= depth => Some(id),
            Expr::Bound(_) => Some(term),
            _ => None,
        })
    }

    /// Binds `variable` in `body`, by [`Expr::Forall`] or [`Expr::Exists`].
    pub fn bind(&mut self, quantifier: fn(Id) -> Expr, variable: Id, body: Id) -> Id {
        let bound = self.make(Expr::Bound(0));
        let body = self.substitute(body, &[(variable, bound)]);
        self.make(quantifier(body))
    }

    pub fn forall(&mut self, variables: &[Id], body: Id) -> Id {
        variables.iter().rfold(body, |body, &variable| self.bind(Expr::Forall, variable, body))
    }

    /// `Γ → δ`, one formula at a time.
    pub fn implies(&mut self, context: &[Id], goal: Id) -> Id {
        context.iter().rfold(goal, |goal, &formula| self.make(Expr::Implies(formula, goal)))
    }

    /// `low ≤ high`, which is `∃k (low + k = high)`; or `low < high`, which is `suc(low) ≤ high`.
    pub fn ordered(&mut self, low: Id, high: Id, strict: bool) -> Id {
        let [low, high] = [low, high].map(|term| match self.get(term) {
            Expr::Bound(index) => self.make(Expr::Bound(index + 1)),
            _ => term,
        });
        let low = if strict { self.make(Expr::Suc(low)) } else { low };
        let gap = self.make(Expr::Bound(0));
        let sum = self.make(Expr::Add(low, gap));
        let equation = self.make(Expr::Equal(sum, high));
        self.make(Expr::Exists(equation))
    }

    /// The closed terms in `id`, each once, from the outside in and from left to right.
    pub fn subterms(&mut self, id: Id) -> Vec<Id> {
        let (mut found, mut seen, mut todo) = (Vec::new(), HashSet::new(), vec![id]);
        while let Some(id) = todo.pop() {
            if seen.insert(id) {
                let (expr, before) = (self.get(id), todo.len());
                found.extend((expr.is_term() && self.is_closed(id)).then_some(id));
                todo.extend(expr.parts());
                todo[before..].reverse();
            }
        }
        self.spend(4 * seen.len());
        found
    }

    /// In the order of their names.
    pub fn free_variables(&mut self, id: Id) -> Vec<Id> {
        let mut found = self.subterms(id);
        found.retain(|&term| matches!(self.get(term), Expr::Free(_)));
        found.sort_by(|&a, &b| self.name(a).cmp(self.name(b)));
        found
    }

    /// Extends the binding so that `pattern` becomes `target`, if that can be done.
    pub fn matching(&mut self, pattern: Id, target: Id, binding: &Binding) -> Option<Binding> {
        let mut binding = binding.clone();
        let (mut todo, mut seen) = (vec![(pattern, target)], HashSet::new());
        while let Some((pattern, target)) = todo.pop() {
            self.spend(2 + binding.len() / 8);
            let (general, special) = (self.get(pattern), self.get(target));
            if self.exhausted() {
                return None;
            } else if let Some((_, value)) = binding.iter_mut().find(|(hole, _)| *hole == pattern) {
                if !self.is_closed(target) || *value.get_or_insert(target) != target {
                    return None;
                }
            } else if !general.same_head(special) {
                return None;
            } else if seen.insert((pattern, target)) {
                todo.extend(general.parts().zip(special.parts()));
            }
        }
        Some(binding)
    }
}
