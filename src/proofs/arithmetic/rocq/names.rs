//! Rocq names for a file's theorems, symbols, variables and hypotheses, and for what the export adds.
//!
//! Rocq has one space for all of them. Theorems choose first, then symbols, then variables; a name
//! that is taken, or that Rocq would refuse, gets `_` until it is free.

use hashbrown::{HashMap, HashSet};

use crate::proofs::arithmetic::logic::{Expressions, Signs};
use crate::proofs::ha::Expr;
use crate::rocq::words::{is_keyword, is_tactic_word, spell};

/// The library's names that the export uses without their modules, unless the file takes them.
const LIBRARY: [(&str, &str); 5] = [
    ("nat", "Datatypes"),
    ("S", "Datatypes"),
    ("True", "Logic"),
    ("False", "Logic"),
    ("le_n", "Peano"),
];

pub struct Names {
    pub theorems: Vec<String>,
    /// For each name of the table of expressions, in the order of its printed names.
    pub table: Vec<String>,
    taken: HashSet<String>,
    /// What was given for each kind of local name and each name that was wanted.
    given: HashMap<(Kind, String), String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A hypothesis of the user's.
    Hypothesis,
    /// A hypothesis or a variable that the export adds.
    Added,
}

impl Names {
    pub fn new(exprs: &Expressions, theorems: &[&str]) -> Names {
        let mut names = Names {
            theorems: Vec::new(),
            table: vec![String::new(); exprs.legible_names().len()],
            taken: HashSet::new(),
            given: HashMap::new(),
        };
        let symbols = exprs.symbols.iter().map(|symbol| symbol.name.as_str());
        let wanted: Vec<&str> = theorems.iter().copied().chain(symbols).collect();
        // Names that can stay go first, so that a changed name never displaces one of them.
        let stays = |&name: &&str| {
            spell(name) == name && !is_keyword(name) && names.taken.insert(name.into())
        };
        let stays: Vec<bool> = wanted.iter().map(stays).collect();
        for (at, (name, stays)) in wanted.into_iter().zip(stays).enumerate() {
            let name = if stays { name.to_owned() } else { names.fresh(name) };
            match at.checked_sub(theorems.len()) {
                None => names.theorems.push(name),
                Some(symbol) => names.table[exprs.symbol_index(symbol)] = name,
            }
        }
        for (id, _) in (0..).zip(&exprs.rows).filter(|(_, row)| matches!(row, Expr::Free(_))) {
            let at = exprs.name_index(id).expect("a variable has a name");
            names.table[at] = names.fresh(exprs.name(id));
        }
        names
    }

    /// Takes a name that nothing else has.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = spell(wanted);
        let is_library = |name: &str| LIBRARY.iter().any(|(own, _)| *own == name);
        while is_library(&name)
            || is_keyword(&name)
            || is_tactic_word(&name)
            || !self.taken.insert(name.clone())
        {
            name.push('_');
        }
        name
    }

    /// The same name each time that it is wanted, in every proof.
    pub fn local(&mut self, kind: Kind, wanted: &str) -> String {
        let key = (kind, wanted.to_owned());
        if !self.given.contains_key(&key) {
            let name = self.fresh(wanted);
            self.given.insert(key.clone(), name);
        }
        self.given[&key].clone()
    }

    pub fn library(&self, name: &str) -> String {
        let (_, module) = LIBRARY.iter().find(|(own, _)| *own == name).expect("it is in the list");
        if self.taken.contains(name) { format!("{module}.{name}") } else { name.to_owned() }
    }

    pub fn signs(&self) -> Signs {
        Signs {
            suc: self.library("S"),
            truth: self.library("True"),
            falsity: self.library("False"),
            times: " * ",
            unequal: " <> ",
            at_most: " <= ",
            not: "~ ",
            and: " /\\ ",
            or: " \\/ ",
            implies: " -> ",
            forall: "forall ",
            exists: "exists ",
            dot: format!(" : {}, ", self.library("nat")),
            juxtaposes: true,
            // Rocq keeps a greater one in decimal, where `lia` cannot read it.
            largest_numeral: 5_000,
        }
    }
}
