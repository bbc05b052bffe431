//! Data types as Rocq's inductive types, where it has them.

use std::cell::RefCell;
use std::collections::BTreeMap;

use unravel_lang::program::{DataId, Program, Type};

use super::obstacle::{ExportFailure, Unfit};
use super::print::{Names, Scope};
use crate::digraph::Components;

pub struct Data<'a> {
    pub(super) program: &'a Program,
    pub(super) names: &'a Names,
    /// The groups of mutually recursive types, each after those that it mentions.
    groups: Components,
    /// The size functions that have been asked for, and those of tuples by their widths.
    pub(super) sizes: RefCell<BTreeMap<DataId, String>>,
    pub(super) tuple_sizes: RefCell<BTreeMap<usize, String>>,
}

pub fn fields(program: &Program, data: DataId) -> impl Iterator<Item = &Type> {
    program[data].constructors.iter().flat_map(|&id| &program[id].fields)
}

/// Each data type that is written in the fields of `data`, with its arguments.
pub fn occurrences(program: &Program, data: DataId) -> Vec<(DataId, Vec<Type>)> {
    let found = RefCell::new(Vec::new());
    let note = |ty: &Type| {
        if let Type::Data(inner, arguments) = ty {
            found.borrow_mut().push((*inner, arguments.clone()));
        }
        false
    };
    for field in fields(program, data) {
        field.any(&note);
    }
    found.into_inner()
}

impl<'a> Data<'a> {
    pub fn new(program: &'a Program, names: &'a Names) -> Result<Data<'a>, ExportFailure> {
        let groups = Components::new(program.data.len(), |data| {
            occurrences(program, DataId(data as u32)).into_iter().map(|(inner, _)| inner.index())
        });
        let this = Data {
            program,
            names,
            groups,
            sizes: Default::default(),
            tuple_sizes: Default::default(),
        };
        // Whether a later type may recurse through this one's arguments.
        let mut nests = vec![false; program.data.len()];
        for group in this.groups() {
            for &data in &group {
                this.check(data, &group, &nests)
                    .map_err(|unfit| ExportFailure::Data(data, unfit))?;
            }
            nests[group[0].index()] = this.is_regular(&group)
                && occurrences(program, group[0]).iter().all(|(inner, arguments)| {
                    *inner == group[0]
                        || nests[inner.index()]
                        || !arguments.iter().any(Type::has_variable)
                });
        }
        Ok(this)
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = Vec<DataId>> {
        self.groups.iter().map(|group| group.iter().map(|&at| DataId(at as u32)).collect())
    }

    /// Whether the group is one type, which keeps its arguments when it mentions itself.
    pub(super) fn is_regular(&self, group: &[DataId]) -> bool {
        let [data] = *group else { return false };
        let own = Type::variables(self.program[data].params.len());
        occurrences(self.program, data).iter().all(|(inner, given)| *inner != data || *given == own)
    }

    fn check(&self, data: DataId, group: &[DataId], nests: &[bool]) -> Result<(), Unfit> {
        if self.program[data].params.len() != self.program[group[0]].params.len() {
            return Err(Unfit::Parameters(group[0]));
        }
        let recurs =
            |ty: &Type| ty.any(&|it| matches!(it, Type::Data(own, _) if group.contains(own)));
        let barred = |(inner, arguments): &(DataId, Vec<Type>)| {
            !nests[inner.index()] && arguments.iter().any(recurs)
        };
        let found = occurrences(self.program, data).into_iter().find(barred);
        found.map_or(Ok(()), |(inner, _)| Err(Unfit::Nested(inner)))
    }

    /// The declarations of the user's types.
    pub fn declarations(&self) -> Vec<String> {
        let group = |group: Vec<DataId>| {
            let scope = Scope::new(self.program, self.names, self.program[group[0]].params.len());
            let types: Vec<String> =
                group.iter().map(|&data| self.inductive(&scope, data)).collect();
            let mut text = format!("Inductive {}.", types.join("\nwith "));
            let constructors = group.iter().flat_map(|&data| &self.program[data].constructors);
            for &id in constructors.filter(|_| !scope.types.is_empty()) {
                let name = self.names.constructor(id);
                let types = scope.types.join(" ");
                text += &format!("\nArguments {name} {{{types}}}.");
            }
            text
        };
        self.groups().filter(|group| !group[0].in_prelude()).map(group).collect()
    }

    fn inductive(&self, scope: &Scope, data: DataId) -> String {
        let mut text = format!("{}{} : Type :=", self.names.data(data), scope.type_binders("()"));
        for &id in &self.program[data].constructors {
            let own = Type::Data(data, Type::variables(scope.types.len()));
            let arrow = |to, field: &Type| Type::arrow(field.clone(), to);
            let ty = scope.ty(&self.program[id].fields.iter().rfold(own, arrow));
            text += &format!("\n| {} : {}", self.names.constructor(id), ty.0);
        }
        text
    }
}
