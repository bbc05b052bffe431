//! Why a hint does not do its job: a measure that is not shown to go down, or a precondition that is
//! not shown to be met.

use unravel_lang::program::FunId;
use unravel_lang::text::{Diagnostic, Span, listed};

use super::lemmas::suggestion;
use super::refusals::{Explainer, with_repeats};
use crate::analysis::Breach;
use crate::analysis::witness::Witness;
use crate::codes;

impl Explainer<'_> {
    pub fn breach(&self, breach: &Breach, witness: Option<&Witness>) -> Diagnostic {
        let message = self.describe(breach);
        match (witness, &self.refusal.wanted) {
            (Some(witness), _) => {
                let note = format!("no measure can work: `{}` never returns", witness.expression);
                with_repeats(message.with_note(note), witness)
            }
            (None, Some(wanted)) => message.with_hint(suggestion(wanted)),
            (None, None) => message,
        }
    }

    fn describe(&self, breach: &Breach) -> Diagnostic {
        let function = breach.function();
        let name = self.program.mention(function);
        let measure = &self.program[function].measure;
        let unshown = || {
            Diagnostic::new(
                codes::MEASURE_FAILS,
                format!("the measure of {name} is not shown to go down"),
            )
        };
        match breach {
            &Breach::NotLinear { span, .. } => unshown()
                .at(span, "arithmetic on sizes cannot follow this")
                .with_hint("lemmas can, once all that it calls is proved and each function of the recursion has a measure"),
            &Breach::Unusable { span, .. } => Diagnostic::new(codes::HINT_UNUSABLE, format!("a hint for {name} cannot be relied on"))
                .at(span, format!("this calls a function that has a precondition, or is not proved without {name}")),
            &Breach::Level { call, .. } => unshown()
                .at(call, "the measure may stay the same when this call repeats")
                .at(measure[0].span, "stated here"),
            &Breach::Unshown { call, part, .. } => unshown()
                .at(call, format!("no proof was found of what this call does to {}", self.quote(&measure[part])))
                .at(measure[part].span, "stated here")
                .with_hint("state the fact that makes it smaller as a `lemma`"),
            Breach::Refuted { call, values, change: [old, new], .. } => {
                let show = |parts: &[u64]| parts.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
                Diagnostic::new(codes::MEASURE_FAILS, format!("the measure of {name} does not go down"))
                    .at(*call, format!("{}this call takes it from `{}` to `{}`", given(values), show(old), show(new)))
                    .at(measure[0].span, "stated here")
            }
            Breach::Unmet { call, callee, values, .. } => self.unmet(*call, *callee, values.as_deref()),
            &Breach::Unkept { result, lemma, .. } => Diagnostic::new(codes::LEMMA_NOT_PROVED, format!("could not prove a lemma together with {name}"))
                .at(result, "it is not shown of this result")
                .at(lemma, "stated here"),
            Breach::TooLarge { .. } => Diagnostic::new(codes::NOT_PROVED, format!("{name} has too many paths for its hints to be checked"))
                .at(self.program[function].span, "each path needs a lemma of its own")
                .with_hint("move some of its matches into helper functions"),
        }
    }

    /// The call may be in an expression that is run, so nothing here points into the file.
    fn unmet(&self, call: Span, callee: FunId, values: Option<&[String]>) -> Diagnostic {
        let name = self.program.mention(callee);
        let condition =
            self.program[callee].requires.as_ref().map_or(String::new(), |it| self.quote(it));
        let message = match values {
            Some(values) => Diagnostic::new(
                codes::PRECONDITION_FAILS,
                format!("a call breaks the precondition of {name}"),
            )
            .at(call, format!("{}it fails here", given(values))),
            None => Diagnostic::new(
                codes::PRECONDITION_FAILS,
                format!("a call is not shown to meet the precondition of {name}"),
            )
            .at(call, "no proof was found that it holds here"),
        };
        message
            .with_note(format!("{name} requires {condition}"))
            .with_hint("test the condition before the call, or give the caller a `requires` too")
    }
}

/// "For `n = 0`, ", or nothing if there are no parameters.
fn given(values: &[String]) -> String {
    if values.is_empty() {
        String::new()
    } else {
        format!("for {}, ", listed(values.iter().cloned()))
    }
}
