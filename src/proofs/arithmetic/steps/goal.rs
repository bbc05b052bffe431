//! Sequents of arithmetic, as goals and as judgments.

use unravel_lang::text::{Diagnostic, Span};

use crate::codes;
use crate::proofs::arithmetic::logic::{Expressions, Id, Printer};

/// The most hypotheses and free variables in a sequent, and the most premises of a step.
pub const WIDEST: usize = 200;

/// The work that checking the steps of one file may take: about two million inferences.
pub const MAX_WORK: usize = 100_000_000;

/// A sequent whose hypotheses have names.
#[derive(Clone)]
pub struct Goal {
    pub context: Vec<(String, Id)>,
    pub goal: Id,
}

/// A sequent as one formula.
#[derive(Clone)]
pub struct Claim {
    pub context: Vec<Id>,
    pub goal: Id,
    /// `Γ → δ`
    pub formula: Id,
    /// Those that are free, in the order of their names.
    pub variables: Vec<Id>,
}

impl Goal {
    pub fn formulas(&self) -> Vec<Id> {
        self.context.iter().map(|&(_, formula)| formula).collect()
    }

    /// The name of a hypothesis that is this formula.
    pub fn name_of(&self, formula: Id) -> Option<&str> {
        self.context.iter().find(|(_, given)| *given == formula).map(|(name, _)| name.as_str())
    }

    pub fn claim(&self, exprs: &mut Expressions) -> Claim {
        let context = self.formulas();
        let formula = exprs.implies(&context, self.goal);
        Claim { context, goal: self.goal, formula, variables: exprs.free_variables(formula) }
    }

    pub fn substituted(&self, exprs: &mut Expressions, pairs: &[(Id, Id)]) -> Goal {
        let mut new = self.clone();
        for formula in new.context.iter_mut().map(|(_, formula)| formula).chain([&mut new.goal]) {
            *formula = exprs.substitute(*formula, pairs);
        }
        new
    }

    pub fn show(&self, exprs: &Expressions) -> String {
        let mut printer = Printer::of(exprs);
        let named = self
            .context
            .iter()
            .map(|(name, formula)| format!("{name}: {}", printer.show(*formula)));
        let context = named.collect::<Vec<_>>().join(", ");
        format!("{context} ⊢ {}", printer.show(self.goal)).trim_start().to_owned()
    }
}

pub fn out_of_work(span: Span) -> Diagnostic {
    let title = format!("the limit of {MAX_WORK} units of work on a file's steps was reached");
    let limit = Diagnostic::new(codes::STEPS_TOO_COSTLY, title).at(span, "at this point");
    limit.with_hint("compute with smaller numbers, or split the file")
}

pub fn too_wide(span: Span) -> Diagnostic {
    let title = format!("the limit of {WIDEST} hypotheses, variables or premises was reached");
    Diagnostic::new(codes::SEQUENT_TOO_LARGE, title)
        .at(span, "at this step")
        .with_hint("prove a part of it as a theorem")
}
