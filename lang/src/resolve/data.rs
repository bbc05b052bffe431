//! Resolves types and data declarations.

use hashbrown::HashMap;

use super::unknown::{twice, unknown};
use crate::program::{ConId, Constructor, DataId, DataType, Name, Program, Type};
use crate::syntax::MOST_ERRORS;
use crate::syntax::ast::{self, TypeKind};
use crate::text::{Diagnostic, plural};

/// Where a type is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// A new variable is quantified implicitly.
    Signature,
    Field,
}

pub fn resolve_type(
    program: &Program,
    ty: &ast::Type,
    variables: &mut Vec<Name>,
    position: Position,
) -> Result<Type, Diagnostic> {
    let mut part = |ty| resolve_type(program, ty, variables, position);
    match &ty.kind {
        TypeKind::Var(name) => match variables.iter().position(|variable| variable == name) {
            Some(index) => Ok(Type::Var(index as u32)),
            None if position == Position::Signature => {
                variables.push(Name::new(name));
                Ok(Type::Var(variables.len() as u32 - 1))
            }
            None => {
                let hint = format!("list it after the name of the type: `data T {name} = …`");
                let known = variables.iter().chain(program.scope.types.keys()).map(Name::as_str);
                let error = unknown("type variable", name, ty.span, known);
                Err(if error.hint().is_some() { error } else { error.with_hint(hint) })
            }
        },
        TypeKind::Tuple(parts) => parts.iter().map(part).collect::<Result<_, _>>().map(Type::Tuple),
        TypeKind::Arrow(_) if position == Position::Field => {
            Err(Diagnostic::new("E024", "a constructor's field cannot have a function type")
                .at(ty.span, "a function type")
                .with_note(
                    "with `data T = T (T -> Nat)`, a program can loop with no recursive call",
                )
                .with_hint("make the field a parameter of the type, as in `Maybe (Nat -> Nat)`"))
        }
        TypeKind::Arrow(parts) => Ok(Type::arrow(part(&parts[0])?, part(&parts[1])?)),
        TypeKind::Data(name, arguments) => {
            let types = &program.scope.types;
            let known = || types.keys().map(Name::as_str);
            let data = *types
                .get(name.text)
                .ok_or_else(|| unknown("type", name.text, name.span, known()))?;
            let wanted = program[data].params.len();
            if arguments.len() != wanted {
                let title =
                    format!("the type `{}` takes {}", name.text, plural(wanted, "argument"));
                let error = Diagnostic::new("E023", title);
                let error = error.at(ty.span, format!("this has {}", arguments.len()));
                return Err(match arguments.len() > wanted {
                    true => error.with_hint("write `List (Maybe Nat)`, with the outer type first"),
                    false => error,
                });
            }
            Ok(Type::Data(data, arguments.iter().map(part).collect::<Result<_, _>>()?))
        }
    }
}

pub fn declare_data<'s>(
    program: &mut Program,
    declarations: &[ast::Data<'s>],
    errors: &mut Vec<Diagnostic>,
) {
    let (mut types, mut constructors) = (HashMap::new(), HashMap::new());
    let mut fresh = Vec::new();
    for data in declarations {
        let mut once = |what, seen: &mut HashMap<&'s str, _>, name: &ast::Word<'s>| {
            let first = seen.insert(name.text, name.span);
            errors.extend(first.map(|first| twice(what, name.text, name.span, first)));
        };
        once("type", &mut types, &data.name);
        data.constructors.iter().for_each(|(name, _)| once("constructor", &mut constructors, name));
        let mut params = HashMap::new();
        data.params.iter().for_each(|param| once("type variable", &mut params, param));
        if !repeats_prelude(program, data) {
            let id = DataId(program.data.len() as u32);
            let name = Name::new(data.name.text);
            program.scope.types.insert(name.clone(), id);
            program.data.push(DataType {
                name,
                span: data.name.span,
                params: param_names(data),
                constructors: Vec::new(),
            });
            fresh.push((id, data));
        }
    }
    for (data, written) in fresh {
        let mut variables = param_names(written);
        for (name, fields) in &written.constructors {
            if errors.len() >= MOST_ERRORS {
                return;
            }
            let field = |ty| resolve_type(program, ty, &mut variables, Position::Field);
            let fields = fields.iter().map(field).collect::<Result<_, _>>();
            let fields = fields.map_err(|error| errors.push(error)).unwrap_or_default();
            let (id, name) = (ConId(program.constructors.len() as u32), Name::new(name.text));
            program.scope.constructors.insert(name.clone(), id);
            program.constructors.push(Constructor { name, data, fields });
            program.data[data.index()].constructors.push(id);
        }
    }
}

fn param_names(data: &ast::Data) -> Vec<Name> {
    data.params.iter().map(|param| Name::new(param.text)).collect()
}

/// The order of the constructors makes no difference to a program, so it makes none here.
fn repeats_prelude(program: &Program, data: &ast::Data) -> bool {
    let prelude = program.scope.types.get(data.name.text).filter(|id| id.in_prelude());
    let Some(original) = prelude.map(|&id| &program[id]) else { return false };
    let same = |&id: &ConId, (name, fields): &(ast::Word, Vec<ast::Type>)| {
        let field = |ty| resolve_type(program, ty, &mut param_names(data), Position::Field).ok();
        let fields: Option<Vec<Type>> = fields.iter().map(field).collect();
        program[id].name == name.text && fields.as_ref() == Some(&program[id].fields)
    };
    original.params.len() == data.params.len()
        && original.constructors.len() == data.constructors.len()
        && original.constructors.iter().all(|id| data.constructors.iter().any(|it| same(id, it)))
}
