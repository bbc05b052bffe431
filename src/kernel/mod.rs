//! The kernel: decides whether a core program is well typed and terminates.
//!
//! Everything that unravel says of a compiled program rests on this folder and on the syntax
//! tree. It imports no other part of the crate, which a test enforces.
//!
//! `docs/kernel.md` has the rules, and the argument that they are sound. Each rule has a name there,
//! such as (T-Lambda), which is repeated here where the rule is checked.
//!
//! The check has two halves. The first follows a definition, checks its types, and states an
//! [`Obligation`] wherever a fact must hold. The second discharges an obligation, and knows only
//! arithmetic. Where a definition speaks of terms, `congruence` stands between the two.

mod calls;
mod checker;
mod code;
mod congruence;
mod contracts;
mod coverage;
mod declarations;
mod facts;
mod knowledge;
mod linear;
mod norms;
mod obligation;
mod rules;
mod scope;
mod sizes;
mod terms;
mod types;
mod unfold;
mod values;

pub use declarations::Declarations;
pub use knowledge::Knowledge;
pub use linear::{Atom, Linear};
pub use obligation::Obligation;
pub use rules::{MAX_STEPS, MAX_TYPE_DEPTH, Refusal, Rule};

use std::sync::OnceLock;

use crate::ind::tree::*;
use checker::{Checker, Judge};

/// A program that the kernel accepted. Only this file can make one.
#[derive(Debug)]
pub struct Checked(Program);

impl Checked {
    pub fn program(&self) -> &Program {
        &self.0
    }
}

/// Accepts the program, or gives the first rule that it breaks.
pub fn check(program: Program) -> Result<Checked, Refusal> {
    check_ahead(program, |_| {})
}

/// As [`check`], but `ahead` may first have any of the definitions checked, as on several threads.
/// It need not be trusted: whatever it leaves out is checked afterwards.
pub fn check_ahead(
    program: Program,
    ahead: impl FnOnce(&(dyn Fn(DefId) + Sync)),
) -> Result<Checked, Refusal> {
    let declarations = Declarations::check(&program)?;
    let verdicts = vec![OnceLock::new(); program.definitions.len()];
    let verdict =
        |id: DefId| *verdicts[id.index()].get_or_init(|| declarations.check_definition(id));
    ahead(&|id| _ = verdict(id));
    for id in (0..program.definitions.len()).map(DefId::new) {
        verdict(id)?;
    }
    Ok(Checked(program))
}

impl<'p> Declarations<'p> {
    pub fn check_definition(&self, id: DefId) -> Result<(), Refusal> {
        let definition = &self.program[id];
        self.each_obligation(id, definition, &mut |obligation, budget| obligation.discharge(budget))
    }

    /// Checks the types of a definition in the place of `id`, and gives each obligation to `judge`.
    pub fn each_obligation(
        &self,
        id: DefId,
        definition: &'p Definition,
        judge: &mut Judge<'_, 'p>,
    ) -> Result<(), Refusal> {
        let mut checker = Checker::new(self, id, definition, judge);
        let outcome = checker.definition();
        outcome.map_err(|rule| Refusal { rule, place: checker.place, definition: Some(id) })
    }
}
