//! Prints terms and formulas of arithmetic, with `≤`, `<`, `¬`, `≠` and numerals folded back.
//!
//! A table can hold a formula that is exponentially long or very deep, so what is past a cap is
//! printed as `…`.

use hashbrown::HashMap;
use unravel_lang::text::abridged;

use super::expressions::{Expressions, Id};
use crate::proofs::ha::Expr;

const LONGEST: usize = 4_000;
const MOST_HYPOTHESES: usize = 200;
const DEEPEST: usize = 500;
/// The rows that one printer may visit in all.
const VISITS: usize = 20_000_000;

/// How tightly each form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Quantifier,
    Implication,
    Disjunction,
    Conjunction,
    Relation,
    Sum,
    Product,
    Atom,
}

pub struct Printer<'a> {
    rows: &'a [Expr],
    variables: &'a [String],
    binders: Option<&'a HashMap<Id, Id>>,
    /// Other names for some free variables.
    renamed: Vec<(Expr, String)>,
    bound: Vec<String>,
    visits: usize,
    out: String,
}

impl<'a> Printer<'a> {
    pub fn new(rows: &'a [Expr], variables: &'a [String]) -> Printer<'a> {
        let (renamed, bound, out) = Default::default();
        Printer { rows, variables, binders: None, renamed, bound, visits: 0, out }
    }

    /// A printer that names bound variables as they were written.
    pub fn of(exprs: &'a Expressions) -> Printer<'a> {
        Printer { binders: Some(&exprs.binders), ..Printer::new(&exprs.rows, &exprs.variables) }
    }

    pub fn rename(&mut self, variables: &[Id], names: &[String]) {
        let variables = variables.iter().map(|&variable| self.get(variable));
        self.renamed = variables.zip(names.iter().cloned()).collect();
    }

    pub fn show(&mut self, id: Id) -> String {
        self.write(id, Level::Quantifier, 0);
        std::mem::take(&mut self.out)
    }

    pub fn sequent(&mut self, context: &[Id], goal: Id) -> String {
        let context = abridged(context.iter().map(|&formula| self.show(formula)), MOST_HYPOTHESES);
        format!("{} ⊢ {}", context.join(", "), self.show(goal)).trim_start().to_owned()
    }

    fn get(&self, id: Id) -> Expr {
        self.rows[id as usize]
    }

    fn free_name(&self, variable: u32) -> &str {
        let renamed = self.renamed.iter().find(|(old, _)| *old == Expr::Free(variable));
        renamed.map_or(&self.variables[variable as usize], |(_, new)| new)
    }

    /// Whether some part of `id`, under so many quantifiers, is `wanted`.
    fn any(&mut self, id: Id, wanted: impl Fn(&Self, Expr, u32) -> bool) -> bool {
        let (mut todo, mut seen) = (vec![(id, 0)], hashbrown::HashSet::new());
        while let Some((id, depth)) = todo.pop().filter(|_| self.visits < VISITS) {
            let expr = self.get(id);
            self.visits += 4;
            if wanted(self, expr, depth) {
                return true;
            } else if seen.insert((id, depth)) {
                todo.extend(expr.parts().map(|part| (part, depth + expr.binds())));
            }
        }
        false
    }

    /// The ends of `∃k (low + k = high)`, given its body.
    fn ends(&mut self, body: Id) -> Option<(Id, Id)> {
        let Expr::Equal(sum, high) = self.get(body) else { return None };
        let Expr::Add(low, gap) = self.get(sum) else { return None };
        let is_gap = |_: &Self, expr, _| expr == Expr::Bound(0);
        let plain = self.get(gap) == Expr::Bound(0) && !self.any(low, is_gap);
        (plain && !self.any(high, is_gap)).then_some((low, high))
    }

    fn numeral(&mut self, mut id: Id) -> Option<usize> {
        let mut value = 0;
        while let (Expr::Suc(less), true) = (self.get(id), self.visits < VISITS) {
            (id, value, self.visits) = (less, value + 1, self.visits + 1);
        }
        (self.get(id) == Expr::Zero).then_some(value)
    }

    /// A name for the variable that `id` binds, which hides no other.
    fn binder(&mut self, id: Id) -> String {
        let written = self.binders.and_then(|binders| binders.get(&id));
        let stem = match written.map(|&variable| self.get(variable)) {
            Some(Expr::Free(variable)) => &self.variables[variable as usize],
            _ => "k",
        };
        let (mut name, mut tries) = (stem.to_owned(), 0);
        while self.bound.contains(&name)
            || self.any(id, |s, expr, _| matches!(expr, Expr::Free(v) if s.free_name(v) == name))
        {
            tries += 1;
            name = format!("{stem}{tries}");
        }
        name
    }

    fn write(&mut self, id: Id, within: Level, depth: usize) {
        use Level::*;
        self.visits += 1;
        if self.out.len() > LONGEST || depth > DEEPEST || self.visits > VISITS {
            return self.out.extend((!self.out.ends_with('…')).then_some('…'));
        }
        let infix = |left, sign, right, level, sides| (Some(left), sign, right, level, sides);
        let relation = |left, sign, right| infix(left, sign, right, Relation, (Sum, Sum));
        let outer = self.bound.len();
        let prefix;
        let (left, sign, right, level, sides) = match self.get(id) {
            Expr::Free(variable) => {
                let name = self.free_name(variable).to_owned();
                return self.out.push_str(&name);
            }
            Expr::Bound(index) => {
                let name = self.bound.iter().rev().nth(index as usize);
                return self.out += name.map_or("?", String::as_str);
            }
            Expr::False => return self.out.push('⊥'),
            Expr::True => return self.out.push('⊤'),
            Expr::Zero => return self.out.push('0'),
            Expr::Suc(less) => {
                if let Some(value) = self.numeral(id) {
                    return self.out += &value.to_string();
                }
                self.out += "suc(";
                self.write(less, Quantifier, depth + 1);
                return self.out.push(')');
            }
            Expr::Add(a, b) => infix(a, " + ", b, Sum, (Sum, Product)),
            Expr::Mul(a, b) => infix(a, " × ", b, Product, (Product, Atom)),
            Expr::Equal(a, b) => relation(a, " = ", b),
            Expr::Or(a, b) => infix(a, " ∨ ", b, Disjunction, (Conjunction, Disjunction)),
            Expr::And(a, b) => infix(a, " ∧ ", b, Conjunction, (Relation, Conjunction)),
            Expr::Implies(a, b) => match (self.get(a), self.get(b)) {
                (Expr::Equal(m, n), Expr::False) => relation(m, " ≠ ", n),
                (_, Expr::False) => (None, "¬", a, Atom, (Atom, Atom)),
                _ => infix(a, " → ", b, Implication, (Disjunction, Quantifier)),
            },
            expr @ (Expr::Exists(body) | Expr::Forall(body)) => {
                let exists = matches!(expr, Expr::Exists(_));
                let ends = self.ends(body).filter(|_| exists);
                let name = if ends.is_some() { String::new() } else { self.binder(id) };
                prefix = format!("{}{name}. ", if exists { '∃' } else { '∀' });
                self.bound.push(name);
                match ends.map(|(low, high)| (low, self.get(low), high)) {
                    Some((_, Expr::Suc(low), high)) if !matches!(self.get(high), Expr::Suc(_)) => {
                        relation(low, " < ", high)
                    }
                    Some((low, _, high)) => relation(low, " ≤ ", high),
                    None => (None, prefix.as_str(), body, Quantifier, (Atom, Quantifier)),
                }
            }
        };
        self.out.extend((level < within).then_some('('));
        if let Some(left) = left {
            self.write(left, sides.0, depth + 1);
        }
        self.out += sign;
        self.write(right, sides.1, depth + 1);
        self.out.extend((level < within).then_some(')'));
        self.bound.truncate(outer);
    }
}
