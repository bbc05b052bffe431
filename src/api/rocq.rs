//! The `compile --to rocq` command.

use unravel_lang::Loaded;
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source};

use super::compile::{Compiled, elaborate_proved, load_program};
use super::format::Format;
use super::options::Options;
use super::pick::pick_roots;
use crate::analysis::Analysis;
use crate::elaborate::Audience;
use crate::proofs::arithmetic;
use crate::rocq::export;

/// Exports a program as one Rocq file, with an equation for each clause. There is no text unless
/// the kernel accepted the program. A `.cha` file gives its theorems, with their proofs by induction.
///
/// ```
/// use unravel::{Options, Source};
///
/// let program = "
/// add : Nat -> Nat -> Nat
/// add 0       y = y
/// add (Suc x) y = Suc (add y x)
/// ";
/// let source = Source::new("add.rec", program);
/// let export = unravel::compile_to_rocq(&source, &Options::default()).unwrap();
/// assert!(export.text.contains("add (S x) y = S (add y x)."));
/// ```
pub fn compile_to_rocq(source: &Source, options: &Options) -> Result<Compiled, Vec<Diagnostic>> {
    with_stack(|| {
        if Format::of(source) == Format::Arithmetic {
            let text = arithmetic::read(source, options.budget)?.to_rocq()?;
            return Ok(Compiled { text, warnings: Vec::new() });
        }
        let Loaded { program, mut warnings } = load_program(source, "compile")?;
        let analysis = Analysis::new(program, options.budget);
        let roots = pick_roots(&analysis, &options.functions)?;
        elaborate_proved(&analysis, source, &roots, options, Audience::Kernel)?;
        let text = export(&analysis, &roots, options.method, options.budget, &mut warnings)
            .map_err(|failure| vec![failure.diagnostic(&analysis.program)])?;
        Ok(Compiled { text, warnings })
    })
}
