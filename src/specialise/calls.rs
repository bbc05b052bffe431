//! What becomes of a call: it is unfolded, sent to a copy, or left as it is.

use unravel_lang::matching::Head;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::Specialiser;
use super::eval::{Output, Position, Then};
use super::policy::{DEEPEST_UNFOLDING, enumeration};
use super::value::{Chain, Frame, Value};

/// How many arguments beyond its arity a copy may take, as a point-free definition needs.
pub const MAX_EXTRA_ARGUMENTS: usize = 4;

impl<'a> Specialiser<'a> {
    pub(super) fn apply(
        &mut self,
        function: &Value,
        args: Vec<Value>,
        unfolding: &Chain<FunId>,
        span: Span,
        position: Position,
        then: Then<'_, 'a>,
    ) -> Output {
        match function {
            _ if args.is_empty() => then(self, function.clone()),
            Value::Closure(function, given, mention) => self.call(
                *function,
                [given, &args[..]].concat(),
                unfolding,
                *mention,
                position,
                then,
            ),
            _ => {
                let applied = ExprKind::Apply(
                    Box::new(self.output(function, span)?),
                    self.outputs(&args, span)?,
                );
                self.bind("r", applied.at(span), then)
            }
        }
    }

    pub(super) fn call(
        &mut self,
        function: FunId,
        mut args: Vec<Value>,
        unfolding: &Chain<FunId>,
        span: Span,
        position: Position,
        then: Then<'_, 'a>,
    ) -> Output {
        let arity = self.program[function].arity();
        if args.len() < arity {
            return then(self, Value::Closure(function, args.into(), span));
        }
        if self.should_unfold(function, &args, unfolding) {
            return self.unfold(function, args, unfolding, span, position, then);
        }
        let copied =
            self.policy.contains(function) || args.iter().any(|arg| self.is_worth_following(arg));
        if copied && let Some((flag, heads)) = self.undecided_flag(function, &args) {
            return self.split(flag, &heads, span, &|this| {
                this.call(function, args.clone(), unfolding, span, position, then)
            });
        }
        let merges = copied
            && self.policy.strategy.follows_functions()
            && self.program[function].measure.is_empty();
        let extra = args.split_off(if merges {
            args.len().min(arity + MAX_EXTRA_ARGUMENTS)
        } else {
            arity
        });
        let (target, args) = if copied {
            let mut holes = Vec::new();
            let shapes = args.iter().enumerate().map(|(at, arg)| {
                self.shape_of(arg, self.policy.depth(function, at), 0, &mut holes)
            });
            let shapes = shapes.collect();
            (self.copy_for(function, shapes)?, holes)
        } else {
            (function, args)
        };
        let call = Call { function: target, args: self.outputs(&args, span)?, site: self.sites };
        self.sites += 1;
        self.bind("r", ExprKind::Call(call).at(span), &|this, result| {
            this.apply(&result, extra.clone(), unfolding, span, position, then)
        })
    }

    fn should_unfold(&mut self, function: FunId, args: &[Value], unfolding: &Chain<FunId>) -> bool {
        if self.lifted.is_lambda(function)
            || self.policy.always_unfolds(self.program, function, unfolding.iter().copied())
        {
            return true;
        }
        let allowed =
            self.policy.strategy.unfolds && self.unfoldings > 0 && !self.policy.contains(function);
        let decided = allowed
            && unfolding.iter().count() <= DEEPEST_UNFOLDING
            && self.knows_clause(function, args);
        self.unfoldings -= usize::from(decided);
        decided
    }

    pub(super) fn unfold(
        &mut self,
        function: FunId,
        mut args: Vec<Value>,
        unfolding: &Chain<FunId>,
        span: Span,
        position: Position,
        then: Then<'_, 'a>,
    ) -> Output {
        let source = self.lifted.get(self.program, function)?;
        let extra = args.split_off(source.arity());
        let place = self.program.in_prelude(self.lifted.owner(function)).then_some(span);
        let frame =
            Frame { function, variables: Chain::EMPTY, unfolding: unfolding.with(function), place };
        self.eval(
            &source.body,
            &frame.bind(source.params.iter().copied().zip(args)),
            position,
            &|this, result| {
                // A call with more arguments than patterns is still being unfolded while it takes them.
                this.apply(&result, extra.clone(), &frame.unfolding, span, position, then)
            },
        )
    }

    /// An argument that was just computed and that selects the callee's clause, with the values
    /// that it can have. Deciding it before the call keeps the facts of the test that computed it.
    fn undecided_flag(&self, function: FunId, args: &[Value]) -> Option<(Local, Vec<Head>)> {
        let flags = args.iter().zip(self.program[function].param_types()).enumerate();
        flags
            .filter(|(at, _)| self.policy.strategy.splits && self.policy.depth(function, *at) > 0)
            .find_map(|(_, (arg, ty))| {
                let Value::Var(flag) = self.resolve(arg) else { return None };
                let all = enumeration(self.program, ty).filter(|_| flag.index() >= self.params)?;
                Some((flag, all.iter().copied().map(Head::Con).collect()))
            })
    }
}
