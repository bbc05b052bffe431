//! Prints terms and formulas of arithmetic, with `≤`, `<`, `¬`, `≠` and numerals folded back.
//!
//! Invariant: a bound variable looks like no other variable or symbol of its formula. A table can
//! hold a formula that is exponentially long, so one that is past a printer's room ends in `…`, and
//! whoever must show it all asks [`Printer::is_whole`].

use hashbrown::{HashMap, HashSet};

use super::expressions::{Expressions, Id};
use crate::proofs::ha::Expr;
use crate::proofs::legible::look;

/// The bytes of one formula in a message or an outline.
const USUAL_ROOM: usize = 4_000;
/// The rows that a printer may look at beyond those that it prints.
const VISITS: usize = 50_000_000;

/// How a language writes what is not `+`, `=` or `<`.
#[derive(Clone)]
pub struct Signs {
    pub suc: String,
    pub truth: String,
    pub falsity: String,
    pub times: &'static str,
    pub unequal: &'static str,
    pub at_most: &'static str,
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub implies: &'static str,
    pub forall: &'static str,
    pub exists: &'static str,
    /// What stands between a quantifier's variables and its body.
    pub dot: String,
    /// `f x y`, and not `f(x, y)`.
    pub juxtaposes: bool,
    /// A greater number is written as a sum.
    pub largest_numeral: usize,
}

impl Default for Signs {
    fn default() -> Signs {
        Signs {
            suc: "suc".to_owned(),
            truth: "⊤".to_owned(),
            falsity: "⊥".to_owned(),
            times: " × ",
            unequal: " ≠ ",
            at_most: " ≤ ",
            not: "¬",
            and: " ∧ ",
            or: " ∨ ",
            implies: " → ",
            forall: "∀",
            exists: "∃",
            dot: ". ".to_owned(),
            juxtaposes: false,
            largest_numeral: usize::MAX,
        }
    }
}

/// How tightly each form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Quantifier,
    Implication,
    Disjunction,
    Conjunction,
    Relation,
    Sum,
    Product,
    Application,
    Atom,
}

/// What is still to be written. A formula can be too deep to recurse over.
enum Task {
    Write(Id, Level),
    Text(&'static str),
    /// Leaves the scope of a quantifier.
    Unbind,
}

pub struct Printer<'a> {
    exprs: &'a Expressions,
    signs: Signs,
    /// Each name of the table, as it is printed.
    names: &'a [String],
    /// Other names for some free variables.
    pub renamed: HashMap<Id, String>,
    room: usize,
    visits: usize,
    is_whole: bool,
    /// For each quantifier around, its variable.
    bound: Vec<String>,
    /// The looks of the names that a new bound variable must not have.
    taken: HashSet<String>,
    todo: Vec<Task>,
    out: String,
}

impl<'a> Printer<'a> {
    pub fn of(exprs: &'a Expressions) -> Printer<'a> {
        Printer::new(exprs, Signs::default(), exprs.legible_names()).with_room(USUAL_ROOM)
    }

    pub fn new(exprs: &'a Expressions, signs: Signs, names: &'a [String]) -> Printer<'a> {
        Printer {
            exprs,
            signs,
            names,
            renamed: HashMap::new(),
            room: usize::MAX,
            visits: 0,
            is_whole: true,
            bound: Vec::new(),
            taken: HashSet::new(),
            todo: Vec::new(),
            out: String::new(),
        }
    }

    /// A printer that cuts a formula short after so many bytes.
    pub fn with_room(self, room: usize) -> Printer<'a> {
        Printer { room, ..self }
    }

    /// Whether nothing was cut short so far.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    pub fn show(&mut self, id: Id) -> String {
        self.show_within(id, Level::Quantifier)
    }

    /// In brackets, if it binds less tightly than this.
    pub fn show_within(&mut self, id: Id, level: Level) -> String {
        self.bound.clear();
        self.take_free_names(id);
        self.todo = vec![Task::Write(id, level)];
        while let Some(task) = self.todo.pop() {
            if self.out.len() > self.room || self.visits > VISITS {
                self.is_whole = false;
                self.out.push('…');
                break;
            }
            match task {
                Task::Write(id, within) => self.write(id, within),
                Task::Text(text) => self.out += text,
                Task::Unbind => {
                    let name = self.bound.pop().unwrap_or_default();
                    self.taken.remove(&look(&name));
                }
            }
        }
        std::mem::take(&mut self.out)
    }

    pub fn sequent(&mut self, context: &[Id], goal: Id) -> String {
        let context: Vec<String> = context.iter().map(|&formula| self.show(formula)).collect();
        format!("{} ⊢ {}", context.join(", "), self.show(goal)).trim_start().to_owned()
    }

    /// `x := n, y := m`
    pub fn substitution(&mut self, variables: &[Id], images: &[Id]) -> String {
        let pairs = variables.iter().zip(images);
        let pairs = pairs.map(|(&x, &image)| format!("{} := {}", self.show(x), self.show(image)));
        pairs.collect::<Vec<_>>().join(", ")
    }

    /// The variable or the symbol that a row starts with.
    fn name(&self, id: Id) -> Option<&str> {
        let at = self.exprs.name_index(id)?;
        Some(self.renamed.get(&id).unwrap_or_else(|| &self.names[at]))
    }

    fn take_free_names(&mut self, id: Id) {
        let parts = self.exprs.reachable([id]);
        self.visits += parts.len();
        let names: HashSet<&str> = parts.iter().filter_map(|&part| self.name(part)).collect();
        self.taken = names.into_iter().map(look).collect();
    }

    /// A name for the variable that `id` binds, as near as can be to what it was written as.
    fn bind(&mut self, id: Id) {
        let written = self.exprs.binders.get(&id).and_then(|&x| self.exprs.name_index(x));
        let stem = written.map_or("k", |at| &self.names[at]);
        let mut name = stem.to_owned();
        // Counting from the depth, and not from 1, finds a free name at once under a thousand `∀x`.
        let mut number = if self.bound.len() > 9 { self.bound.len() } else { 0 };
        while !self.taken.insert(look(&name)) {
            number += 1;
            self.visits += name.len();
            name = format!("{stem}{number}");
        }
        self.out += &name;
        self.bound.push(name);
        self.todo.push(Task::Unbind);
    }

    /// Opens a bracket if a form of this level needs one.
    fn bracket(&mut self, level: Level, within: Level) {
        if level < within {
            self.out.push('(');
            self.todo.push(Task::Text(")"));
        }
    }

    fn infix(&mut self, left: (Id, Level), sign: &'static str, right: (Id, Level)) {
        self.todo.push(Task::Write(right.0, right.1));
        self.todo.push(Task::Text(sign));
        self.todo.push(Task::Write(left.0, left.1));
    }

    fn relation(&mut self, left: Id, sign: &'static str, right: Id, within: Level) {
        self.bracket(Level::Relation, within);
        self.infix((left, Level::Sum), sign, (right, Level::Sum));
    }

    fn write(&mut self, id: Id, within: Level) {
        use Level::*;
        let exprs = self.exprs;
        match exprs.get(id) {
            Expr::Add(a, b) => {
                self.bracket(Sum, within);
                self.infix((a, Sum), " + ", (b, Product));
            }
            Expr::Mul(a, b) => {
                self.bracket(Product, within);
                self.infix((a, Product), self.signs.times, (b, Application));
            }
            Expr::Or(a, b) => {
                self.bracket(Disjunction, within);
                self.infix((a, Conjunction), self.signs.or, (b, Disjunction));
            }
            Expr::And(a, b) => {
                self.bracket(Conjunction, within);
                self.infix((a, Relation), self.signs.and, (b, Conjunction));
            }
            Expr::Equal(a, b) => self.relation(a, " = ", b, within),
            Expr::Implies(a, b) => self.implication(a, b, within),
            Expr::Exists(_) | Expr::Forall(_) => self.quantifier(id, within),
            Expr::Suc(_) => self.successor(id, within),
            Expr::Function(_, arguments) | Expr::Predicate(_, arguments) => {
                self.application(id, arguments, within);
            }
            Expr::Free(_) => {
                let name = self.name(id).unwrap_or_default().to_owned();
                self.out += &name;
            }
            Expr::Bound(index) => {
                self.out += self.bound.iter().rev().nth(index as usize).map_or("?", String::as_str);
            }
            Expr::False => self.out += &self.signs.falsity,
            Expr::True => self.out += &self.signs.truth,
            Expr::Zero => self.out.push('0'),
            Expr::NoArguments | Expr::Arguments(..) => unreachable!("its symbol prints a list"),
        }
    }

    fn implication(&mut self, given: Id, then: Id, within: Level) {
        match (self.exprs.get(given), self.exprs.get(then)) {
            (Expr::Equal(m, n), Expr::False) => self.relation(m, self.signs.unequal, n, within),
            (_, Expr::False) => {
                self.bracket(Level::Application, within);
                self.out += self.signs.not;
                self.todo.push(Task::Write(given, Level::Application));
            }
            _ => {
                self.bracket(Level::Implication, within);
                let sign = self.signs.implies;
                self.infix((given, Level::Disjunction), sign, (then, Level::Quantifier));
            }
        }
    }

    fn quantifier(&mut self, mut id: Id, within: Level) {
        let exprs = self.exprs;
        if let Some((low, high)) = exprs.ends(id) {
            // The gap has no name, but it counts among the bound variables.
            self.bound.push(String::new());
            self.todo.push(Task::Unbind);
            return match (exprs.get(low), exprs.get(high)) {
                (Expr::Suc(_), Expr::Suc(_)) => {
                    self.relation(low, self.signs.at_most, high, within)
                }
                (Expr::Suc(low), _) => self.relation(low, " < ", high, within),
                _ => self.relation(low, self.signs.at_most, high, within),
            };
        }
        self.bracket(Level::Quantifier, within);
        let head = exprs.get(id);
        self.out += if let Expr::Exists(_) = head { self.signs.exists } else { self.signs.forall };
        loop {
            self.bind(id);
            id = exprs.get(id).parts().next().expect("a quantifier has a body");
            let goes_on = exprs.get(id).same_head(head) && exprs.ends(id).is_none();
            if !goes_on || self.out.len() > self.room {
                break;
            }
            self.out.push(' ');
        }
        self.out += &self.signs.dot;
        self.todo.push(Task::Write(id, Level::Quantifier));
    }

    fn successor(&mut self, id: Id, within: Level) {
        let (base, count) = self.exprs.without_sucs(id);
        self.visits += count;
        if self.exprs.get(base) == Expr::Zero {
            let largest = self.signs.largest_numeral;
            let whole = (count - 1) / largest;
            if whole > 0 {
                self.bracket(Level::Sum, within);
                self.out += &format!("{largest} + ").repeat(whole);
            }
            self.out += &(count - whole * largest).to_string();
        } else if self.signs.juxtaposes {
            self.bracket(Level::Application, within);
            self.out += &format!("{} (", self.signs.suc).repeat(count - 1);
            self.out += &format!("{} ", self.signs.suc);
            self.todo.extend((1..count).map(|_| Task::Text(")")));
            self.todo.push(Task::Write(base, Level::Atom));
        } else {
            self.out += &format!("{}(", self.signs.suc).repeat(count);
            self.todo.extend((0..count).map(|_| Task::Text(")")));
            self.todo.push(Task::Write(base, Level::Quantifier));
        }
    }

    fn application(&mut self, id: Id, mut list: Id, within: Level) {
        let mut arguments = Vec::new();
        while let Expr::Arguments(first, rest) = self.exprs.get(list) {
            arguments.push(first);
            list = rest;
        }
        let juxtaposes = self.signs.juxtaposes;
        match (arguments.is_empty(), juxtaposes) {
            (true, _) => {}
            (false, true) => self.bracket(Level::Application, within),
            (false, false) => self.todo.push(Task::Text(")")),
        }
        let name = self.name(id).unwrap_or_default().to_owned();
        self.out += &name;
        for (position, &argument) in arguments.iter().enumerate().rev() {
            let (before, level) = match (juxtaposes, position) {
                (true, _) => (" ", Level::Atom),
                (false, 0) => ("(", Level::Quantifier),
                (false, _) => (", ", Level::Quantifier),
            };
            self.todo.push(Task::Write(argument, level));
            self.todo.push(Task::Text(before));
        }
    }
}
