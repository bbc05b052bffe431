//! The messages for a core program that the kernel refuses, or that could not be made.

use unravel_lang::program::{FunId, Program};
use unravel_lang::text::{Diagnostic, Severity, Span};

use crate::codes;
use crate::elaborate::{Cause, ElaborationFailure, proof_limit};
use crate::ind::tree::Place;
use crate::kernel::{MAX_STEPS, MAX_TYPE_DEPTH, Refusal, Rule};

pub fn kernel_refusal(refusal: &Refusal) -> Diagnostic {
    let (code, title, label) = match refusal.rule {
        Rule::Malformed => (
            codes::KERNEL_MALFORMED,
            "this is not well formed",
            "a count of arguments, fields or variables is wrong",
        ),
        Rule::FunctionInField => (
            codes::KERNEL_FUNCTION_FIELD,
            "a constructor's field has a function type",
            "this would let a program loop with no recursive call",
        ),
        Rule::Types => (codes::KERNEL_TYPES, "the types do not fit", "here"),
        Rule::TypeEscape => (
            codes::KERNEL_TYPE_ESCAPE,
            "a continuation's type variable is used outside it",
            "the continuation may be called at any type, but this fixes one from outside",
        ),
        Rule::Coverage => (
            codes::KERNEL_COVERAGE,
            "a match does not cover every value",
            "some value matches no alternative",
        ),
        Rule::Order => (
            codes::KERNEL_ORDER,
            "a definition sees only earlier ones",
            "neither an earlier definition nor a hypothesis in scope",
        ),
        Rule::Erasure => (
            codes::KERNEL_ERASURE,
            "bounds and values are mixed up",
            "a bound is erased, and is passed with `@`",
        ),
        Rule::Erased => (
            codes::KERNEL_ERASED,
            "something that is erased is used in code that runs",
            "only a step, a fact or an erased definition may use this",
        ),
        Rule::Escape => (
            codes::KERNEL_ESCAPE,
            "something with preconditions escapes them",
            "this must have all its arguments, and a continuation must be a lambda",
        ),
        Rule::Decrease => (
            codes::KERNEL_DECREASE,
            "a hypothesis is used without a decrease",
            "the first argument is not shown to be smaller",
        ),
        Rule::Precondition => (
            codes::KERNEL_PRECONDITION,
            "a precondition does not follow",
            "not shown by the facts in scope",
        ),
        Rule::Promise => {
            (codes::KERNEL_PROMISE, "a promised bound does not follow", "not shown for this result")
        }
        Rule::TooManySteps => {
            let title =
                format!("the kernel's limit of {MAX_STEPS} steps for one definition was reached");
            return Diagnostic::new(codes::KERNEL_STEP_LIMIT, title)
                .at(span(refusal.place), "the types, sizes or patterns here are too large");
        }
        Rule::TypeTooDeep => {
            let title = format!(
                "the kernel's limit of {MAX_TYPE_DEPTH} on the depth of a type was reached"
            );
            return Diagnostic::new(codes::KERNEL_TYPE_TOO_DEEP, title)
                .at(span(refusal.place), "in the type of this");
        }
    };
    Diagnostic::new(code, title).at(span(refusal.place), label)
}

fn span((start, end): Place) -> Span {
    Span { start, end }
}

pub fn elaboration_failure(
    program: &Program,
    failure: &ElaborationFailure,
    budget: u64,
) -> Diagnostic {
    match &failure.cause {
        Cause::NoPlan(function) => no_plan(program, *function, budget),
        Cause::NoProof(place) => {
            let title = format!(
                "the limit of {} steps to write one proof was reached",
                proof_limit(budget)
            );
            Diagnostic::new(codes::TOO_MANY_CASES, title)
                .at(span(*place), "the arithmetic here has too many cases")
                .with_hint("raise the budget with `--budget`")
        }
        Cause::Kernel(refusal) => match kernel_refusal(refusal) {
            limit if limit.severity() == Severity::Limit => limit,
            fault => fault.with_note(
                "the kernel refused what unravel made of this, which is a fault in unravel",
            ),
        },
    }
}

fn no_plan(program: &Program, function: FunId, budget: u64) -> Diagnostic {
    let title = format!(
        "the budget of {budget} ran out while planning the inductions for `{}`",
        program[function].name
    );
    let limit = Diagnostic::new(codes::PLAN_TOO_LARGE, title)
        .with_note("it terminates, but its annotations have too many states")
        .with_hint("state a measure, or raise the budget with `--budget`");
    if program.in_prelude(function) {
        limit
    } else {
        limit.at(program[function].span, "in this component")
    }
}
