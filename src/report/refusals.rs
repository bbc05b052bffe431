//! Why a function is not proved: the calls of a bad cycle, and what each does to its arguments.

use indexmap::IndexSet;
use unravel_lang::program::{Call, ConId, Expr, ExprKind, FunctionKind, Operator, Prim, Program};
use unravel_lang::text::{Diagnostic, MOST_LISTED, Source, abridged, listed};

use super::lemmas::suggestion;
use super::quote::quote;
use crate::analysis::witness::Witness;
use crate::analysis::{BadCall, Refusal};
use crate::call_system::Arc;
use crate::codes;

/// How many calls of a long cycle are shown.
const MOST_CALLS: usize = 8;

pub struct Explainer<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
    pub refusal: &'a Refusal,
}

impl Explainer<'_> {
    pub fn cycle(&self, cycle: &[BadCall], witness: Option<&Witness>) -> Diagnostic {
        let names: IndexSet<String> =
            cycle.iter().map(|call| self.program.mention(call.caller)).collect();
        let mut message = match witness {
            Some(witness) => looping(self.program, witness),
            None => Diagnostic::new(
                codes::NOT_PROVED,
                format!(
                    "could not prove that {} {}",
                    listed(names.iter().cloned()),
                    if names.len() == 1 { "terminates" } else { "terminate" }
                ),
            ),
        };
        for (number, call) in (1..).zip(cycle).take(MOST_CALLS) {
            let which =
                if cycle.len() == 1 { "this call".to_owned() } else { format!("call {number}") };
            message = message.at(
                call.span,
                if cycle.len() == 1 {
                    "nothing is known to keep shrinking as this repeats".to_owned()
                } else {
                    format!("{which} of {}", cycle.len())
                },
            );
            message = message.with_note(format!("in {which}, {}", self.arguments(call)));
        }
        if cycle.iter().any(|call| call.graph.arcs().any(|(.., arc)| arc == Arc::Strict)) {
            message = message.with_note(
                "what gets smaller is replaced as the cycle repeats, so nothing keeps shrinking",
            );
        }
        let tested = self
            .refusal
            .tested
            .as_ref()
            .filter(|(span, _)| cycle.iter().any(|it| it.span == *span));
        if let (Some((span, measure)), None) = (tested, witness) {
            let call = quote(self.source.slice(*span));
            message = message.with_note(format!(
                "{measure} passed every test as a measure, but no proof was found of that at `{call}`"
            ));
        }
        match witness {
            Some(witness) => with_repeats(message, witness),
            None => message.with_hint(
                self.refusal.wanted.as_deref().map_or_else(|| self.next_step(cycle), suggestion),
            ),
        }
    }

    /// The call as it was written.
    fn written(&self, call: &BadCall) -> Option<&Call> {
        let mut found = None;
        self.program[call.caller].body.walk(&mut |expr| match &expr.kind {
            ExprKind::Call(written)
                if expr.span == call.span && written.function == call.callee =>
            {
                found = Some(written)
            }
            _ => {}
        });
        found
    }

    fn arguments(&self, call: &BadCall) -> String {
        let (caller, callee) = (&self.program[call.caller], &self.program[call.callee]);
        let written = callee.hidden_params()..callee.arity();
        if written.is_empty() {
            return format!("`{}` has no argument that could get smaller", callee.name);
        }
        let (args, site) = (
            self.written(call).map_or(&[][..], |written| &written.args),
            self.refusal.subterms.sites.iter().find(|site| site.span == call.span),
        );
        let fate = |j: usize| {
            let new = callee.param_name(j);
            let arcs = call.graph.arcs().filter(|&(_, to, _)| to == j);
            let best = arcs.max_by_key(|&(i, _, arc)| {
                (call.caller == call.callee && i == j, arc == Arc::Strict)
            });
            match (best.map(|(i, _, arc)| (caller.param_name(i), arc)), args.get(j)) {
                _ if site.is_some_and(|site| site.unchanged.get(j) == Some(&true)) => {
                    format!("`{new}` is passed on unchanged")
                }
                (Some((old, Arc::Strict)), _) if old == new => format!("`{new}` gets smaller"),
                (Some((old, Arc::Strict)), _) => {
                    format!("the new `{new}` is smaller than the old `{old}`")
                }
                (Some((old, _)), _) if old == new => {
                    format!("`{new}` does not grow, but may stay the same")
                }
                (Some((old, _)), _) => format!("the new `{new}` is at most the old `{old}`"),
                (None, Some(arg)) if is_built(arg) => {
                    format!("`{new}` becomes {}, which may be larger", self.quote(arg))
                }
                (None, Some(arg)) => {
                    format!("nothing is known of {}, the new `{new}`", self.quote(arg))
                }
                (None, None) => format!("`{new}` is supplied later, and nothing is known of it"),
            }
        };
        abridged(written.map(fate), MOST_LISTED).join(";\n")
    }

    pub(super) fn quote(&self, expr: &Expr) -> String {
        format!("`{}`", quote(self.source.slice(expr.span)))
    }

    fn next_step(&self, cycle: &[BadCall]) -> String {
        let unstated = cycle.iter().find(|call| self.program[call.caller].measure.is_empty());
        let function = &self.program[unstated.unwrap_or(&cycle[0]).caller];
        let partial = |call: &&BadCall| {
            self.written(call)
                .is_some_and(|written| written.args.len() < self.program[call.callee].arity())
        };
        if let Some(call) = cycle.iter().find(partial) {
            format!(
                "write out the traversal that `{}` is passed to, so that each call shows its argument",
                self.program[call.callee].name
            )
        } else if function.arity() == function.hidden_params() {
            "give it a parameter that gets smaller in each call".to_owned()
        } else {
            let params: Vec<&str> = (function.hidden_params()..function.arity())
                .map(|position| function.param_name(position).as_str())
                .collect();
            format!(
                "if some number gets smaller each time round, state it{}: `measure {} {} -> …`",
                if function.kind == FunctionKind::Declared { "" } else { " beside the function" },
                function.name,
                params.join(" ")
            )
        }
    }
}

fn is_built(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Nat(_)
            | ExprKind::List(_)
            | ExprKind::Tuple(_)
            | ExprKind::Prim(Prim::Arithmetic(Operator::Add | Operator::Multiply), _)
    ) || matches!(expr.kind, ExprKind::Con(id, _) if id != ConId::NIL)
}

fn looping(program: &Program, witness: &Witness) -> Diagnostic {
    Diagnostic::new(
        codes::LOOPS,
        format!(
            "`{}` loops: `{}` never returns",
            program[witness.function].name, witness.expression
        ),
    )
}

pub(super) fn with_repeats(message: Diagnostic, witness: &Witness) -> Diagnostic {
    message.with_note(format!("these calls repeat:\n   {}", witness.repeats.join("\n-> ")))
}
