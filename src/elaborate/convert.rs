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
    let data = |data: &rec::DataType| DataType {
        name: data.name.as_str().into(),
        params: names(&data.params),
    };
    core.data.extend(program.data[BUILT_IN_TYPES..].iter().map(data));
    core.constructors.extend(program.constructors[core.constructors.len()..].iter().map(
        |constructor| Constructor {
            name: constructor.name.as_str().into(),
            data: DataId::new(constructor.data.index()),
            fields: constructor.fields.iter().map(ty).collect(),
            place: (0, 0),
        },
    ));
    core
}
