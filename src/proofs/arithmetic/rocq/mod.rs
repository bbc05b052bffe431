//! Exports the theorems of a `.cha` file to Rocq, whose kernel then checks them a second time.
//!
//! A theorem is stated over `nat`, and proved by the inductions of its unfolded tree: `heads` states
//! and starts those, and `tactics` follows the steps. Symbols are the variables of a section. Rocq
//! is told nothing of cycles, traces or HA proofs, and is given no axiom.

mod context;
mod heads;
mod names;
mod tactics;

use unravel_lang::text::Diagnostic;

use super::inductions::Inductions;
use super::steps::MAX_WORK;
use super::theory::Theory;
use context::Writer;
use heads::Heads;

/// More than `prove` starts with: no option raises it, and most of a large tree is never written.
const MAX_NODES: usize = 100_000;

impl Theory<'_> {
    /// One file with every theorem. There is none unless the HA checker accepted them all.
    pub fn to_rocq(&self) -> Result<String, Vec<Diagnostic>> {
        let refusals = self.theorems.iter().filter_map(|theorem| theorem.verdict.diagnostic());
        let refusals: Vec<Diagnostic> = refusals.cloned().collect();
        if !refusals.is_empty() {
            return Err(refusals);
        }
        let all: Vec<usize> = (0..self.theorems.len()).collect();
        let mut trees = Vec::new();
        self.translate(&all, MAX_NODES, |_, _, tree, _| trees.push(tree))
            .map_err(|fault| vec![fault.with_hint("prove a part of it as a theorem of its own")])?;
        let mut exprs = self.deduction.exprs.clone();
        exprs.allow(MAX_WORK);
        let mut inductions = Vec::new();
        for (meaning, tree) in self.meanings.iter().zip(&trees) {
            inductions.push(Inductions::new(&mut exprs, meaning, tree));
        }
        let names: Vec<&str> = self.meanings.iter().map(|meaning| meaning.name.text).collect();
        let mut writer = Writer::new(exprs, &names);
        let mut body = String::new();
        for (at, inductions) in inductions.iter().enumerate() {
            body += &self.theorem(Heads::new(&mut writer, inductions, at));
            writer.require_whole(self.meanings[at].name.span).map_err(|fault| vec![fault])?;
        }
        let header = "(* Written by unravel, format version 1. *)\n";
        Ok(format!(
            "{header}{}\n{}\n",
            include_str!("library.v"),
            in_section(&writer, body).trim_end()
        ))
    }

    fn theorem(&self, mut heads: Heads) -> String {
        let mut lemmas = String::new();
        // A head's proof uses those of the heads above it.
        for head in (0..heads.inductions.sequents.tree.nodes.len()).rev() {
            if heads.inductions.head(head).is_some()
                && let Some(statement) = heads.state(head)
            {
                let proof = tactics::proof(&mut heads, &self.deduction, head);
                lemmas += &format!("{statement}\nProof.\n{proof}Qed.\n\n");
            }
        }
        heads.definitions() + &lemmas
    }
}

/// After the section, each theorem holds for all values of the symbols that it uses.
fn in_section(writer: &Writer, body: String) -> String {
    if writer.exprs.symbols.is_empty() {
        return body;
    }
    let nat = writer.names.library("nat");
    let mut out = "Section Symbols.\n\n".to_owned();
    for (at, symbol) in writer.exprs.symbols.iter().enumerate() {
        let name = &writer.names.table[writer.exprs.symbol_index(at)];
        let arguments = format!("{nat} -> ").repeat(symbol.arity as usize);
        let result = if symbol.is_predicate { "Prop" } else { &nat };
        out += &format!("Variable {name} : {arguments}{result}.\n");
    }
    out + "\n" + &body + "End Symbols."
}
