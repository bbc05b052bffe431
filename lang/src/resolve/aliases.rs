//! Declares the aliases of a file, each after those that it mentions.

use hashbrown::HashMap;

use super::types::{TypeVariables, Variables};
use crate::program::{Alias, Name, Program, Type};
use crate::stack::one_level_down;
use crate::syntax::ast::{self, TypeKind, Word};
use crate::text::{Diagnostic, codes};

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Begun,
    Done,
}

struct Aliases<'a, 's> {
    program: &'a mut Program,
    written: HashMap<&'s str, (&'a ast::Alias<'s>, Progress)>,
    errors: &'a mut Vec<Diagnostic>,
}

/// The names of the file's data types must be in scope already.
pub fn declare_aliases(program: &mut Program, all: &[ast::Alias], errors: &mut Vec<Diagnostic>) {
    for alias in all {
        program.scope.types.remove(alias.name.text);
    }
    let written = all.iter().map(|alias| (alias.name.text, (alias, Progress::Waiting))).collect();
    let mut aliases = Aliases { program, written, errors };
    for alias in all {
        aliases.require(alias.name);
    }
}

impl<'s> Aliases<'_, 's> {
    /// Declares the alias of this name, if there is one and that has not been done.
    fn require(&mut self, name: Word<'s>) {
        let Some((alias, progress)) = self.written.get_mut(name.text) else { return };
        let alias = *alias;
        let ty = match *progress {
            Progress::Waiting => {
                *progress = Progress::Begun;
                self.require_mentioned(&alias.ty);
                let mut variables = TypeVariables::of(&alias.params);
                variables.resolve(self.program, &alias.ty, Variables::Declaration)
            }
            Progress::Begun => {
                let title = format!("the alias `{}` mentions itself", name.text);
                Err(Diagnostic::new(codes::RECURSIVE_ALIAS, title)
                    .at(name.span, "here")
                    .with_hint("a recursive type is declared with `data`"))
            }
            Progress::Done => return,
        };
        // An alias with an error stands for the unit type, so that its uses cause no further errors.
        let ty = ty.map_err(|error| self.errors.push(error)).unwrap_or(Type::Tuple(Vec::new()));
        let params = alias.params.len();
        self.program.scope.aliases.insert(Name::new(name.text), Alias { params, ty });
        self.written.insert(name.text, (alias, Progress::Done));
    }

    fn require_mentioned(&mut self, ty: &ast::Type<'s>) {
        let parts = match &ty.kind {
            TypeKind::Var(_) => &[][..],
            TypeKind::Tuple(parts) => parts,
            TypeKind::Arrow(ends) => &**ends,
            TypeKind::Data(name, arguments) => {
                self.require(*name);
                arguments
            }
        };
        for part in parts {
            one_level_down(|| self.require_mentioned(part));
        }
    }
}
