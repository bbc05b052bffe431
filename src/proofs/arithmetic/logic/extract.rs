//! Cuts a table of steps down to those that some theorems need.

use super::deduction::{Deduction, Proved};
use super::expressions::Id;
use crate::proofs::ha::{self, Expr, HaStep, Inference};

impl Deduction {
    /// How many steps the proof of a sequent has, each shared one counted once.
    pub fn size(&mut self, proved: Proved) -> usize {
        self.exprs.spend(proved.0 as usize / 64);
        let cites = |at: usize| self.steps[at].from.iter().copied();
        Kept::new(proved.0 as usize + 1, [proved.0].into_iter(), cites).rows().count()
    }

    /// The steps and the expressions that these theorems need, as a proof to check or to save.
    pub fn extract(&self, theorems: &[(&str, Proved)]) -> ha::Proof {
        let roots = theorems.iter().map(|(_, proved)| proved.0);
        let steps = Kept::new(self.steps.len(), roots, |at| self.steps[at].from.iter().copied());
        let mentioned = steps.rows().flat_map(|at| {
            let step = &self.steps[at];
            let mut term = None;
            map_term(step.by, |id| *term.insert(id));
            step.context.iter().copied().chain([step.goal]).chain(term)
        });
        let rows = &self.exprs.rows;
        let exprs = Kept::new(rows.len(), mentioned, |at| rows[at].parts());
        let step = |step: &HaStep| HaStep {
            context: step.context.iter().map(|&id| exprs.renumber(id)).collect(),
            goal: exprs.renumber(step.goal),
            by: map_term(step.by, |id| exprs.renumber(id)),
            from: step.from.iter().map(|&at| steps.renumber(at)).collect(),
        };
        let theorem = |&(name, proved): &(&str, Proved)| ha::Theorem {
            name: name.to_owned(),
            step: steps.renumber(proved.0),
        };
        let stated = theorems.iter().flat_map(|&(_, proved)| {
            self.context(proved).iter().copied().chain([self.goal(proved)])
        });
        let binder = |id: Id| match self.exprs.get(*self.exprs.binders.get(&id)?) {
            Expr::Free(variable) => Some((exprs.renumber(id), variable)),
            _ => None,
        };
        ha::Proof {
            format: ha::FORMAT.to_owned(),
            version: ha::VERSION,
            theorems: theorems.iter().map(theorem).collect(),
            variables: self.exprs.variables.clone(),
            symbols: self.exprs.symbols.iter().cloned().collect(),
            binders: self.exprs.reachable(stated).into_iter().filter_map(binder).collect(),
            expressions: exprs
                .rows()
                .map(|at| rows[at].map_parts(|id| exprs.renumber(id)))
                .collect(),
            steps: steps.rows().map(|at| step(&self.steps[at])).collect(),
        }
    }
}

fn map_term(by: Inference, f: impl FnOnce(Id) -> Id) -> Inference {
    match by {
        Inference::ExistsLeft(term) => Inference::ExistsLeft(f(term)),
        Inference::ExistsRight(term) => Inference::ExistsRight(f(term)),
        Inference::ForallLeft(term) => Inference::ForallLeft(f(term)),
        Inference::ForallRight(term) => Inference::ForallRight(f(term)),
        _ => by,
    }
}

/// The new number of each row that some roots need, in a table whose rows cite earlier ones.
struct Kept(Vec<Option<u32>>);

impl Kept {
    fn new<I: Iterator<Item = u32>>(
        rows: usize,
        roots: impl Iterator<Item = u32>,
        cites: impl Fn(usize) -> I,
    ) -> Kept {
        let mut kept = vec![None; rows];
        for root in roots {
            kept[root as usize] = Some(0);
        }
        for at in (0..rows).rev() {
            if kept[at].is_some() {
                for cited in cites(at) {
                    kept[cited as usize] = Some(0);
                }
            }
        }
        for (row, number) in kept.iter_mut().flatten().zip(0..) {
            *row = number;
        }
        Kept(kept)
    }

    fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&at| self.0[at].is_some())
    }

    fn renumber(&self, row: u32) -> u32 {
        self.0[row as usize].expect("a kept row cites kept rows")
    }
}
