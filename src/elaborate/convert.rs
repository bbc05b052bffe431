//! The source's names, places, types and operators as the core language has them.

use unravel_lang::matching::Head;
use unravel_lang::program as rec;
use unravel_lang::text::Span;

use crate::ind::tree::*;

pub fn names(names: &[rec::Name]) -> Vec<Name> {
    names.iter().map(|name| name.as_str().into()).collect()
}

pub fn ty(declared: &rec::Type) -> Type {
    match declared {
        rec::Type::Var(index) => Type::Var(*index as usize),
        rec::Type::Data(data, arguments) => {
            Type::Data(DataId::new(data.index()), arguments.iter().map(ty).collect())
        }
        rec::Type::Tuple(parts) => Type::Tuple(parts.iter().map(ty).collect()),
        rec::Type::Arrow(parts) => Type::Arrow(Box::new((ty(&parts.0), ty(&parts.1)))),
    }
}

/// The tag of a head that is not a literal.
pub fn tag(head: &Head) -> Tag {
    match head {
        Head::Con(id) => constructor(*id),
        Head::Tuple(count) => Tag::Tuple(*count),
        Head::Nat(_) => unreachable!("a literal has no tag"),
    }
}

pub fn operator(operator: rec::Operator) -> Operator {
    match operator {
        rec::Operator::Add => Operator::Add,
        rec::Operator::Monus => Operator::Monus,
        rec::Operator::Multiply => Operator::Multiply,
        rec::Operator::Divide => Operator::Divide,
        rec::Operator::Remainder => Operator::Remainder,
    }
}

pub fn relation(relation: rec::Relation) -> Relation {
    match relation {
        rec::Relation::Equal => Relation::Equal,
        rec::Relation::Unequal => Relation::Unequal,
        rec::Relation::Less => Relation::Less,
        rec::Relation::LessEqual => Relation::LessEqual,
        rec::Relation::Greater => Relation::Greater,
        rec::Relation::GreaterEqual => Relation::GreaterEqual,
    }
}

/// A variable of the source keeps its number.
pub fn local(local: rec::Local) -> Local {
    Local::new(local.index())
}

pub fn constructor(id: rec::ConId) -> Tag {
    Tag::Con(ConId::new(id.index()))
}

pub fn place(span: Span) -> Place {
    (span.start, span.end)
}

pub fn data_types(program: &rec::Program) -> Program {
    let mut core = Program::new();
    for (id, data) in program.data.iter().enumerate().skip(BUILT_IN_TYPES) {
        let name = program.show_data(rec::DataId(id as u32)).into();
        core.data.push(DataType { name, params: names(&data.params) });
    }
    for (id, declared) in program.constructors.iter().enumerate().skip(core.constructors.len()) {
        core.constructors.push(Constructor {
            name: program.show_constructor(rec::ConId(id as u32)).into(),
            data: DataId::new(declared.data.index()),
            fields: declared.fields.iter().map(ty).collect(),
            place: (0, 0),
        });
    }
    core
}
