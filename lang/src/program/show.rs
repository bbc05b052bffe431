//! Names and types as messages show them.

use std::borrow::Cow;

use super::{ConId, DataId, FunId, Name, Program, Type};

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

    pub fn show_type(&self, ty: &Type, variables: &[Name]) -> String {
        let show = |ty: &Type| self.show_type(ty, variables);
        match ty {
            Type::Var(index) => variables[*index as usize].to_string(),
            Type::Tuple(parts) => {
                format!("({})", parts.iter().map(show).collect::<Vec<_>>().join(", "))
            }
            Type::Arrow(parts) => match &parts.0 {
                Type::Arrow(_) => format!("({}) -> {}", show(&parts.0), show(&parts.1)),
                from => format!("{} -> {}", show(from), show(&parts.1)),
            },
            Type::Data(data, arguments) => {
                let argument = |ty: &Type| match ty {
                    Type::Data(_, none) if none.is_empty() => format!(" {}", show(ty)),
                    Type::Var(_) | Type::Tuple(_) => format!(" {}", show(ty)),
                    _ => format!(" ({})", show(ty)),
                };
                let arguments: String = arguments.iter().map(argument).collect();
                format!("{}{arguments}", self.show_data(*data))
            }
        }
    }
}
