//! Reads types and their declarations.

use hashbrown::HashMap;
use unravel_lang::text::Token;

use super::reader::{Read, Reader, declare, expected, unknown};
use super::term::{Item, RawKind, RawTerm, place};
use crate::ind::tree::*;

impl<'s> Reader<'s> {
    pub(super) fn data_types(&mut self, program: &mut Program, items: &[Item<'s>]) -> Read<()> {
        let declared = || {
            items.iter().filter_map(|item| {
                if let Item::Data(head, all) = item { Some((head, all)) } else { None }
            })
        };
        for (head, _) in declared() {
            let (name, params) = head.applied();
            let param = |param: &RawTerm| {
                param.variable().map(Name::from).ok_or_else(|| expected("a type variable", param))
            };
            let params = params.iter().map(param).collect::<Read<_>>()?;
            program.data.push(DataType {
                name: declare(&mut self.types, name, DataId::new(program.data.len()))?,
                params,
            });
        }
        let built_in = program.constructors.len();
        let names = program.data[..BUILT_IN_TYPES].iter().map(|data| &data.name);
        add_built_in(&mut self.types, names, DataId::new);
        for (data, (_, constructors)) in (BUILT_IN_TYPES..).map(DataId::new).zip(declared()) {
            for constructor in constructors {
                let (name, fields) = constructor.applied();
                // A variable that is not a parameter gets an index that the kernel refuses.
                let mut variables = program[data].params.clone();
                let fields = fields
                    .iter()
                    .map(|field| self.ty(field, &mut variables))
                    .collect::<Read<_>>()?;
                let id = ConId::new(program.constructors.len());
                let name = declare(&mut self.constructors, name, id)?;
                program.constructors.push(Constructor {
                    name,
                    data,
                    fields,
                    place: place(constructor),
                });
            }
        }
        add_built_in(
            &mut self.constructors,
            program.constructors[..built_in].iter().map(|each| &each.name),
            ConId::new,
        );
        Ok(())
    }

    pub(super) fn constructor(&self, term: &RawTerm) -> Read<ConId> {
        let name = term.dotted().ok_or_else(|| expected("a constructor", term))?;
        self.constructors.get(&name).copied().ok_or_else(|| unknown(&name, term))
    }

    pub(super) fn ty(&self, term: &RawTerm, variables: &mut Vec<Name>) -> Read<Type> {
        let (head, arguments) = term.applied();
        self.applied_type(head, arguments, variables)
    }

    pub(super) fn applied_type(
        &self,
        head: &RawTerm,
        arguments: &[RawTerm],
        variables: &mut Vec<Name>,
    ) -> Read<Type> {
        let mut each = |parts: &[RawTerm]| {
            parts.iter().map(|part| self.ty(part, variables)).collect::<Read<_>>()
        };
        match (&head.kind, head.variable(), arguments) {
            (RawKind::Name(parts), None, _) => {
                let name = parts.join(".");
                Ok(Type::Data(
                    *self.types.get(&name).ok_or_else(|| unknown(&name, head))?,
                    each(arguments)?,
                ))
            }
            (RawKind::Tuple(parts), _, []) => each(parts).map(Type::Tuple),
            (RawKind::Apply(_), _, []) => self.ty(head, variables),
            (RawKind::Binary(Token::Arrow, parts), _, []) => Ok(Type::Arrow(Box::new((
                self.ty(&parts[0], variables)?,
                self.ty(&parts[1], variables)?,
            )))),
            (_, Some(name), []) => Ok(Type::Var(
                variables.iter().position(|known| &**known == name).unwrap_or_else(|| {
                    variables.push(name.into());
                    variables.len() - 1
                }),
            )),
            _ => Err(expected("a type", head)),
        }
    }
}

fn add_built_in<'a, Id>(
    table: &mut HashMap<String, Id>,
    names: impl Iterator<Item = &'a Name>,
    id: fn(usize) -> Id,
) {
    for (index, name) in names.enumerate() {
        table.entry(name.to_string()).or_insert(id(index));
        table.insert(format!("Prelude.{name}"), id(index));
    }
}
