//! Chooses a name for each parameter from the clauses, for messages and elaborated code.

use hashbrown::HashSet;

use crate::program::{ConId, DataId, Name, Program, Type};
use crate::syntax::ast::{Clause, Pattern, PatternKind};
use crate::text::Token;

/// One distinct name per pattern: a variable that a clause gives to the whole parameter, else
/// a [`habitual`] one, else a word for its type.
pub fn param_names(program: &Program, ty: Option<&Type>, clauses: &[&Clause]) -> Vec<Name> {
    const FEW: usize = 16;
    let arity = clauses[0].patterns.len();
    let mut names: Vec<Name> = Vec::with_capacity(arity);
    let mut many = HashSet::new();
    let types = ty.into_iter().flat_map(Type::arguments).chain(std::iter::repeat(&Type::Var(0)));
    for (position, ty) in types.take(arity).enumerate() {
        let free = |name: &str| {
            if arity > FEW {
                !many.contains(name)
            } else {
                !names.iter().any(|taken| taken == name)
            }
        };
        let column = || clauses.iter().take(FEW).map(|clause| &clause.patterns[position]);
        let written =
            column().filter_map(whole).chain(column().filter_map(|each| habitual(program, each)));
        let name = written.filter(|name| !name.starts_with('_')).find(|name| free(name));
        let name = name.map(Name::new).unwrap_or_else(|| {
            let word = word_for(program, ty);
            let numbered = (position + 1..).map(|number| format!("{word}{number}"));
            let mut options = std::iter::once(word.clone()).chain(numbered);
            options.find(|name| free(name) && !Token::is_keyword(name)).unwrap_or_default().into()
        });
        if arity > FEW {
            many.insert(name.clone());
        }
        names.push(name);
    }
    names
}

fn whole<'s>(pattern: &Pattern<'s>) -> Option<&'s str> {
    match &pattern.kind {
        PatternKind::Var(name) => Some(name),
        PatternKind::As(name, _) => Some(name.text),
        _ => None,
    }
}

/// The name of a part, where habit gives it to the whole as well: `m` in `Suc m`, and a plural
/// such as `xs` in `x :: xs`.
/// Any other, such as `rest`, would mislead.
fn habitual<'s>(program: &Program, pattern: &Pattern<'s>) -> Option<&'s str> {
    match &pattern.kind {
        PatternKind::Cons(parts) => whole(&parts[1])
            .filter(|name| name.ends_with('s') && *name != "others")
            .or_else(|| habitual(program, &parts[1])),
        PatternKind::Con(name, fields)
            if program.scope.constructors.get(name.text) == Some(&ConId::SUC) =>
        {
            whole(fields.first()?).or_else(|| habitual(program, &fields[0]))
        }
        _ => None,
    }
}

fn word_for(program: &Program, ty: &Type) -> String {
    match ty {
        Type::Data(DataId::NAT, _) => "n".into(),
        Type::Data(DataId::BOOL, _) => "flag".into(),
        Type::Data(DataId::LIST, _) => "xs".into(),
        Type::Data(data, _) if program[*data].name.is_ascii() => program[*data].name.to_lowercase(),
        Type::Tuple(_) => "tuple".into(),
        Type::Arrow(_) => "f".into(),
        Type::Data(..) | Type::Var(_) => "x".into(),
    }
}
