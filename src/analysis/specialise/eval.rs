//! Evaluates an expression as far as it is known, in continuation-passing style: `then` gets the
//! value and gives the output for all that follows, so a `let` or a match can be put around it.

use unravel_lang::matching::Head;
use unravel_lang::program::*;
use unravel_lang::stack::one_level_down;
use unravel_lang::text::Span;

use super::limits::DEEPEST_UNFOLDING;
use super::shape::build;
use super::state::{Output, Position, Site, Specialiser, Then};
use super::value::{Chain, Frame, PartialValue};
use crate::analysis::record::{Address, Reduction, Turn};

impl<'a> Specialiser<'a> {
    pub(super) fn body_of(
        &mut self,
        function: FunId,
        args: Vec<PartialValue>,
        span: Span,
    ) -> Output {
        let address = &Address::default();
        let site = Site { unfolding: &Chain::EMPTY, span, address, position: Position::Last };
        self.unfold(function, args, site, &|this, value| this.result(&value, span, address))
    }

    pub(super) fn eval(
        &mut self,
        expr: &Expr,
        frame: &Frame,
        position: Position,
        then: Then<'_, 'a>,
    ) -> Output {
        self.spend(1)?;
        self.depth += 1;
        let output = if self.depth < self.deepest {
            one_level_down(|| self.step(expr, frame, position, then))
        } else {
            None
        };
        self.depth -= 1;
        output
    }

    fn step(
        &mut self,
        expr: &Expr,
        frame: &Frame,
        position: Position,
        then: Then<'_, 'a>,
    ) -> Output {
        const SHORT_LIST: usize = 8;
        if let ExprKind::Local(local) = expr.kind {
            return then(self, frame.get(local)?);
        }
        let span = frame.place.unwrap_or(expr.span);
        let address = &frame.address.then(Turn::At(frame.points.of(expr)));
        let site = Site { unfolding: &frame.unfolding, span, address, position };
        let built = |this: &mut Self, head: Head, parts| {
            this.eval_all(parts, frame, Vec::new(), &|this, fields| {
                then(this, PartialValue::built(head.clone(), fields))
            })
        };
        match &expr.kind {
            ExprKind::Nat(number) => then(self, PartialValue::nat(number.clone())),
            ExprKind::Con(id, fields) => built(self, Head::Con(*id), fields),
            ExprKind::Tuple(parts) => built(self, Head::Tuple(parts.len()), parts),
            ExprKind::List(elements) => {
                self.eval_all(elements, frame, Vec::new(), &|this, elements| {
                    if elements.len() > SHORT_LIST
                        && !elements.iter().any(|element| this.holds_recursion(element))
                    {
                        let list = ExprKind::List(this.outputs(&elements, span, address)?);
                        return this.bind("list", list.at(span), then);
                    }
                    let cons =
                        |rest, head| PartialValue::built(Head::Con(ConId::CONS), vec![head, rest]);
                    then(
                        this,
                        elements
                            .into_iter()
                            .rfold(PartialValue::built(Head::Con(ConId::NIL), Vec::new()), cons),
                    )
                })
            }
            ExprKind::Prim(prim, operands) => {
                self.eval_all(&**operands, frame, Vec::new(), &|this, operands| {
                    if let Some(head) =
                        fold(*prim, &this.resolve(&operands[0]), &this.resolve(&operands[1]))
                    {
                        let step = match &head {
                            Head::Nat(number) => Reduction::Calculated(number.clone()),
                            truth => Reduction::Decided(*truth == Head::Con(ConId::TRUE)),
                        };
                        this.record(address, step);
                        return then(this, PartialValue::built(head, Vec::new()));
                    }
                    let operands = Box::new([
                        this.output(&operands[0], span, address)?,
                        this.output(&operands[1], span, address)?,
                    ]);
                    this.bind(
                        if prim.is_comparison() { "test" } else { "k" },
                        ExprKind::Prim(*prim, operands).at(span),
                        then,
                    )
                })
            }
            ExprKind::Call(call) => self.eval_all(&call.args, frame, Vec::new(), &|this, args| {
                this.call(call.function, args, site, then)
            }),
            ExprKind::Apply(function, args) => {
                self.eval(function, frame, Position::Operand, &|this, function| {
                    this.eval_all(args, frame, Vec::new(), &|this, args| {
                        this.apply(&function, args, site, then)
                    })
                })
            }
            ExprKind::Case(case) => self.case(case, frame, site, then),
            ExprKind::Local(_) | ExprKind::Lambda(..) => {
                unreachable!("variables are done above, and lambdas are lifted first")
            }
        }
    }

    /// Evaluates `exprs` from left to right, after those whose values are `done`.
    fn eval_all(
        &mut self,
        mut exprs: &[Expr],
        frame: &Frame,
        mut done: Vec<PartialValue>,
        then: Then<'_, 'a, Vec<PartialValue>>,
    ) -> Output {
        // Atoms need no continuation, so a long literal does not make the stack deep.
        while let [first, rest @ ..] = exprs {
            done.push(match &first.kind {
                ExprKind::Local(local) => frame.get(*local)?,
                ExprKind::Nat(number) => PartialValue::nat(number.clone()),
                _ => break,
            });
            exprs = rest;
        }
        let [first, rest @ ..] = exprs else { return then(self, done) };
        self.eval(first, frame, Position::Operand, &|this, value| {
            this.eval_all(rest, frame, done.iter().cloned().chain([value]).collect(), then)
        })
    }

    /// Leaves `computation` to the output, under a name.
    pub(super) fn bind(&mut self, name: &str, computation: Expr, then: Then<'_, 'a>) -> Output {
        let local = self.fresh(name.into());
        let span = computation.span;
        let rest = then(self, PartialValue::Var(local))?;
        if matches!(rest.kind, ExprKind::Local(result) if result == local) {
            return Some(computation);
        }
        Some(ExprKind::bind(PatternKind::Var(local).at(span), computation, rest).at(span))
    }

    /// The expression that builds the value of the call or the match at `address`.
    pub(super) fn result(&mut self, value: &PartialValue, span: Span, address: &Address) -> Output {
        self.output(value, span, &address.then(Turn::Result))
    }

    /// The expression that builds the value at `address`.
    pub(super) fn output(&mut self, value: &PartialValue, span: Span, address: &Address) -> Output {
        self.spend(1)?;
        let kind = match value {
            PartialValue::Var(local) => ExprKind::Local(*local),
            PartialValue::Built(head, fields) => build(head, self.outputs(fields, span, address)?),
            PartialValue::Closure(function, given, span) => {
                let missing = given.len()..self.program[*function].arity();
                let names: Vec<Name> = missing
                    .map(|position| self.program[*function].param_name(position).clone())
                    .collect();
                let params: Vec<Local> = names.into_iter().map(|name| self.fresh(name)).collect();
                let args = given
                    .iter()
                    .cloned()
                    .chain(params.iter().copied().map(PartialValue::Var))
                    .collect();
                // Only lambdas are unfolded here: a function could escape into itself for ever.
                let unfolding =
                    (0..=DEEPEST_UNFOLDING).fold(Chain::EMPTY, |chain, _| chain.with(*function));
                let site =
                    Site { unfolding: &unfolding, span: *span, address, position: Position::Last };
                let body = self.call(*function, args, site, &|this, value| {
                    this.result(&value, *span, address)
                })?;
                ExprKind::Lambda(params, Box::new(body))
            }
        };
        Some(kind.at(span))
    }

    /// The same for the parts of what is at `address`.
    pub(super) fn outputs(
        &mut self,
        values: &[PartialValue],
        span: Span,
        address: &Address,
    ) -> Option<Vec<Expr>> {
        let output = |(at, value)| self.output(value, span, &address.then(Turn::Part(at)));
        values.iter().enumerate().map(output).collect()
    }
}

fn fold(prim: Prim, left: &PartialValue, right: &PartialValue) -> Option<Head> {
    const MOST_BITS: u64 = 64;
    let (PartialValue::Built(Head::Nat(a), _), PartialValue::Built(Head::Nat(b), _)) =
        (left, right)
    else {
        return None;
    };
    let small = a.bits() <= MOST_BITS && b.bits() <= MOST_BITS;
    small.then(|| Head::of_operation(prim, a, b))
}
