//! Gathers each function's signature, clauses and measure, and makes one body of the clauses.

use hashbrown::HashSet;
use smallvec::SmallVec;

use super::data::{Position, resolve_type};
use super::expr::Resolver;
use super::params::param_names;
use super::twice;
use super::unknown::unknown;
use crate::program::*;
use crate::stack::map_in_parallel;
use crate::syntax::ast::{self, Declaration};
use crate::text::{Diagnostic, Span, plural};

/// What was written for one function.
pub struct Written<'a, 's> {
    id: FunId,
    clauses: SmallVec<[&'a ast::Clause<'s>; 4]>,
    measure: Option<&'a ast::Measure<'s>>,
}

/// Adds each function with its signature. Until it is defined, its body is a call to itself,
/// which has the right type.
pub fn declare<'a, 's>(
    program: &mut Program,
    declarations: impl Iterator<Item = &'a Declaration<'s>> + Clone,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Written<'a, 's>> {
    let first = program.functions.len();
    let count =
        declarations.clone().filter(|each| matches!(each, Declaration::Signature(..))).count();
    program.functions.reserve(count);
    program.scope.functions.reserve(count);
    let mut written = Vec::with_capacity(count);
    for declaration in declarations.clone() {
        let Declaration::Signature(word, ty) = declaration else { continue };
        let (id, name) = (FunId(program.functions.len() as u32), Name::new(word.text));
        let hidden = program.scope.functions.insert(name.clone(), id);
        if let Some(earlier) = hidden.filter(|earlier| earlier.index() >= first) {
            program.scope.functions.insert(name, earlier);
            errors.push(twice("function", word.text, word.span, program[earlier].span));
            continue;
        }
        let mut variables = Vec::new();
        let ty = resolve_type(program, ty, &mut variables, Position::Signature);
        let ty = ty.map_err(|error| errors.push(error)).unwrap_or(Type::NAT);
        program.add_function(Function {
            name,
            span: word.span,
            signature: Signature { variables, ty },
            params: Vec::new(),
            body: ExprKind::Call(Call { function: id, site: 0, args: Vec::new() }).at(word.span),
            locals: Vec::new(),
            measure: Vec::new(),
        });
        written.push(Written { id, clauses: SmallVec::new(), measure: None });
    }
    attach(program, declarations, &mut written, errors);
    for empty in written.iter().filter(|each| each.clauses.is_empty()).map(|each| &program[each.id])
    {
        let error =
            Diagnostic::new("E025", format!("`{}` has a signature but no clauses", empty.name));
        errors.push(error.at(empty.span, "declared here"));
    }
    written
}

fn attach<'a, 's>(
    program: &Program,
    declarations: impl Iterator<Item = &'a Declaration<'s>>,
    written: &mut [Written<'a, 's>],
    errors: &mut Vec<Diagnostic>,
) {
    let first = program.functions.len() - written.len();
    let own = |name: &str| program.scope.functions.get(name)?.index().checked_sub(first);
    let names = || program.functions[first..].iter().map(|function| function.name.as_str());
    let (mut previous, mut unsigned) = (None, HashSet::new());
    for declaration in declarations {
        match (declaration, previous.take()) {
            (Declaration::Clause(clause), before) => {
                let name = clause.name;
                let continued = before.filter(|&(text, _)| text == name.text);
                let Some(index) = continued.map(|(_, index)| index).or_else(|| own(name.text))
                else {
                    if unsigned.insert(name.text) {
                        errors.push(no_signature(name, names().take(1000)));
                    }
                    continue;
                };
                if let (None, Some(earlier)) = (continued, written[index].clauses.last()) {
                    let title = format!("the clauses of `{}` must stand together", name.text);
                    let error = Diagnostic::new("E026", title).at(name.span, "this one is apart");
                    errors.push(error.at(earlier.name.span, "from this one"));
                }
                written[index].clauses.push(clause);
                previous = Some((name.text, index));
            }
            (Declaration::Measure(measure), _) => {
                let name = measure.name;
                match own(name.text).map(|index| written[index].measure.replace(measure)) {
                    None => errors.push(unknown("function", name.text, name.span, names())),
                    Some(Some(earlier)) => {
                        errors.push(twice("measure of", name.text, name.span, earlier.name.span))
                    }
                    Some(None) => {}
                }
            }
            _ => {}
        }
    }
}

fn no_signature<'a>(name: ast::Word, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let hint = match name.text {
        "measure" => "a measure has an arrow: `measure range from to -> to - from`".to_owned(),
        "type" | "newtype" => "declare a type with `data`".to_owned(),
        _ => format!("put `{} : ` and its type on the line above", name.text),
    };
    Diagnostic::new("E025", format!("`{}` has no signature", name.text))
        .at(name.span, "defined here")
        .hint(hint)
        .suggest(name.text, known)
}

struct Definition {
    params: Vec<Local>,
    body: Expr,
    locals: Vec<Name>,
    measure: Vec<Expr>,
}

pub fn define(program: &mut Program, written: Vec<Written>) -> Vec<Diagnostic> {
    let shared = &*program;
    let definitions = map_in_parallel(
        written,
        1024,
        || Resolver::new(shared),
        |resolver, written| (written.id, definition(resolver, &written)),
    );
    let mut errors = Vec::new();
    for (id, definition) in definitions {
        let function = &mut program.functions[id.index()];
        match definition {
            Ok(made) => {
                (function.params, function.body) = (made.params, made.body);
                (function.locals, function.measure) = (made.locals, made.measure);
            }
            Err(found) => errors.extend(found),
        }
    }
    errors
}

fn definition<'s>(
    resolver: &mut Resolver<'_, 's>,
    written: &Written<'_, 's>,
) -> Result<Definition, Vec<Diagnostic>> {
    let function = &resolver.program[written.id];
    check_arity(function, &written.clauses).map_err(|error| vec![error])?;
    let names = param_names(resolver.program, &function.signature.ty, &written.clauses);
    let mut params: Vec<Local> = names.into_iter().map(|name| resolver.fresh(name)).collect();
    let alternatives: Vec<_> =
        written.clauses.iter().map(|clause| resolver.clause(clause, &params)).collect();
    let mut body = clauses(&params, alternatives, written.clauses[0].name.span);
    // `f = \n -> …` is `f n = …`: nothing can happen before the argument comes.
    while let ExprKind::Lambda(more, inner) = body.kind {
        params.extend(more);
        body = *inner;
    }
    let measure = written.measure.map(|measure| resolver.measure(measure, &params));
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

fn check_arity(function: &Function, clauses: &[&ast::Clause]) -> Result<(), Diagnostic> {
    let (name, first) = (&function.name, clauses[0]);
    let has =
        |clause: &ast::Clause| format!("this has {}", plural(clause.patterns.len(), "pattern"));
    let brackets = "a constructor with its fields needs brackets: `f (Suc n) = …`";
    if let Some(other) = clauses.iter().find(|clause| clause.patterns.len() != first.patterns.len())
    {
        let title = format!("the clauses of `{name}` have different numbers of patterns");
        let error = Diagnostic::new("E026", title).at(other.name.span, has(other));
        return Err(error.at(first.name.span, has(first)).hint(brackets));
    }
    let allowed = function.signature.ty.arguments().count();
    if first.patterns.len() > allowed {
        let error = Diagnostic::new(
            "E026",
            format!("`{name}` has more patterns than its type has arguments"),
        );
        let takes = format!("this takes {}", plural(allowed, "argument"));
        return Err(error.at(first.name.span, has(first)).at(function.span, takes).hint(brackets));
    }
    Ok(())
}
