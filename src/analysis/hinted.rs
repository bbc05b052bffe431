//! The record of what was proved by lemmas: the user's own, preconditions, and general measures.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, Function};

use super::calls::Applied;
use super::lemmas::Lemma;

#[derive(Default)]
pub struct Hinted {
    /// The function that stands for the core's `===`.
    pub same: Option<FunId>,
    /// All that the prover showed: the user's lemmas, what calls need, and its own conjectures.
    pub lemmas: Vec<Lemma>,
    /// The user's, in the order of the file.
    pub stated: Vec<Stated>,
    /// The precondition of each function that has one.
    pub required: HashMap<FunId, Applied>,
    /// What holds of each result of a function, by a lemma that was proved together with it.
    pub kept: HashMap<FunId, Vec<Applied>>,
    /// The functions and copies whose calls use lemmas, with those steps written in.
    pub annotated: HashMap<FunId, Function>,
    /// The lemmas that show a recursive call to go down, by its function and its site; and, with no
    /// site, those that show each result to keep the function's promises.
    pub uses: HashMap<(FunId, Option<u32>), Vec<Use>>,
    /// For a function whose measure was guessed, its parts in words.
    pub guessed: HashMap<FunId, Vec<String>>,
    /// The first function of each component that proofs unfold by way of its copies.
    pub unfolded_as_copies: HashSet<FunId>,
    /// The lemmas that say what those copies are, with their statements. They are for the kernel alone.
    pub about_copies: HashSet<FunId>,
    /// The proved components, in an order in which they can be defined.
    pub order: Vec<usize>,
}

/// A lemma about a function's parameters, and about the results of the calls at these sites.
pub struct Use {
    pub lemma: usize,
    pub results: Vec<u32>,
}

pub struct Stated {
    pub function: FunId,
    pub status: Status,
}

pub enum Status {
    /// It is the conjunction of these lemmas.
    Holds(Vec<usize>),
    /// It gives `False` for these values of its variables.
    False(Vec<String>),
    /// With a lemma that might help, as a declaration.
    Unproved(Option<String>),
    /// It mentions a function that is not proved.
    Blocked,
}

impl Stated {
    pub fn holds(&self) -> bool {
        matches!(self.status, Status::Holds(_))
    }
}

impl Hinted {
    /// The user's lemma that this function is the statement of.
    pub fn stated(&self, function: FunId) -> Option<&Stated> {
        let index = self.stated.binary_search_by_key(&function, |it| it.function).ok()?;
        Some(&self.stated[index])
    }

    /// The lemma that this function is the proof of.
    pub fn lemma_of(&self, function: FunId) -> Option<&Lemma> {
        let index = self.lemmas.binary_search_by_key(&function, |lemma| lemma.function).ok()?;
        Some(&self.lemmas[index])
    }

    /// The functions that prove one of the user's lemmas.
    pub fn proofs(&self, stated: &Stated) -> Vec<FunId> {
        match &stated.status {
            Status::Holds(parts) => parts.iter().map(|&it| self.lemmas[it].function).collect(),
            Status::False(_) | Status::Unproved(_) | Status::Blocked => Vec::new(),
        }
    }
}
