//! The functions that give the sizes of values.
//!
//! A size is what the kernel takes it to be: a constructor or tuple with fields counts 1 plus its
//! fields, and all else 0. The size of a parameterised type takes one for each parameter.

use std::collections::BTreeSet;

use unravel_lang::program::{DataId, Type};

use super::data::{Data, occurrences};
use super::print::{APPLICATION, ATOM, SIZE_PREFIX, Scope, TOP, Text, follow, hang, spaced};
use super::terms::{Var, heads};

impl<'a> Data<'a> {
    /// The size function of a type, given that of each type variable.
    pub fn size(&self, scope: &Scope, variables: &[String], ty: &Type) -> Text {
        let (name, parts) = match ty {
            Type::Var(index) => return Text(variables[*index as usize].clone(), ATOM),
            Type::Data(DataId::NAT, _) => {
                let name = scope.clone().fresh("n");
                return Text(format!("fun {name} : {} => {name}", scope.ty(ty).0), TOP);
            }
            Type::Data(data, arguments) => (self.data_size(*data), arguments),
            Type::Tuple(parts) if !parts.is_empty() => {
                let mut known = self.tuple_sizes.borrow_mut();
                let new = || self.names.global(&format!("{SIZE_PREFIX}tuple{}", parts.len()));
                (known.entry(parts.len()).or_insert_with(new).clone(), parts)
            }
            _ => return Text(format!("fun _ : {} => 0", scope.ty(ty).0), TOP),
        };
        Text::apply(name, parts.iter().map(|part| self.size(scope, variables, part).at(ATOM)))
    }

    /// The size of `value`, whose type is `ty`.
    pub fn size_of(&self, scope: &Scope, variables: &[String], ty: &Type, value: String) -> Text {
        match ty {
            Type::Data(DataId::NAT, _) => Text(value, ATOM),
            Type::Arrow(_) => Text("0".into(), ATOM),
            _ => Text::apply(self.size(scope, variables, ty).at(APPLICATION), [value]),
        }
    }

    fn data_size(&self, data: DataId) -> String {
        let own = self.names.data(data);
        let new = || {
            self.names.global(&format!("{SIZE_PREFIX}{}", own.rsplit('.').next().unwrap_or(&own)))
        };
        self.sizes.borrow_mut().entry(data).or_insert_with(new).clone()
    }

    /// The size functions that have been asked for and those that they need, with their names.
    pub fn size_definitions(&self) -> (Vec<String>, BTreeSet<String>) {
        let wanted =
            |group: &Vec<DataId>| group.iter().any(|it| self.sizes.borrow().contains_key(it));
        let groups: Vec<_> = self.groups().collect();
        let mut texts: Vec<_> =
            groups.into_iter().rev().filter(wanted).map(|group| self.group_size(&group)).collect();
        let tuples = self.tuple_sizes.borrow().clone();
        for (&width, name) in tuples.iter().rev() {
            let (binders, size) = self.size_clauses(width, &Type::Tuple(Type::variables(width)));
            texts.push(format!("Definition {name}{binders} {size}."));
        }
        texts.reverse();
        (texts, tuples.into_values().chain(self.sizes.borrow().values().cloned()).collect())
    }

    fn group_size(&self, group: &[DataId]) -> String {
        let count = self.program[group[0]].params.len();
        let clauses = |data| self.size_clauses(count, &Type::Data(data, Type::variables(count)));
        let (name, (binders, size)) = (self.data_size(group[0]), clauses(group[0]));
        let recursive = |(inner, _): &(DataId, _)| group.contains(inner);
        if !occurrences(self.program, group[0]).iter().any(recursive) {
            return format!("Definition {name}{binders} {size}.");
        }
        if count > 0 && self.is_regular(group) {
            // With the parameters outside the fixpoint, another size may recurse through this one.
            let scope = Scope::new(self.program, self.names, count);
            let own = format!("{name}{}", spaced(size_variables(&mut scope.clone())));
            let fixpoint = format!("Fixpoint {name} {}.", size.replace(&own, &name));
            return format!(
                "Section Size.\n  Context{binders}.\n  {}\nEnd Size.",
                hang(&fixpoint, 2)
            );
        }
        let each = |&data: &DataId| {
            let (binders, size) = clauses(data);
            format!("{}{binders} {size}", self.data_size(data))
        };
        format!("Fixpoint {}.", group.iter().map(each).collect::<Vec<_>>().join("\nwith "))
    }

    /// The binders for the type variables and their sizes, and the rest of the definition.
    fn size_clauses(&self, count: usize, ty: &Type) -> (String, String) {
        let mut scope = Scope::new(self.program, self.names, count);
        let sizes = size_variables(&mut scope);
        let binders = scope.type_binders("{}") + &size_binders(&scope, &sizes);
        let whole = Var::new("x", ty.clone());
        let head = format!(
            "{} : {} :=",
            scope.binders(std::slice::from_ref(&whole)),
            scope.ty(&Type::NAT).0
        );
        let mut text = format!("{}\n  match {} with", head.trim_start(), scope.name(&whole));
        for (head, fields) in heads(self.program, ty) {
            let mut inner = scope.clone();
            let names: Vec<String> =
                (1..=fields.len()).map(|at| inner.fresh(&format!("x{at}"))).collect();
            let pattern = scope.built(&head, names.iter().map(|name| Text(name.clone(), ATOM))).0;
            let parts =
                fields.iter().zip(names).map(|(ty, name)| self.size_of(&inner, &sizes, ty, name).0);
            let sum: Vec<String> =
                (!fields.is_empty()).then(|| "1".into()).into_iter().chain(parts).collect();
            let sum = if sum.is_empty() { "0".into() } else { sum.join(" + ") };
            text += &follow(&format!("\n  | {pattern} =>"), &sum, 6);
        }
        (binders, text + "\n  end")
    }
}

/// Names for the size function of each type variable.
pub fn size_variables(scope: &mut Scope) -> Vec<String> {
    scope.types.clone().iter().map(|ty| scope.fresh(&format!("size_{ty}"))).collect()
}

pub fn size_binders(scope: &Scope, sizes: &[String]) -> String {
    let binder = |(size, ty)| format!("({size} : {ty} -> {})", scope.ty(&Type::NAT).0);
    spaced(sizes.iter().zip(&scope.types).map(binder))
}
