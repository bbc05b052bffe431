//! The language as its users meet it: what loads, what is refused, and what a program computes.

mod coverage;
mod evaluation;
mod files;
mod fuzz;
mod limits;
mod naive;

mod stated;

use unravel_lang::eval::{Limits, evaluate};
use unravel_lang::program::Program;
use unravel_lang::text::{Diagnostic, Source};
use unravel_lang::{add_expression, load};

/// Enough for any example, and soon used up by a loop.
const MODEST: Limits = Limits { steps: Some(2_000_000), memory_bytes: 64 << 20 };

fn rendered(source: &Source, diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|each| each.render(source, false)).collect::<Vec<_>>().join("\n")
}

fn program(text: &str) -> Program {
    let source = Source::new("test.rec", text);
    load(&source).unwrap_or_else(|errors| panic!("{}", rendered(&source, &errors))).program
}

fn run(program: &mut Program, expression: &str, limits: Limits) -> Result<String, Diagnostic> {
    let source = Source::new("expression", expression);
    let entry = add_expression(program, &source)
        .unwrap_or_else(|errors| panic!("{}", rendered(&source, &errors)));
    evaluate(program, entry, limits)
}

fn value(text: &str, expression: &str) -> String {
    run(&mut program(text), expression, Limits::default()).unwrap()
}
