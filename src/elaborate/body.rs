//! Translates a function's body. Only its recursive calls change, as a [`Target`] says.

use unravel_lang::program::{self as rec, Sugar};

use super::convert::{self, constructor, operator, place, relation};
use super::elaborator::Elaborator;
use super::locals::{Locals, bind_all, name, variable};
use crate::analysis::calls::Recursion;
use crate::ind::tree::*;

/// What the recursive calls of a body become.
pub trait Target {
    /// The call with this index in the call system, given an argument for each parameter.
    fn call(&mut self, index: usize, args: Vec<Expr>, locals: &mut Locals, place: Place) -> Expr;
}

pub struct Body<'b, 'a> {
    pub(super) elaborator: &'b Elaborator<'a>,
    pub(super) locals: &'b mut Locals,
    /// The variable that each of the source's has become.
    pub(super) renamed: Vec<Local>,
    recursive: Option<(Sites, &'b mut dyn Target)>,
}

/// The site of each recursive call with its index in the call system, in order of site.
type Sites = Vec<(u32, usize)>;

impl<'b, 'a> Body<'b, 'a> {
    /// `locals` must start with those of `function`.
    pub(super) fn new(
        elaborator: &'b Elaborator<'a>,
        function: &rec::Function,
        locals: &'b mut Locals,
    ) -> Self {
        Body {
            elaborator,
            locals,
            renamed: (0..function.locals.len()).map(Local::new).collect(),
            recursive: None,
        }
    }

    /// Leaves these `calls` of the recursion, which are the function's own, to `target`.
    pub(super) fn recursive(
        self,
        recursion: &Recursion,
        calls: impl Iterator<Item = usize>,
        target: &'b mut dyn Target,
    ) -> Self {
        let mut sites: Sites = calls.map(|call| (recursion.sites[call].site, call)).collect();
        sites.sort_unstable();
        Body { recursive: Some((sites, target)), ..self }
    }

    pub fn expr(&mut self, expr: &rec::Expr) -> Expr {
        let place = place(expr.span);
        let kind = match &expr.kind {
            rec::ExprKind::Local(local) => ExprKind::Local(self.renamed[local.index()]),
            rec::ExprKind::Nat(number) => ExprKind::Literal(number.clone()),
            rec::ExprKind::Con(id, fields) => ExprKind::Build(constructor(*id), self.exprs(fields)),
            rec::ExprKind::Tuple(parts) => {
                ExprKind::Build(Tag::Tuple(parts.len()), self.exprs(parts))
            }
            rec::ExprKind::List(elements) => ExprKind::List(self.exprs(elements)),
            rec::ExprKind::Prim(prim, operands) => {
                let operands = Box::new(operands.each_ref().map(|operand| self.expr(operand)));
                match *prim {
                    rec::Prim::Arithmetic(own) => ExprKind::Arithmetic(operator(own), operands),
                    rec::Prim::Compare(own) => ExprKind::Compare(relation(own), operands),
                }
            }
            rec::ExprKind::Call(call)
                if Some(call.function) == self.elaborator.analysis.hinted.same =>
            {
                ExprKind::Same(Box::new([self.expr(&call.args[0]), self.expr(&call.args[1])]))
            }
            rec::ExprKind::Call(call) => return self.call(call, place),
            rec::ExprKind::Apply(function, args) => {
                ExprKind::Apply(Box::new(self.expr(function)), self.exprs(args))
            }
            rec::ExprKind::Lambda(params, body) => ExprKind::Lambda(
                params.iter().copied().map(convert::local).collect(),
                Box::new(self.expr(body)),
            ),
            rec::ExprKind::Case(case) if matches!(case.sugar, Sugar::Use | Sugar::Unfold) => {
                let step = if matches!(case.sugar, Sugar::Use) {
                    ProofStep::Use
                } else {
                    ProofStep::Unfold
                };
                let parts = [&case.scrutinee, &case.alternatives[0].body];
                ExprKind::Step(step, Box::new(parts.map(|part| self.expr(part))))
            }
            rec::ExprKind::Case(case) => {
                if let Some(flat) = matches!(case.sugar, Sugar::Case | Sugar::Clauses)
                    .then(|| self.flatten(case, place))
                    .flatten()
                {
                    return flat;
                }
                let scrutinee = Box::new(self.expr(&case.scrutinee));
                ExprKind::Case(
                    scrutinee,
                    case.alternatives
                        .iter()
                        .map(|each| (self.pattern(&each.pattern), self.expr(&each.body)))
                        .collect(),
                )
            }
        };
        kind.at(place)
    }

    pub(super) fn exprs(&mut self, exprs: &[rec::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn call(&mut self, call: &rec::Call, place: Place) -> Expr {
        let callee = &self.elaborator.analysis.program[call.function];
        let mut args = self.exprs(&call.args);
        let extra = args.split_off(callee.arity().min(args.len()));
        let recursive = self.recursive.as_mut().and_then(|(sites, target)| {
            let at = sites.binary_search_by_key(&call.site, |&(site, _)| site).ok()?;
            Some((sites[at].1, target))
        });
        let called = match recursive {
            None => {
                let args = args.into_iter().map(Argument::Value).collect();
                ExprKind::Call(Callee::Definition(self.elaborator.entry(call.function)), args)
                    .at(place)
            }
            Some((index, target)) if args.len() == callee.arity() => {
                target.call(index, args, self.locals, place)
            }
            Some((index, target)) => {
                // A hypothesis takes all its arguments at once, so a lambda waits for the rest.
                let mut bindings = Vec::new();
                for (position, arg) in args.iter_mut().enumerate() {
                    name(arg, callee.param_name(position), self.locals, &mut bindings);
                }
                let missing: Vec<Local> = (args.len()..callee.arity())
                    .map(|position| self.locals.fresh(callee.param_name(position)))
                    .collect();
                args.extend(missing.iter().map(|&local| variable(local, place)));
                let body = target.call(index, args, self.locals, place);
                bind_all(bindings, ExprKind::Lambda(missing, Box::new(body)).at(place))
            }
        };
        if extra.is_empty() { called } else { ExprKind::Apply(Box::new(called), extra).at(place) }
    }

    /// A `_` gets a variable too, in case a proof has to name that part.
    fn pattern(&mut self, pattern: &rec::Pattern) -> Pattern {
        let mut each =
            |parts: &[rec::Pattern]| parts.iter().map(|part| self.pattern(part)).collect();
        match &pattern.kind {
            rec::PatternKind::Any => Pattern::Var(self.locals.fresh("x")),
            rec::PatternKind::Var(local) => Pattern::Var(convert::local(*local)),
            rec::PatternKind::As(local, inner) => {
                Pattern::As(convert::local(*local), Box::new(self.pattern(inner)))
            }
            rec::PatternKind::Nat(number) => Pattern::Literal(number.clone()),
            rec::PatternKind::Con(id, fields) => Pattern::Build(constructor(*id), each(fields)),
            rec::PatternKind::Tuple(parts) => Pattern::Build(Tag::Tuple(parts.len()), each(parts)),
        }
    }
}
