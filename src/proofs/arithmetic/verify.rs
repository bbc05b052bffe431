//! Checks a saved HA proof again, says what it proves, and compares that with a `.cha` file.

use hashbrown::HashMap;
use indexmap::IndexSet;
use unravel_lang::text::{Diagnostic, Source, plural};

use super::logic::{Expressions, Id, Printer};
use super::statements::Statements;
use crate::proofs::checked::check_ha;
use crate::proofs::cyclic::shown;
use crate::proofs::ha::{self, Expr};
use crate::proofs::legible::{Legible, legible};
use crate::proofs::outline;
use crate::proofs::saved::{self, MAX_SHOWN_BYTES};

/// A saved proof that the HA checker accepted.
pub struct Verified(ha::Proof);

/// A theorem of a saved proof, in a table of ours.
struct Sequent {
    context: Vec<Id>,
    goal: Id,
}

impl Verified {
    pub fn read(source: &Source) -> Result<Verified, Diagnostic> {
        let proof: ha::Proof = saved::parse(source)?;
        check_ha(&proof)?;
        if proof.theorems.is_empty() {
            return Err(outline::no_proof());
        }
        Ok(Verified(proof))
    }

    /// Each theorem in full.
    pub fn describe(&self) -> Result<String, Diagnostic> {
        let mut exprs = Expressions::default();
        let sequents = self.import(&mut exprs)?;
        let mut out = String::new();
        for (at, symbol) in exprs.symbols.iter().enumerate() {
            let kind = if symbol.is_predicate { "predicate" } else { "function" };
            let name = exprs.symbol_name(at);
            let arguments = plural(symbol.arity as usize, "argument");
            out += &format!("{name} is any {kind} of {arguments}.\n");
        }
        let names = Legible::of(self.0.theorems.iter().map(|theorem| theorem.name.as_str()));
        let mut printer = Printer::of(&exprs).with_room(MAX_SHOWN_BYTES);
        for (name, Sequent { context, goal }) in names.printed().iter().zip(sequents) {
            out += &format!("{name}:");
            for (position, &formula) in context.iter().chain([&goal]).enumerate() {
                out += match position {
                    _ if position == context.len() => " ⊢ ",
                    0 => " ",
                    _ => ", ",
                };
                out += &printer.show(formula);
                if !printer.is_whole() || out.len() > MAX_SHOWN_BYTES {
                    return Err(saved::too_long_to_show());
                }
            }
            out.push('\n');
        }
        let theorems = plural(self.0.theorems.len(), "theorem");
        Ok(out + &format!("{theorems} proved in HA, in {}.\n", plural(self.0.steps.len(), "step")))
    }

    /// Requires that each theorem is stated so in the file. Gives the file's other theorems.
    pub fn compare(&self, source: Statements) -> Result<Vec<String>, Diagnostic> {
        let Statements { mut exprs, theorems } = source;
        let sequents = self.import(&mut exprs)?;
        let mut by_name = HashMap::new();
        for (at, stated) in theorems.iter().enumerate() {
            by_name.insert(stated.name.text.to_owned(), at);
            // Version 1 cut a long name short.
            by_name.entry(shown(stated.name.text)).or_insert(at);
        }
        let mut is_proved = vec![false; theorems.len()];
        for (theorem, Sequent { context, goal }) in self.0.theorems.iter().zip(sequents) {
            let name = legible(&theorem.name);
            let Some(&at) = by_name.get(&theorem.name) else {
                return Err(saved::mismatch(format!("the source has no theorem `{name}`")));
            };
            let stated = &theorems[at].goal;
            if (stated.formulas(), stated.goal) != (context.clone(), goal) {
                let mut printer = Printer::of(&exprs);
                let [own, other] = [(stated.formulas(), stated.goal), (context, goal)]
                    .map(|(context, goal)| printer.sequent(&context, goal));
                return Err(saved::mismatch(format!("`{name}` is another statement there"))
                    .at(theorems[at].name.span, "this theorem")
                    .with_note(format!("the source states  {own}"))
                    .with_note(format!("the proof is of    {other}")));
            }
            is_proved[at] = true;
        }
        let others = theorems.iter().zip(is_proved).filter(|(_, is_proved)| !is_proved);
        Ok(others.map(|(stated, _)| stated.name.text.to_owned()).collect())
    }

    /// Copies the theorems into `exprs`, where equal formulas are one row.
    fn import(&self, exprs: &mut Expressions) -> Result<Vec<Sequent>, Diagnostic> {
        let proof = &self.0;
        let steps = proof.theorems.iter().map(|theorem| &proof.steps[theorem.step as usize]);
        let steps: Vec<&ha::HaStep> = steps.collect();
        if steps.iter().map(|step| step.context.len()).sum::<usize>() > MAX_SHOWN_BYTES / 4 {
            return Err(saved::too_long_to_show());
        }
        let mut needed = IndexSet::<u32>::new();
        for step in &steps {
            needed.extend(step.context.iter().chain([&step.goal]));
        }
        let mut next = 0;
        while let Some(&row) = needed.get_index(next) {
            needed.extend(proof.expressions[row as usize].parts());
            next += 1;
        }
        needed.sort_unstable();
        let binders: HashMap<u32, u32> = proof.binders.iter().copied().collect();
        let mut ids = HashMap::<u32, Id>::new();
        for row in needed {
            let id = match proof.expressions[row as usize].map_parts(|part| ids[&part]) {
                Expr::Free(variable) => exprs.variable(&proof.variables[variable as usize]),
                Expr::Function(symbol, arguments) | Expr::Predicate(symbol, arguments) => {
                    let symbol = exprs.symbol(&proof.symbols[symbol as usize]);
                    exprs.application(symbol, arguments)
                }
                expr => exprs.make(expr),
            };
            if let Some(name) = binders.get(&row).and_then(|&at| proof.variables.get(at as usize)) {
                let variable = exprs.variable(name);
                exprs.binders.entry(id).or_insert(variable);
            }
            ids.insert(row, id);
        }
        let sequent = |step: &&ha::HaStep| Sequent {
            context: step.context.iter().map(|row| ids[row]).collect(),
            goal: ids[&step.goal],
        };
        Ok(steps.iter().map(sequent).collect())
    }
}
