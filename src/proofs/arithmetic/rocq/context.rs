//! What a Rocq proof has in its context at some step, and how terms are written there.

use hashbrown::{HashMap, HashSet};
use unravel_lang::text::{Diagnostic, Span};

use super::names::{Kind, Names};
use crate::codes;
use crate::proofs::arithmetic::logic::{Expressions, Id, Level, Printer};
use crate::proofs::arithmetic::steps::out_of_work;
use crate::proofs::ha::Expr;
use crate::proofs::saved::MAX_SHOWN_BYTES;

/// Rocq's own passes recurse over a formula, and overflow their stack on one that is much deeper.
const MAX_DEPTH: u32 = 2_000;

#[derive(Clone, Default)]
pub struct Context {
    /// Rocq's name for each variable that is in scope.
    pub variables: HashMap<Id, String>,
    /// The variables that the step in hand brings in, for its premise.
    pub new: Vec<(Id, String)>,
    /// All the variables that Rocq has here, which includes some that the sequent lost.
    pub declared: HashSet<String>,
    /// The hypotheses about order that `lia` may use.
    pub order: Vec<String>,
}

/// Writes the terms and formulas of one file.
pub struct Writer {
    pub exprs: Expressions,
    pub names: Names,
    /// For each row so far, how deep it is. A numeral is written flat.
    depths: Vec<u32>,
    room: usize,
}

impl Writer {
    pub fn new(exprs: Expressions, theorems: &[&str]) -> Writer {
        let names = Names::new(&exprs, theorems);
        Writer { exprs, names, depths: Vec::new(), room: MAX_SHOWN_BYTES }
    }

    /// Requires that all that was written so far is whole. If not, it is blamed on this theorem.
    pub fn require_whole(&self, theorem: Span) -> Result<(), Diagnostic> {
        if self.exprs.exhausted() {
            return Err(out_of_work(theorem));
        }
        if self.room > 0 {
            return Ok(());
        }
        let title = format!(
            "the Rocq export's limit of {} MiB, or of {MAX_DEPTH} levels in a formula, was reached",
            MAX_SHOWN_BYTES >> 20
        );
        Err(Diagnostic::new(codes::HA_EXPORT_TOO_LARGE, title).at(theorem, "in this theorem"))
    }

    fn depth(&mut self, id: Id) -> u32 {
        for &row in &self.exprs.rows[self.depths.len()..] {
            let below = row.parts().map(|part| self.depths[part as usize]).max();
            self.depths.push(match (row, below) {
                (Expr::Zero, _) | (Expr::Suc(_), Some(0)) => 0,
                _ => below.unwrap_or(0) + 1,
            });
        }
        self.depths[id as usize]
    }

    pub fn within(&mut self, context: &Context, id: Id, level: Level) -> String {
        if self.depth(id) > MAX_DEPTH {
            self.room = 0;
        }
        if self.room == 0 {
            return String::new();
        }
        let mut printer =
            Printer::new(&self.exprs, self.names.signs(), &self.names.table).with_room(self.room);
        printer.renamed.clone_from(&context.variables);
        let text = printer.show_within(id, level);
        self.room = if printer.is_whole() { self.room.saturating_sub(text.len()) } else { 0 };
        text
    }

    pub fn formula(&mut self, context: &Context, id: Id) -> String {
        self.within(context, id, Level::Quantifier)
    }

    /// As an argument.
    pub fn atom(&mut self, context: &Context, id: Id) -> String {
        self.within(context, id, Level::Atom)
    }

    pub fn hypothesis(&mut self, name: &str) -> String {
        self.names.local(Kind::Hypothesis, name)
    }

    pub fn added(&mut self, name: &str) -> String {
        self.names.local(Kind::Added, name)
    }

    /// Brings a variable into scope, under a name that Rocq does not have there yet.
    pub fn declare(&mut self, context: &mut Context, variable: Id) -> String {
        let own = &self.names.table[self.exprs.name_index(variable).expect("it is a variable")];
        let stem = own.clone();
        let mut name = own.clone();
        let mut number = 0;
        while !context.declared.insert(name.clone()) {
            number += 1;
            name = self.added(&format!("{stem}_{number}"));
        }
        context.variables.insert(variable, name.clone());
        name
    }

    /// `(fun a b => φ)`, where `φ` is the formula with a variable in place of each of the terms.
    pub fn motive(&mut self, context: &Context, formula: Id, terms: &[Id]) -> String {
        let mut inside = context.clone();
        let mut pairs = Vec::new();
        let mut binders = String::new();
        for (at, &term) in terms.iter().enumerate() {
            let hole = self.exprs.reserved("hole", at);
            let name = self.added(["it", "other"][at]);
            binders += &format!("{name} ");
            inside.variables.insert(hole, name);
            pairs.push((term, hole));
        }
        let body = self.exprs.substitute(formula, &pairs);
        format!("(fun {binders}=> {})", self.formula(&inside, body))
    }
}

/// A function and its arguments.
pub fn call(function: String, arguments: impl IntoIterator<Item = String>) -> String {
    let words: Vec<String> = std::iter::once(function).chain(arguments).collect();
    if let [only] = &words[..] { only.clone() } else { format!("({})", words.join(" ")) }
}
