//! What becomes of a call: it is unfolded, sent to a copy, or left as it is.

use hashbrown::HashSet;
use unravel_lang::matching::Head;
use unravel_lang::program::*;

use super::limits::{DEEPEST_UNFOLDING, MAX_EXTRA_ARGUMENTS, MAX_NESTING};
use super::policy::enumeration;
use super::state::{Output, Site, Specialiser, Then};
use super::value::{Chain, Frame, PartialValue};
use crate::analysis::record::{Address, Flow, Reduction, Shape, Turn};

impl<'a> Specialiser<'a> {
    pub(super) fn apply(
        &mut self,
        function: &PartialValue,
        args: Vec<PartialValue>,
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        let span = site.span;
        match function {
            _ if args.is_empty() => then(self, function.clone()),
            PartialValue::Closure(function, given, mention) => self.call(
                *function,
                [given, &args[..]].concat(),
                Site { span: *mention, ..site },
                then,
            ),
            _ => {
                let applied = ExprKind::Apply(
                    Box::new(self.output(function, span, site.address)?),
                    self.outputs(&args, span, site.address)?,
                );
                self.bind("r", applied.at(span), then)
            }
        }
    }

    pub(super) fn call(
        &mut self,
        function: FunId,
        mut args: Vec<PartialValue>,
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        let arity = self.program[function].arity();
        let span = site.span;
        if args.len() < arity {
            return then(self, PartialValue::Closure(function, args.into(), span));
        }
        let is_open = !self.policy.is_sealed(function);
        if is_open && self.should_unfold(function, &args, site.unfolding) {
            self.record(site.address, Reduction::Unfolded(function));
            return self.unfold(function, args, site, then);
        }
        let copied = self.policy.contains(function)
            || is_open && args.iter().any(|arg| self.is_worth_following(arg));
        if copied && let Some((at, flag, heads)) = self.undecided_flag(function, &args) {
            let subject = site.address.then(Turn::Part(at));
            return self.split(flag, &subject, &heads, span, &|this| {
                this.call(function, args.clone(), site, then)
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
        let call = if copied {
            self.call_of_copy(function, &args, site)?
        } else {
            if args.iter().any(|arg| self.holds_recursion(arg)) {
                let is_known = |arg| matches!(self.resolve(arg), PartialValue::Built(..));
                let address = site.address.clone();
                let known = args.iter().map(is_known).collect();
                self.derivation.flows.push(Flow::Passed { address, function, known });
            }
            Call { function, args: self.outputs(&args, span, site.address)?, site: self.sites }
        };
        self.sites += 1;
        self.bind("r", ExprKind::Call(call).at(span), &|this, result| {
            this.apply_surplus(&result, &extra, site, then)
        })
    }

    fn call_of_copy(&mut self, function: FunId, args: &[PartialValue], site: Site) -> Option<Call> {
        let mut holes = Vec::new();
        let mut shapes = Vec::new();
        for (at, arg) in args.iter().enumerate() {
            let address = site.address.then(Turn::Part(at));
            let depth = self.policy.depth(function, at);
            shapes.push(self.shape_of(arg, address, depth, 0, &mut holes));
        }
        let copy = self.copy_for(function, shapes, site.span)?;
        let mut args = Vec::new();
        for (value, address) in &holes {
            args.push(self.output(value, site.span, address)?);
        }
        self.record(site.address, Reduction::Copied { copy, site: self.sites });
        Some(Call { function: copy, args, site: self.sites })
    }

    /// Gives the result of the call at `site` the arguments that were left over.
    fn apply_surplus(
        &mut self,
        result: &PartialValue,
        surplus: &[PartialValue],
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        if surplus.is_empty() {
            return then(self, result.clone());
        }
        let address = &site.address.then(Turn::Surplus);
        self.apply(result, surplus.to_vec(), Site { address, ..site }, then)
    }

    fn should_unfold(
        &mut self,
        function: FunId,
        args: &[PartialValue],
        unfolding: &Chain<FunId>,
    ) -> bool {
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
        mut args: Vec<PartialValue>,
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        let (source, points) = self.lifted.get(self.program, function)?;
        let extra = args.split_off(source.arity());
        let place = self.program.in_prelude(self.lifted.owner(function)).then_some(site.span);
        let frame = Frame {
            function,
            points,
            address: site.address.clone(),
            variables: Chain::EMPTY,
            unfolding: site.unfolding.with(function),
            place,
        };
        self.eval(
            &source.body,
            &frame.bind(source.params.iter().copied().zip(args)),
            site.position,
            &|this, result| {
                if this.holds_recursion(&result) {
                    this.derivation.flows.push(Flow::Returned(site.address.clone(), function));
                }
                // A call with more arguments than patterns is still being unfolded while it takes them.
                let site = Site { unfolding: &frame.unfolding, ..site };
                this.apply_surplus(&result, &extra, site, then)
            },
        )
    }

    /// An argument that was just computed and that selects the callee's clause, with its position and
    /// the values that it can have. Deciding it before the call keeps the facts of its test.
    fn undecided_flag(
        &self,
        function: FunId,
        args: &[PartialValue],
    ) -> Option<(usize, Local, Vec<Head>)> {
        let flags = args.iter().zip(self.program[function].param_types()).enumerate();
        flags
            .filter(|(at, _)| self.policy.strategy.splits && self.policy.depth(function, *at) > 0)
            .find_map(|(at, (arg, ty))| {
                let PartialValue::Var(flag) = self.resolve(arg) else { return None };
                let all = enumeration(self.program, ty).filter(|_| flag.index() >= self.params)?;
                Some((at, flag, all.iter().copied().map(Head::Con).collect()))
            })
    }

    /// The shape of `value` to `depth` constructors. What fills its holes is added to `holes`.
    fn shape_of(
        &self,
        value: &PartialValue,
        address: Address,
        depth: usize,
        nesting: usize,
        holes: &mut Vec<(PartialValue, Address)>,
    ) -> Shape {
        let mut each = |parts: &[PartialValue], depth, nesting| {
            let shape = |(at, part)| {
                self.shape_of(part, address.then(Turn::Part(at)), depth, nesting, holes)
            };
            parts.iter().enumerate().map(shape).collect()
        };
        match self.resolve(value) {
            PartialValue::Built(Head::Nat(number), _) if number < depth.into() => {
                Shape::Built(Head::Nat(number), Vec::new())
            }
            PartialValue::Built(head @ Head::Con(_), fields) if depth > 0 => {
                Shape::Built(head, each(&fields, depth - 1, nesting))
            }
            PartialValue::Built(head @ Head::Tuple(_), parts)
                if depth > 0 && nesting < MAX_NESTING =>
            {
                Shape::Built(head, each(&parts, depth, nesting + 1))
            }
            PartialValue::Closure(function, args, _)
                if nesting < MAX_NESTING && self.is_worth_following(value) =>
            {
                Shape::Closure(function, each(&args, 0, nesting + 1))
            }
            _ => {
                holes.push((value.clone(), address));
                Shape::Hole
            }
        }
    }

    /// Whether the value is a function that may call into the component.
    fn is_worth_following(&self, value: &PartialValue) -> bool {
        fn holds(this: &Specialiser, value: &PartialValue, nesting: usize) -> bool {
            let PartialValue::Closure(function, args, _) = value else { return false };
            this.calls_in(*function)
                || nesting < MAX_NESTING && args.iter().any(|arg| holds(this, arg, nesting + 1))
        }
        self.policy.strategy.follows_functions() && holds(self, value, 0)
    }

    /// Whether such a function is anywhere in the value.
    pub(super) fn holds_recursion(&self, value: &PartialValue) -> bool {
        // Values share their parts, so each list of parts is looked at once.
        let mut seen = HashSet::new();
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            match value {
                PartialValue::Var(_) => {}
                PartialValue::Closure(function, ..) if self.calls_in(*function) => return true,
                PartialValue::Closure(_, parts, _) | PartialValue::Built(_, parts) => {
                    if !parts.is_empty() && seen.insert(parts.as_ptr()) {
                        pending.extend(parts.iter());
                    }
                }
            }
        }
        false
    }

    /// Whether the expression shows that its value may hold such a function.
    pub(super) fn gives_recursion(&self, expr: &Expr, frame: &Frame) -> bool {
        let any = |parts: &[Expr]| parts.iter().any(|part| self.gives_recursion(part, frame));
        match &expr.kind {
            ExprKind::Local(local) => frame.get(*local).is_some_and(|it| self.holds_recursion(&it)),
            ExprKind::Con(_, parts) | ExprKind::Tuple(parts) | ExprKind::List(parts) => any(parts),
            ExprKind::Call(Call { function, args, .. }) => {
                args.len() < self.program[*function].arity()
                    && (self.calls_in(*function) || any(args))
            }
            ExprKind::Case(case) => {
                case.alternatives.iter().any(|each| self.gives_recursion(&each.body, frame))
            }
            ExprKind::Nat(_) | ExprKind::Prim(..) | ExprKind::Apply(..) | ExprKind::Lambda(..) => {
                false
            }
        }
    }

    fn calls_in(&self, function: FunId) -> bool {
        let mut found = self.policy.contains(function);
        if self.lifted.is_lambda(function) {
            let body = &self.program[function].body;
            body.each_call(|call| found = found || self.calls_in(call.function));
        }
        found
    }
}
