//! Makes one body of the clauses of a function.

use super::expr::Resolver;
use super::params::param_names;
use crate::program::*;
use crate::syntax::ast;
use crate::text::{Diagnostic, Span, plural};

/// The parts of a [`Function`] that its signature does not give.
pub struct Definition {
    pub params: Vec<Local>,
    pub body: Expr,
    pub locals: Vec<Name>,
    pub measure: Vec<Expr>,
}

pub fn define<'s>(
    resolver: &mut Resolver<'_, 's>,
    function: &Function,
    written: &[ast::Clause<'s>],
    measure: Option<&ast::Measure<'s>>,
) -> Result<Definition, Vec<Diagnostic>> {
    check_arity(function, written).map_err(|error| vec![error])?;
    let names = param_names(resolver.program, &function.signature.ty, written);
    let mut params: Vec<Local> = names.into_iter().map(|name| resolver.fresh(name)).collect();
    let alternatives: Vec<_> =
        written.iter().map(|clause| resolver.clause(clause, &params)).collect();
    let mut body = clauses(&params, alternatives, written[0].name.span);
    // `f = \n -> …` is `f n = …`: nothing can happen before the argument comes.
    while let ExprKind::Lambda(more, inner) = body.kind {
        params.extend(more);
        body = *inner;
    }
    let measure = measure.map(|measure| resolver.measure(measure, &params));
    let locals = resolver.finish()?;
    Ok(Definition { params, body, locals, measure: measure.unwrap_or_default() })
}

fn clauses(params: &[Local], mut alternatives: Vec<Alternative>, span: Span) -> Expr {
    let any = |pattern: &Pattern| matches!(pattern.kind, PatternKind::Any);
    if let [Alternative { pattern, .. }] = &alternatives[..] {
        let unmatched = match &pattern.kind {
            PatternKind::Tuple(parts) if params.len() != 1 => parts.iter().all(any),
            _ => any(pattern),
        };
        if unmatched {
            return alternatives.remove(0).body;
        }
    }
    let scrutinee = match params {
        [only] => ExprKind::Local(*only),
        _ => ExprKind::Tuple(params.iter().map(|&param| ExprKind::Local(param).at(span)).collect()),
    };
    ExprKind::case(Sugar::Clauses, scrutinee.at(span), alternatives).at(span)
}

fn check_arity(function: &Function, clauses: &[ast::Clause]) -> Result<(), Diagnostic> {
    let (name, first) = (&function.name, &clauses[0]);
    let has =
        |clause: &ast::Clause| format!("this has {}", plural(clause.patterns.len(), "pattern"));
    let explained = |error: Diagnostic| {
        let bare = |pair: &[ast::Pattern]| matches!(&pair[0].kind, ast::PatternKind::Con(name, _) if name.span == pair[0].span);
        match clauses.iter().any(|clause| clause.patterns.windows(2).any(bare)) {
            true => {
                error.with_hint("a constructor with its fields needs brackets: `f (Suc n) = …`")
            }
            false => error,
        }
    };
    if let Some(other) = clauses.iter().find(|clause| clause.patterns.len() != first.patterns.len())
    {
        let title = format!("the clauses of `{name}` have different numbers of patterns");
        let error = Diagnostic::new("E026", title).at(other.name.span, has(other));
        return Err(explained(error.at(first.name.span, has(first))));
    }
    let allowed = function.signature.ty.arguments().count();
    if first.patterns.len() > allowed {
        let error = Diagnostic::new(
            "E026",
            format!("`{name}` has more patterns than its type has arguments"),
        );
        let takes = format!("this takes {}", plural(allowed, "argument"));
        return Err(explained(error.at(first.name.span, has(first)).at(function.span, takes)));
    }
    Ok(())
}
