//! Names and types as messages show them.

use std::borrow::Cow;

use super::declarations::{FunctionKind, Program};
use super::ids::{ConId, DataId, FunId, Name};
use super::phrase::Phrase;
use super::types::{Signature, Type};

/// A name of the prelude that the file has taken for itself is shown with `Prelude.` before it.
fn qualified(name: &str, hidden: bool) -> Cow<'_, str> {
    if hidden { format!("Prelude.{}", name.trim_start_matches('_')).into() } else { name.into() }
}

impl Program {
    pub fn show_data(&self, data: DataId) -> Cow<'_, str> {
        let name = &self[data].name;
        qualified(name, self.scope.types.get(name) != Some(&data))
    }

    pub fn show_constructor(&self, constructor: ConId) -> Cow<'_, str> {
        let name = &self[constructor].name;
        qualified(name, self.scope.constructors.get(name) != Some(&constructor))
    }

    pub fn show_function(&self, function: FunId) -> Cow<'_, str> {
        let name = &self[function].name;
        let hidden = || self.scope.functions.get(name) != Some(&function);
        qualified(name, self.in_prelude(function) && hidden())
    }

    /// The function as a message names it: `go` in `chunks`.
    pub fn mention(&self, function: FunId) -> String {
        match self[function].kind {
            FunctionKind::Local { parent, .. } => {
                format!("`{}` in `{}`", self[function].name, self[parent].name)
            }
            _ => {
                format!("`{}`", self.show_function(function))
            }
        }
    }

    /// The name without the `_` that hides a helper of the prelude.
    pub fn bare_name(&self, function: FunId) -> &str {
        let name = &self[function].name;
        // A specialised copy has the name of its origin, so the number alone does not tell.
        let is_users = !self.in_prelude(function) && self.scope.functions.contains_key(name);
        if is_users { name } else { name.trim_start_matches('_') }
    }

    /// The function as the user would know it. A helper of the prelude is known by what it serves.
    pub fn known_name(&self, function: FunId) -> &str {
        let name = &self[function].name;
        let calls_it = |caller: &FunId| {
            let mut found = false;
            self[*caller].body.each_call(|call| found |= call.function == function);
            found && *caller != function
        };
        match function {
            FunId::APPEND => "++",
            FunId::RANGE => "[..]",
            FunId::EQUAL_NAT => "==",
            _ if self[function].kind == FunctionKind::Equality => "==",
            _ if self.in_prelude(function) && name.starts_with('_') => {
                let mut callers = (0..self.prelude_functions as u32).map(FunId);
                callers.find(calls_it).map_or(name, |caller| self.known_name(caller))
            }
            _ => name,
        }
    }

    /// The type as it is written after a colon.
    pub fn show_signature(&self, signature: &Signature) -> String {
        let Signature { variables, equalities, .. } = signature;
        let ty = String::from(self.show_type(signature.written(), variables));
        let context: Vec<String> =
            equalities.iter().map(|&at| format!("Eq {}", variables[at as usize])).collect();
        match &context[..] {
            [] => ty,
            [one] => format!("{one} => {ty}"),
            several => format!("({}) => {ty}", several.join(", ")),
        }
    }

    pub fn show_type(&self, ty: &Type, variables: &[Name]) -> Phrase {
        let show = |ty: &Type| self.show_type(ty, variables);
        match ty {
            Type::Var(index) => Phrase::atom(&variables[*index as usize]),
            Type::Tuple(parts) => Phrase::tuple(parts.iter().map(show)),
            Type::Arrow(parts) => show(&parts.0).arrow(show(&parts.1)),
            Type::Data(data, arguments) => {
                Phrase::atom(self.show_data(*data)).applied(arguments.iter().map(show))
            }
        }
    }
}
