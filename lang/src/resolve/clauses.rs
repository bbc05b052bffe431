//! Makes one body of the clauses of a function.

use smallvec::SmallVec;

use super::definition::{Body, Definition};
use super::params::param_names;
use super::resolver::Resolver;
use crate::program::*;
use crate::syntax::ast;
use crate::text::{Diagnostic, Span, codes, plural};

/// A function's measure, and its precondition.
pub type Hints<'h, 's> = [Option<&'h ast::Hint<'s>>; 2];

pub fn define<'s>(
    resolver: &mut Resolver<'_, 's>,
    function: &Function,
    written: &[ast::Clause<'s>],
    hints: Hints<'_, 's>,
) -> Result<Definition, Vec<Diagnostic>> {
    let hidden = resolver.open_signature(&function.signature);
    let clauses: SmallVec<[&ast::Clause; 8]> = written.iter().collect();
    let ty = Some((function.signature.written(), function.span));
    let body = resolver.body(hidden, ty, &clauses, hints);
    resolver.finish(body)
}

/// An expression on its own, as the definition of a constant.
pub fn define_expression(
    program: &Program,
    expr: &ast::Expr,
) -> Result<Definition, Vec<Diagnostic>> {
    let mut resolver = Resolver::new(program);
    let expr = resolver.expr(expr);
    let unused = std::mem::take(&mut resolver.unused);
    resolver.finish(Body { expr, unused, ..Body::empty() })
}

impl<'s> Resolver<'_, 's> {
    /// Brings the type variables into scope, and gives the parameter for each that has `Eq`.
    pub(super) fn open_signature(&mut self, signature: &Signature) -> Vec<Local> {
        self.type_variables.declare(&signature.variables);
        let name = |&variable: &u32| format!("eq_{}", signature.variables[variable as usize]);
        signature.equalities.iter().map(|variable| self.fresh(name(variable))).collect()
    }

    /// `params` are those that come before the written ones. `ty` is from the signature at its
    /// place, if there is one.
    pub(super) fn body(
        &mut self,
        mut params: Vec<Local>,
        ty: Option<(&Type, Span)>,
        clauses: &[&ast::Clause<'s>],
        hints: Hints<'_, 's>,
    ) -> Body {
        if let Err(error) = check_arity(ty, clauses) {
            self.errors.push(error);
            return Body::empty();
        }
        let enclosing = std::mem::take(&mut self.unused);
        let hidden = params.len();
        let names = param_names(self.program, ty.map(|(ty, _)| ty), clauses);
        params.extend(names.into_iter().map(|name| self.fresh(name)));
        let mut rows = Vec::with_capacity(clauses.len());
        for clause in clauses {
            let outer = self.open_pattern();
            let pattern = self.clause_pattern(clause, &params[hidden..]);
            self.add_row(&mut rows, pattern, outer, &clause.rhs);
            self.close(outer);
        }
        let span = clauses[0].name.span;
        let scrutinee = match &params[hidden..] {
            [only] => ExprKind::Local(*only),
            all => ExprKind::Tuple(all.iter().map(|&it| ExprKind::Local(it).at(span)).collect()),
        };
        let mut expr = self.match_rows(Sugar::Clauses, scrutinee.at(span), rows, span);
        // `f = \n -> …` is `f n = …`: nothing can happen before the argument comes.
        while let ExprKind::Lambda(more, inner) = expr.kind {
            params.extend(more);
            expr = *inner;
        }
        let [measure, conditions] =
            hints.map(|hint| hint.map_or(Vec::new(), |hint| self.hint(hint, &params[hidden..])));
        let requires = conditions.into_iter().reduce(|first, second| {
            let span = first.span.to(second.span);
            ExprKind::conditional(first, second, ExprKind::truth(false).at(span)).at(span)
        });
        let unused = std::mem::replace(&mut self.unused, enclosing);
        Body { params, expr, measure, requires, unused }
    }
}

fn check_arity(ty: Option<(&Type, Span)>, clauses: &[&ast::Clause]) -> Result<(), Diagnostic> {
    let first = clauses[0];
    let name = first.name.text;
    let has =
        |clause: &ast::Clause| format!("this has {}", plural(clause.patterns.len(), "pattern"));
    let explained = |error: Diagnostic| {
        let bare = |pair: &[ast::Pattern]| matches!(&pair[0].kind, ast::PatternKind::Con(name, _) if name.span == pair[0].span);
        if clauses.iter().any(|clause| clause.patterns.windows(2).any(bare)) {
            error.with_hint("a constructor with its fields needs brackets: `f (Suc n) = …`")
        } else {
            error
        }
    };
    if let Some(other) = clauses.iter().find(|clause| clause.patterns.len() != first.patterns.len())
    {
        let title = format!("the clauses of `{name}` have different numbers of patterns");
        let error = Diagnostic::new(codes::CLAUSES_DISAGREE, title).at(other.name.span, has(other));
        return Err(explained(error.at(first.name.span, has(first))));
    }
    let Some((ty, declared)) = ty else { return Ok(()) };
    let allowed = ty.arguments().count();
    if first.patterns.len() > allowed {
        let error = Diagnostic::new(
            codes::CLAUSES_DISAGREE,
            format!("`{name}` has more patterns than its type has arguments"),
        );
        let takes = format!("this takes {}", plural(allowed, "argument"));
        return Err(explained(error.at(first.name.span, has(first)).at(declared, takes)));
    }
    Ok(())
}
