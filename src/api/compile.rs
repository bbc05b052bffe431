//! The `compile` command.

use unravel_lang::program::FunId;
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source};
use unravel_lang::{Loaded, load};

use super::format::Format;
use super::options::Options;
use super::pick::pick_roots;
use crate::analysis::Analysis;
use crate::elaborate::{Audience, Elaborated, elaborate};
use crate::ind;
use crate::report::{elaboration_failure, why_not_proved};

/// A compiled program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The whole file.
    pub text: String,
    /// Such as a clause that is never reached.
    pub warnings: Vec<Diagnostic>,
}

/// Elaborates a program into the core language. There is no text unless the kernel accepted it.
///
/// ```
/// use unravel::{Options, Source};
///
/// let program = "
/// double : Nat -> Nat
/// double 0       = 0
/// double (Suc n) = 2 + double n
/// ";
/// let core = unravel::compile(&Source::new("double.rec", program), &Options::default()).unwrap();
/// assert!(core.text.contains("ind n with smaller_n"));
/// assert!(unravel::verify(&Source::new("double.ind", core.text)).is_ok());
/// ```
pub fn compile(source: &Source, options: &Options) -> Result<Compiled, Vec<Diagnostic>> {
    with_stack(|| {
        let Loaded { program, warnings } = load_program(source, "compile")?;
        let analysis = Analysis::new(program, options.budget);
        let roots = pick_roots(&analysis, &options.functions)?;
        let elaborated = elaborate_proved(&analysis, source, &roots, options, Audience::Person)?;
        analysis.discard();
        Ok(Compiled { text: ind::print(elaborated.checked.program()).text, warnings })
    })
}

pub(super) fn load_program(source: &Source, command: &str) -> Result<Loaded, Vec<Diagnostic>> {
    match Format::of(source) {
        Format::Program => load(source),
        other => Err(vec![other.unsuited(command)]),
    }
}

/// Elaborates `roots`, or says why they, or something that they call, are not proved.
pub fn elaborate_proved(
    analysis: &Analysis,
    source: &Source,
    roots: &[FunId],
    options: &Options,
    audience: Audience,
) -> Result<Elaborated, Vec<Diagnostic>> {
    let refusals = why_not_proved(analysis, source, roots, options.budget);
    if !refusals.is_empty() {
        return Err(refusals);
    }
    let failed = |failure| vec![elaboration_failure(&analysis.program, &failure, options.budget)];
    elaborate(analysis, roots, options.method, options.budget, audience).map_err(failed)
}
