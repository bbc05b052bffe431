//! Declares the data types and the aliases of a file.

use hashbrown::HashMap;

use super::aliases::declare_aliases;
use super::types::{TypeVariables, Variables, listed, no_such_class};
use super::unknown::twice;
use crate::program::{ConId, Constructor, DataId, DataType, Name, Program, Type};
use crate::syntax::MOST_ERRORS;
use crate::syntax::ast::{self, TypeKind};
use crate::text::{Diagnostic, Span, codes};

/// The place of the first arrow that is written in a type.
fn written_arrow(ty: &ast::Type) -> Option<Span> {
    match &ty.kind {
        TypeKind::Var(_) => None,
        TypeKind::Arrow(_) => Some(ty.span),
        TypeKind::Data(_, parts) | TypeKind::Tuple(parts) => parts.iter().find_map(written_arrow),
    }
}

fn field(
    program: &Program,
    variables: &mut TypeVariables,
    ty: &ast::Type,
) -> Result<Type, Diagnostic> {
    let resolved = variables.resolve(program, ty, Variables::Declaration)?;
    if !resolved.has_arrow() {
        return Ok(resolved);
    }
    let error =
        Diagnostic::new(codes::FUNCTION_FIELD, "a constructor's field cannot have a function type");
    let error = match written_arrow(ty) {
        Some(span) => error.at(span, "a function type"),
        None => error.at(ty.span, "an alias here stands for a function type"),
    };
    Err(error
        .with_note("with `data T = T (T -> Nat)`, a program can loop with no recursive call")
        .with_hint("make the field a parameter of the type, as in `Maybe (Nat -> Nat)`"))
}

/// Takes `deriving (Eq, Show)` off the end. The grammar has read it as two more fields, which is
/// what it is if the type has a parameter named `deriving`.
fn drop_deriving(data: &mut ast::Data, errors: &mut Vec<Diagnostic>) {
    let Some((_, fields)) = data.constructors.last_mut() else { return };
    let [.., keyword, classes] = &fields[..] else { return };
    let is_param = data.params.iter().any(|param| param.text == "deriving");
    if matches!(keyword.kind, TypeKind::Var("deriving")) && !is_param {
        let is_known = |class: &&ast::Type| matches!(&class.kind, TypeKind::Data(name, none) if none.is_empty() && ["Eq", "Show"].contains(&name.text));
        errors.extend(
            listed(classes).iter().find(|class| !is_known(class)).map(|it| no_such_class(it.span)),
        );
        fields.truncate(fields.len() - 2);
    }
}

pub fn declare_data<'s>(
    program: &mut Program,
    declarations: &mut [ast::Data<'s>],
    aliases: &[ast::Alias<'s>],
    errors: &mut Vec<Diagnostic>,
) {
    for data in &mut *declarations {
        drop_deriving(data, errors);
    }
    let heads = declarations.iter().map(|data| (&data.name, &data.params));
    let heads = heads.chain(aliases.iter().map(|alias| (&alias.name, &alias.params)));
    refuse_repeats("type", heads.clone().map(|(name, _)| name), errors);
    for (_, params) in heads {
        refuse_repeats("type variable", params.iter(), errors);
    }
    let constructors = declarations.iter().flat_map(|data| &data.constructors);
    refuse_repeats("constructor", constructors.map(|(name, _)| name), errors);

    let mut fresh = Vec::new();
    for data in &*declarations {
        if !repeats_prelude(program, data) {
            let id = DataId(program.data.len() as u32);
            let name = Name::new(data.name.text);
            program.scope.types.insert(name.clone(), id);
            program.data.push(DataType {
                name,
                span: data.name.span,
                params: TypeVariables::of(&data.params).names,
                constructors: Vec::new(),
            });
            fresh.push((id, data));
        }
    }
    declare_aliases(program, aliases, errors);
    for (data, written) in fresh {
        let mut variables = TypeVariables::of(&written.params);
        for (name, fields) in &written.constructors {
            if errors.len() >= MOST_ERRORS {
                return;
            }
            let fields = fields
                .iter()
                .map(|ty| field(program, &mut variables, ty))
                .collect::<Result<_, _>>();
            let fields = fields.map_err(|error| errors.push(error)).unwrap_or_default();
            let id = ConId(program.constructors.len() as u32);
            let name = Name::new(name.text);
            program.scope.constructors.insert(name.clone(), id);
            program.constructors.push(Constructor { name, data, fields });
            program.data[data.index()].constructors.push(id);
        }
    }
}

fn refuse_repeats<'w, 's: 'w>(
    what: &str,
    names: impl Iterator<Item = &'w ast::Word<'s>>,
    errors: &mut Vec<Diagnostic>,
) {
    let mut seen = HashMap::new();
    for name in names {
        let first = seen.insert(name.text, name.span);
        errors.extend(first.map(|first| twice(what, name.text, name.span, first)));
    }
}

/// The order of the constructors makes no difference to a program, so it makes none here.
fn repeats_prelude(program: &Program, data: &ast::Data) -> bool {
    let prelude = program.scope.types.get(data.name.text).filter(|id| id.in_prelude());
    let Some(original) = prelude.map(|&id| &program[id]) else { return false };
    let same = |&id: &ConId, (name, fields): &(ast::Word, Vec<ast::Type>)| {
        let resolved = |ty| field(program, &mut TypeVariables::of(&data.params), ty).ok();
        let fields: Option<Vec<Type>> = fields.iter().map(resolved).collect();
        program[id].name == name.text && fields.as_ref() == Some(&program[id].fields)
    };
    original.params.len() == data.params.len()
        && original.constructors.len() == data.constructors.len()
        && original.constructors.iter().all(|id| data.constructors.iter().any(|it| same(id, it)))
}
