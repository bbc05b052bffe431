//! What becomes of a call: it is unfolded, sent to a copy, or left as it is.

use unravel_lang::matching::Head;
use unravel_lang::program::*;

use super::limits::{DEEPEST_UNFOLDING, MAX_EXTRA_ARGUMENTS, MAX_NESTING};
use super::policy::enumeration;
use super::shape::Shape;
use super::state::{Output, Site, Specialiser, Then};
use super::value::{Chain, Frame, Value};

impl<'a> Specialiser<'a> {
    pub(super) fn apply(
        &mut self,
        function: &Value,
        args: Vec<Value>,
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        let span = site.span;
        match function {
            _ if args.is_empty() => then(self, function.clone()),
            Value::Closure(function, given, mention) => self.call(
                *function,
                [given, &args[..]].concat(),
                Site { span: *mention, ..site },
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
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        let (arity, span) = (self.program[function].arity(), site.span);
        if args.len() < arity {
            return then(self, Value::Closure(function, args.into(), span));
        }
        if self.should_unfold(function, &args, site.unfolding) {
            return self.unfold(function, args, site, then);
        }
        let copied =
            self.policy.contains(function) || args.iter().any(|arg| self.is_worth_following(arg));
        if copied && let Some((flag, heads)) = self.undecided_flag(function, &args) {
            return self
                .split(flag, &heads, span, &|this| this.call(function, args.clone(), site, then));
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
            this.apply(&result, extra.clone(), site, then)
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
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        let source = self.lifted.get(self.program, function)?;
        let extra = args.split_off(source.arity());
        let place = self.program.in_prelude(self.lifted.owner(function)).then_some(site.span);
        let frame = Frame {
            function,
            variables: Chain::EMPTY,
            unfolding: site.unfolding.with(function),
            place,
        };
        self.eval(
            &source.body,
            &frame.bind(source.params.iter().copied().zip(args)),
            site.position,
            &|this, result| {
                // A call with more arguments than patterns is still being unfolded while it takes them.
                this.apply(
                    &result,
                    extra.clone(),
                    Site { unfolding: &frame.unfolding, ..site },
                    then,
                )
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

    /// The shape of `value` to `depth` constructors. What fills its holes is added to `holes`.
    pub(super) fn shape_of(
        &self,
        value: &Value,
        depth: usize,
        nesting: usize,
        holes: &mut Vec<Value>,
    ) -> Shape {
        let mut each = |parts: &[Value], depth, nesting| {
            parts.iter().map(|part| self.shape_of(part, depth, nesting, holes)).collect()
        };
        match self.resolve(value) {
            Value::Built(Head::Nat(number), _) if number < depth.into() => {
                Shape::Built(Head::Nat(number), Vec::new())
            }
            Value::Built(head @ Head::Con(_), fields) if depth > 0 => {
                Shape::Built(head, each(&fields, depth - 1, nesting))
            }
            Value::Built(head @ Head::Tuple(_), parts) if depth > 0 && nesting < MAX_NESTING => {
                Shape::Built(head, each(&parts, depth, nesting + 1))
            }
            Value::Closure(function, args, _)
                if nesting < MAX_NESTING && self.is_worth_following(value) =>
            {
                Shape::Closure(function, each(&args, 0, nesting + 1))
            }
            _ => {
                holes.push(value.clone());
                Shape::Hole
            }
        }
    }

    /// Whether the value is a function that may call into the component.
    pub(super) fn is_worth_following(&self, value: &Value) -> bool {
        fn calls_in(this: &Specialiser, function: FunId) -> bool {
            let mut found = this.policy.contains(function);
            if this.lifted.is_lambda(function) {
                this.program[function]
                    .body
                    .each_call(|call| found = found || calls_in(this, call.function));
            }
            found
        }
        fn holds(this: &Specialiser, value: &Value, nesting: usize) -> bool {
            let Value::Closure(function, args, _) = value else { return false };
            calls_in(this, *function)
                || nesting < MAX_NESTING && args.iter().any(|arg| holds(this, arg, nesting + 1))
        }
        self.policy.strategy.follows_functions() && holds(self, value, 0)
    }
}
