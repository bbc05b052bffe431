//! Terms and formulas of arithmetic, each stored once, with substitution and matching.
//!
//! Invariant: callers hold closed expressions only, and open a quantifier with a named variable.
//! Every walk draws on one budget of work. Once that is spent, answers are meaningless, so whoever
//! ends a task asks [`Expressions::exhausted`] first.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;
use unravel_lang::stack::one_level_down;

use crate::proofs::ha::{Expr, Symbol};
use crate::proofs::legible::Legible;

/// The words that name no variable and no symbol.
pub const RESERVED: &[&str] =
    &["forall", "exists", "not", "suc", "true", "false", "with", "in", "as", "theorem", "proof"];

/// A row of the table.
pub type Id = u32;

/// What each hole of a pattern stands for, so far.
pub type Binding = Vec<(Id, Option<Id>)>;

/// What a walk asks of a row before it goes in.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// How many quantifiers it needs around it.
    loose: u32,
    /// Bit `v % 64` for each free variable.
    free: u64,
    /// Of a term, whether it mentions the variable of the nearest quantifier.
    has_nearest: bool,
}

#[derive(Clone)]
pub struct Expressions {
    pub rows: Vec<Expr>,
    pub variables: Vec<String>,
    pub symbols: IndexSet<Symbol>,
    /// For a quantified formula, the variable that it was last written with.
    pub binders: HashMap<Id, Id>,
    ids: HashMap<Expr, Id>,
    names: HashMap<String, Id>,
    symbol_numbers: HashMap<String, u32>,
    /// The reserved words, the variables and the symbols, and where each of the last two is.
    legible: Legible,
    variable_places: Vec<usize>,
    symbol_places: Vec<usize>,
    summaries: Vec<Summary>,
    work_left: usize,
}

impl Default for Expressions {
    fn default() -> Expressions {
        Expressions {
            rows: Vec::new(),
            variables: Vec::new(),
            symbols: IndexSet::new(),
            binders: HashMap::new(),
            ids: HashMap::new(),
            names: HashMap::new(),
            symbol_numbers: HashMap::new(),
            legible: Legible::of(RESERVED.iter().copied()),
            variable_places: Vec::new(),
            symbol_places: Vec::new(),
            summaries: Vec::new(),
            work_left: 0,
        }
    }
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
        let mut summary = match expr {
            Expr::Free(variable) => Summary { free: 1 << (variable % 64), ..Summary::default() },
            Expr::Bound(index) => Summary { loose: index + 1, free: 0, has_nearest: index == 0 },
            _ => Summary::default(),
        };
        for part in expr.parts().map(|part| self.summaries[part as usize]) {
            summary.loose = summary.loose.max(part.loose.saturating_sub(expr.binds()));
            summary.free |= part.free;
            summary.has_nearest |= part.has_nearest;
        }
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
        self.variable_places.push(self.legible.add(name));
        self.names.insert(name.to_owned(), id);
        id
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// A variable that is new to the table, and is named after this one.
    pub fn variable_like(&mut self, variable: Id) -> Id {
        let stem = self.name(variable).to_owned();
        let mut name = format!("{stem}'");
        let mut number = 1;
        while self.is_variable(&name) || self.symbol_named(&name).is_some() {
            self.spend(1);
            number += 1;
            name = format!("{stem}'{number}");
        }
        self.variable(&name)
    }

    pub fn symbol_named(&self, name: &str) -> Option<u32> {
        self.symbol_numbers.get(name).copied()
    }

    /// The number of a symbol, which is added if it is new.
    pub fn symbol(&mut self, symbol: &Symbol) -> u32 {
        let (number, is_new) = self.symbols.insert_full(symbol.clone());
        if is_new {
            self.symbol_places.push(self.legible.add(&symbol.name));
            self.symbol_numbers.insert(symbol.name.clone(), number as u32);
        }
        number as u32
    }

    /// A symbol at a list of arguments.
    pub fn application(&mut self, symbol: u32, arguments: Id) -> Id {
        let is_predicate = self.symbols[symbol as usize].is_predicate;
        self.make(if is_predicate { Expr::Predicate } else { Expr::Function }(symbol, arguments))
    }

    /// Every name, as it is printed.
    pub fn legible_names(&self) -> &[String] {
        self.legible.printed()
    }

    /// Where the name of a row's variable or symbol is among [`Self::legible_names`].
    pub fn name_index(&self, id: Id) -> Option<usize> {
        match self.get(id) {
            Expr::Free(variable) => Some(self.variable_places[variable as usize]),
            Expr::Function(symbol, _) | Expr::Predicate(symbol, _) => {
                Some(self.symbol_index(symbol as usize))
            }
            _ => None,
        }
    }

    pub fn symbol_index(&self, symbol: usize) -> usize {
        self.symbol_places[symbol]
    }

    pub fn symbol_name(&self, symbol: usize) -> &str {
        &self.legible_names()[self.symbol_index(symbol)]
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
        self.summaries[id as usize].loose == 0
    }

    fn may_contain(&self, whole: Id, part: Id) -> bool {
        part <= whole
            && self.summaries[part as usize].free & !self.summaries[whole as usize].free == 0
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
            // A name that is now free in the formula is the worse one to keep.
            let has_other = self.binders.get(&new).is_some_and(|&other| other != binder);
            if !has_other || !self.subterms(new).contains(&binder) {
                self.binders.insert(new, binder);
            }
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
            _ if all.summaries[id as usize].loose <= depth => Some(id),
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

    /// The `low` and `high` of `∃k (low + k = high)`. They are as seen from under its quantifier.
    pub fn ends(&self, formula: Id) -> Option<(Id, Id)> {
        let Expr::Exists(body) = self.get(formula) else { return None };
        let Expr::Equal(sum, high) = self.get(body) else { return None };
        let Expr::Add(low, gap) = self.get(sum) else { return None };
        let has_gap = |term: Id| self.summaries[term as usize].has_nearest;
        (self.get(gap) == Expr::Bound(0) && !has_gap(low) && !has_gap(high)).then_some((low, high))
    }

    /// The term under all the `suc`s that `term` starts with, and their number.
    pub fn without_sucs(&self, mut term: Id) -> (Id, usize) {
        let mut count = 0;
        while let Expr::Suc(less) = self.get(term) {
            term = less;
            count += 1;
        }
        (term, count)
    }

    /// These rows and all their parts, each once, from the outside in and from left to right.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        let mut todo = Vec::from_iter(roots);
        while let Some(id) = todo.pop() {
            if seen.insert(id) {
                found.push(id);
                let before = todo.len();
                todo.extend(self.get(id).parts());
                todo[before..].reverse();
            }
        }
        found
    }

    /// The closed terms in `id`, in that order.
    pub fn subterms(&mut self, id: Id) -> Vec<Id> {
        let mut found = self.reachable([id]);
        self.spend(4 * found.len());
        found.retain(|&part| self.get(part).is_term() && self.is_closed(part));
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
        let mut todo = vec![(pattern, target)];
        let mut seen = HashSet::new();
        while let Some((pattern, target)) = todo.pop() {
            self.spend(2 + binding.len() / 8);
            let general = self.get(pattern);
            let special = self.get(target);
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
