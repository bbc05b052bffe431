//! Resolves types, and the contexts of signatures.

use super::unknown::unknown;
use crate::program::{Alias, Name, Program, Type};
use crate::syntax::ast::{self, TypeKind};
use crate::text::{Diagnostic, Span, codes, plural};

/// How many parts the use of an alias may come to. Aliases of aliases can double at each step.
const MOST_PARTS: usize = 10_000;

/// Whose type variables a type may mention.
#[derive(Clone, Copy, PartialEq)]
pub enum Variables {
    /// Any: a new one stands for whatever type the caller chooses.
    Signature,
    /// Those that are listed after the name of the data type or the alias.
    Declaration,
    /// Those of the signatures around a local value.
    LocalValue,
}

/// The type variables of a declaration, and of the local signatures in it.
#[derive(Default)]
pub struct TypeVariables {
    pub names: Vec<Name>,
    pub in_scope: Vec<u32>,
}

impl TypeVariables {
    pub fn of(params: &[ast::Word]) -> TypeVariables {
        let names = params.iter().map(|param| Name::new(param.text)).collect();
        TypeVariables { names, in_scope: (0..params.len() as u32).collect() }
    }

    pub fn declare(&mut self, names: &[Name]) {
        for name in names {
            self.in_scope.push(self.names.len() as u32);
            self.names.push(name.clone());
        }
    }

    fn find(&self, name: &str) -> Option<u32> {
        self.in_scope.iter().copied().find(|&index| self.names[index as usize] == name)
    }

    /// The variables that have `Eq`, and the type after `=>`.
    pub fn signature(
        &mut self,
        program: &Program,
        written: &ast::Signature,
    ) -> Result<(Vec<u32>, Type), Diagnostic> {
        let ty = self.resolve(program, &written.ty, Variables::Signature)?;
        let mut equalities = Vec::new();
        for constraint in written.context.iter().flat_map(|context| listed(context)) {
            let variable = self.constrained(constraint)?;
            if !equalities.contains(&variable) {
                equalities.push(variable);
            }
        }
        Ok((equalities, ty))
    }

    /// The `a` of `Eq a`.
    fn constrained(&self, constraint: &ast::Type) -> Result<u32, Diagnostic> {
        let wrong = |label| {
            Diagnostic::new(codes::BAD_CONTEXT, "a context is made of `Eq a`")
                .at(constraint.span, label)
        };
        let TypeKind::Data(class, arguments) = &constraint.kind else {
            return Err(wrong("this is not a class"));
        };
        match &arguments[..] {
            _ if class.text != "Eq" => Err(no_such_class(class.span)),
            [ast::Type { kind: TypeKind::Var(name), .. }] => {
                self.find(name).ok_or_else(|| wrong("the type does not mention this variable"))
            }
            _ => Err(wrong("`Eq` takes one type variable")),
        }
    }

    pub fn resolve(
        &mut self,
        program: &Program,
        ty: &ast::Type,
        allowed: Variables,
    ) -> Result<Type, Diagnostic> {
        let mut part = |ty| self.resolve(program, ty, allowed);
        match &ty.kind {
            TypeKind::Var(name) => self.variable(program, name, ty.span, allowed).map(Type::Var),
            TypeKind::Tuple(parts) => {
                parts.iter().map(part).collect::<Result<_, _>>().map(Type::Tuple)
            }
            TypeKind::Arrow(parts) => Ok(Type::arrow(part(&parts[0])?, part(&parts[1])?)),
            TypeKind::Data(name, written) => {
                let scope = &program.scope;
                if let Some(&data) = scope.types.get(name.text) {
                    require_arguments(
                        ty.span,
                        name.text,
                        program[data].params.len(),
                        written.len(),
                    )?;
                    return Ok(Type::Data(
                        data,
                        written.iter().map(part).collect::<Result<_, _>>()?,
                    ));
                }
                let known = || scope.types.keys().chain(scope.aliases.keys()).map(Name::as_str);
                let alias = scope.aliases.get(name.text);
                let alias = alias.ok_or_else(|| unknown("type", name.text, name.span, known()))?;
                require_arguments(ty.span, name.text, alias.params, written.len())?;
                expand(alias, &written.iter().map(part).collect::<Result<Vec<_>, _>>()?, ty.span)
            }
        }
    }

    fn variable(
        &mut self,
        program: &Program,
        name: &str,
        span: Span,
        allowed: Variables,
    ) -> Result<u32, Diagnostic> {
        let hint = match (self.find(name), allowed) {
            (Some(index), _) => return Ok(index),
            (None, Variables::Signature) => {
                self.declare(&[Name::new(name)]);
                return Ok(self.names.len() as u32 - 1);
            }
            (None, Variables::Declaration) => {
                format!("list it after the name of the type: `data T {name} = …`")
            }
            (None, Variables::LocalValue) => {
                "a local value has one type, and is not polymorphic".into()
            }
        };
        let known = self.names.iter().chain(program.scope.types.keys()).map(Name::as_str);
        let error = unknown("type variable", name, span, known);
        Err(if error.hint().is_some() { error } else { error.with_hint(hint) })
    }
}

/// The parts of `(A, B)`, or `A` alone.
pub fn listed<'t, 's>(ty: &'t ast::Type<'s>) -> &'t [ast::Type<'s>] {
    if let TypeKind::Tuple(parts) = &ty.kind { parts } else { std::slice::from_ref(ty) }
}

pub fn no_such_class(span: Span) -> Diagnostic {
    Diagnostic::new(codes::FOREIGN_SYNTAX, "there are no type classes but `Eq`")
        .at(span, "here")
        .with_hint("use `Nat`, or pass the operation as an argument")
}

fn require_arguments(
    span: Span,
    name: &str,
    wanted: usize,
    given: usize,
) -> Result<(), Diagnostic> {
    if given == wanted {
        return Ok(());
    }
    let title = format!("the type `{name}` takes {}", plural(wanted, "argument"));
    let error = Diagnostic::new(codes::WRONG_ARITY, title).at(span, format!("this has {given}"));
    Err(if given > wanted {
        error.with_hint("write `List (Maybe Nat)`, with the outer type first")
    } else {
        error
    })
}

fn expand(alias: &Alias, arguments: &[Type], span: Span) -> Result<Type, Diagnostic> {
    let sizes: Vec<usize> = arguments.iter().map(|argument| parts(argument, &|_| 1)).collect();
    if parts(&alias.ty, &|variable| sizes[variable as usize]) > MOST_PARTS {
        let title = format!("the limit of {MOST_PARTS} parts in an alias was reached");
        let limit = Diagnostic::new(codes::ALIAS_TOO_LARGE, title)
            .at(span, "written out, this is too large");
        return Err(limit.with_hint("declare a `data` type for a part of it"));
    }
    Ok(alias.ty.substitute(arguments))
}

/// How many parts the type has, if each variable has so many.
fn parts(ty: &Type, of_variable: &impl Fn(u32) -> usize) -> usize {
    match ty {
        Type::Var(variable) => of_variable(*variable),
        Type::Data(_, inner) | Type::Tuple(inner) => {
            1 + inner.iter().map(|part| parts(part, of_variable)).sum::<usize>()
        }
        Type::Arrow(ends) => 1 + parts(&ends.0, of_variable) + parts(&ends.1, of_variable),
    }
}
