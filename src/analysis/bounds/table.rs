//! The bounds of each group of copies, inferred when they are first asked for.
//!
//! Invariant: a group's bounds depend only on its bodies and on those that it leads to. So they are the same
//! whichever thread asks first.

use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, Program};
use unravel_lang::stack::with_stack;

use super::infer::infer;
use crate::analysis::calls::{Assumptions, Bound, BoundId, BoundKind};
use crate::analysis::measures::rank_norms;

#[derive(Default)]
struct Entry {
    functions: Vec<FunId>,
    preconditions: OnceLock<Vec<Bound>>,
    by_sizes: OnceLock<Vec<Bound>>,
    by_norms: OnceLock<Vec<Bound>>,
}

impl Entry {
    fn bounds(&self, kind: BoundKind) -> &OnceLock<Vec<Bound>> {
        match kind {
            BoundKind::Precondition => &self.preconditions,
            BoundKind::Sizes => &self.by_sizes,
            BoundKind::Norms => &self.by_norms,
        }
    }
}

/// The norms whose calls count as such, and those that guesses may use.
#[derive(Default)]
pub struct Norms {
    pub all: HashSet<FunId>,
    pub ranked: Vec<FunId>,
}

pub struct BoundTable {
    /// That of its group, for each copy.
    entries: HashMap<FunId, Arc<Entry>>,
    /// For a function of the source, the copy whose bounds it has.
    copies: HashMap<FunId, FunId>,
    norms: Norms,
    no_norms: Norms,
}

impl BoundTable {
    pub fn new(program: &Program, norms: &HashSet<FunId>) -> BoundTable {
        let norms = Norms { all: norms.clone(), ranked: rank_norms(program, norms) };
        BoundTable {
            entries: HashMap::new(),
            copies: HashMap::new(),
            norms,
            no_norms: Norms::default(),
        }
    }

    /// The copies are a strongly connected component, sorted.
    pub fn add_group(&mut self, copies: &[FunId]) {
        let entry = Arc::new(Entry { functions: copies.to_vec(), ..Entry::default() });
        self.entries.extend(copies.iter().map(|&id| (id, entry.clone())));
    }

    pub fn remove(&mut self, copy: FunId) {
        self.entries.remove(&copy);
    }

    pub fn set_copy(&mut self, function: FunId, copy: FunId) {
        self.copies.insert(function, copy);
    }

    pub fn norms(&self, kind: BoundKind) -> &Norms {
        if kind == BoundKind::Norms { &self.norms } else { &self.no_norms }
    }

    /// Those of the whole group that the copy is in.
    pub fn preconditions(&self, copy: FunId) -> &[Bound] {
        self.entries[&copy].preconditions.get().map_or(&[], Vec::as_slice)
    }

    /// This must come before any result of the copy's group is asked about.
    pub fn set_preconditions(&self, copy: FunId, all: &[Bound]) {
        let entry = &self.entries[&copy];
        let own = all.iter().filter(|it| entry.functions.contains(&it.id.function));
        entry.preconditions.get_or_init(|| own.cloned().collect());
    }

    /// The bounds on the results of a copy, or of a function that has one.
    pub fn results(&self, program: &Program, id: FunId, kind: BoundKind) -> Vec<&Bound> {
        let norms = self.norms(kind);
        // A norm comes before all else in the core file, so its own bounds can name none.
        if norms.all.contains(&id) {
            return Vec::new();
        }
        let id = self.copies.get(&id).copied().unwrap_or(id);
        let Some(entry) = self.entries.get(&id) else { return Vec::new() };
        let all = entry.bounds(kind).get_or_init(|| {
            let results = |callee| self.results(program, callee, kind);
            let outside = Assumptions {
                results: &results,
                preconditions: self.preconditions(id),
                norms: &norms.all,
            };
            with_stack(|| infer(program, &entry.functions, kind, &norms.ranked, outside))
        });
        all.iter().filter(|it| it.id.function == id).collect()
    }

    /// A bound that some proof has used.
    pub fn get(&self, id: BoundId) -> &Bound {
        let mut all = self.entries[&id.function].bounds(id.kind).get().into_iter().flatten();
        all.find(|it| it.id == id).expect("a proof uses only bounds that were kept")
    }
}
