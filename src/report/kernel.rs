//! The messages for a core program that the kernel refuses, or that could not be made.

use unravel_lang::program::Program;
use unravel_lang::text::{Diagnostic, Span};

use crate::elaborate::Failure;
use crate::kernel::{BUDGET, Refusal, Rule};

pub fn kernel_refusal(refusal: &Refusal) -> Diagnostic {
    let (code, title, label) = match refusal.rule {
        Rule::Malformed => (
            "K100",
            "this is not well formed",
            "a count of arguments, fields or variables is wrong",
        ),
        Rule::FunctionInField => (
            "K101",
            "a constructor's field has a function type",
            "this would let a program loop with no recursive call",
        ),
        Rule::Types => ("K102", "the types do not fit", "here"),
        Rule::Coverage => {
            ("K103", "a match does not cover every value", "some value matches no alternative")
        }
        Rule::Order => (
            "K104",
            "a definition sees only earlier ones",
            "neither an earlier definition nor a hypothesis in scope",
        ),
        Rule::Erasure => {
            ("K105", "bounds and values are mixed up", "a bound is erased, and is passed with `@`")
        }
        Rule::Escape => (
            "K106",
            "something with preconditions escapes them",
            "this must have all its arguments, and a continuation must be a lambda",
        ),
        Rule::Decrease => (
            "K107",
            "a hypothesis is used without a decrease",
            "the first argument is not shown to be smaller",
        ),
        Rule::Precondition => {
            ("K108", "a precondition does not follow", "not shown by the facts in scope")
        }
        Rule::Promise => ("K109", "a promised bound does not follow", "not shown for this result"),
        Rule::OutOfBudget => {
            let limit = Diagnostic::new(
                "L101",
                format!("the kernel's limit of {BUDGET} steps for one definition was reached"),
            );
            return limit.at(span(refusal), "the types, sizes or patterns here are too large");
        }
    };
    Diagnostic::new(code, title).at(span(refusal), label)
}

fn span(refusal: &Refusal) -> Span {
    Span { start: refusal.place.0, end: refusal.place.1 }
}

pub fn elaboration_failure(program: &Program, failure: &Failure, budget: u64) -> Diagnostic {
    match failure {
        Failure::NoPlan(function) => {
            let title = format!(
                "the budget of {budget} ran out while planning the inductions for `{}`",
                program[*function].name
            );
            let limit = Diagnostic::new("L103", title)
                .with_note("it terminates, but its annotations have too many states");
            let limit = limit.with_hint("state a measure, or raise the budget with `--budget`");
            if program.in_prelude(*function) {
                limit
            } else {
                limit.at(program[*function].span, "in this component")
            }
        }
        Failure::Kernel(refusal) if refusal.rule == Rule::OutOfBudget => kernel_refusal(refusal),
        Failure::Kernel(refusal) => kernel_refusal(refusal)
            .with_note("the kernel refused what unravel made of this, which is a fault in unravel"),
    }
}
