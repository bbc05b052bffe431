//! Makes each verdict a proof: what took more than subterm graphs must pass the kernel first.

use unravel_lang::program::{FunId, Program};
use unravel_lang::stack::discard;

use super::options::Options;
use crate::analysis::Analysis;
use crate::elaborate::{Audience, elaborate};
use crate::report::elaboration_failure;

/// Analyses a program, and withdraws each proof by linear facts or lemmas that the kernel does not accept.
pub fn confirmed_analysis(program: Program, options: &Options) -> Analysis {
    let mut analysis = Analysis::new(program, options.budget);
    loop {
        let claimed = analysis.components.iter().filter(|it| analysis.awaits_kernel(it));
        let roots: Vec<FunId> = claimed.map(|component| component.functions[0]).collect();
        if roots.is_empty() {
            return analysis;
        }
        match elaborate(&analysis, &roots, options.method, options.budget, Audience::Kernel) {
            Ok(elaborated) => {
                let is_large = elaborated.owners.len() > 1024;
                discard(elaborated, is_large);
                return analysis;
            }
            Err(failure) => {
                let why = elaboration_failure(&analysis.program, &failure, options.budget);
                analysis.withdraw(failure.function, &why);
            }
        }
    }
}
