//! Types as they are declared.

use super::ids::{DataId, Name};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// An index into the variables of the signature or the data type.
    Var(u32),
    Data(DataId, Vec<Type>),
    /// With no components, the unit type.
    Tuple(Vec<Type>),
    Arrow(Box<(Type, Type)>),
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub variables: Vec<Name>,
    /// The variables that have `Eq`. For each, the type starts with a parameter that compares them.
    pub equalities: Vec<u32>,
    pub ty: Type,
}

impl Signature {
    /// The signature that is written `(Eq a, Eq b) => ty`.
    pub fn new(variables: Vec<Name>, equalities: Vec<u32>, ty: Type) -> Signature {
        let with = |ty, &variable| Type::arrow(Type::equality(Type::Var(variable)), ty);
        Signature { variables, ty: equalities.iter().rfold(ty, with), equalities }
    }

    /// The type as it stands after `=>`.
    pub fn written(&self) -> &Type {
        self.ty.after(self.equalities.len())
    }
}

impl Type {
    pub const NAT: Type = Type::Data(DataId::NAT, Vec::new());
    pub const BOOL: Type = Type::Data(DataId::BOOL, Vec::new());

    /// The first `count` type variables.
    pub fn variables(count: usize) -> Vec<Type> {
        (0..count as u32).map(Type::Var).collect()
    }

    pub fn arrow(from: Type, to: Type) -> Type {
        Type::Arrow(Box::new((from, to)))
    }

    /// The type of a function that compares two values of this one.
    pub fn equality(compared: Type) -> Type {
        Type::arrow(compared.clone(), Type::arrow(compared, Type::BOOL))
    }

    fn as_arrow(&self) -> Option<&(Type, Type)> {
        match self {
            Type::Arrow(parts) => Some(parts),
            _ => None,
        }
    }

    /// The types to the left of each outer arrow.
    pub fn arguments(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(self.as_arrow(), |(_, to)| to.as_arrow()).map(|(from, _)| from)
    }

    /// What is left once `count` arguments, or all that it takes, are supplied.
    pub fn after(&self, count: usize) -> &Type {
        (0..count).fold(self, |ty, _| ty.as_arrow().map_or(ty, |(_, to)| to))
    }

    /// Whether the type, or any type written in it, passes the test.
    pub fn any(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Var(_) => false,
                Type::Data(_, parts) | Type::Tuple(parts) => parts.iter().any(|ty| ty.any(test)),
                Type::Arrow(parts) => parts.0.any(test) || parts.1.any(test),
            }
    }

    pub fn has_arrow(&self) -> bool {
        self.any(&|part| matches!(part, Type::Arrow(_)))
    }

    pub fn has_variable(&self) -> bool {
        self.any(&|part| matches!(part, Type::Var(_)))
    }

    /// Whether some types in place of its variables make it `ty`. `chosen` has those that are fixed
    /// so far, and gets the rest.
    pub fn has_instance(&self, ty: &Type, chosen: &mut [Option<Type>]) -> bool {
        let mut all = |xs: &[Type], ys: &[Type]| {
            xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| x.has_instance(y, chosen))
        };
        match (self, ty) {
            (Type::Var(index), _) => {
                chosen[*index as usize].get_or_insert_with(|| ty.clone()) == ty
            }
            (Type::Data(f, xs), Type::Data(g, ys)) => f == g && all(xs, ys),
            (Type::Tuple(xs), Type::Tuple(ys)) => all(xs, ys),
            (Type::Arrow(f), Type::Arrow(g)) => {
                f.0.has_instance(&g.0, chosen) && f.1.has_instance(&g.1, chosen)
            }
            _ => false,
        }
    }

    /// The type with `arguments` in place of its variables.
    pub fn substitute(&self, arguments: &[Type]) -> Type {
        let each = |parts: &[Type]| parts.iter().map(|ty| ty.substitute(arguments)).collect();
        match self {
            Type::Var(index) => arguments[*index as usize].clone(),
            Type::Data(data, parts) => Type::Data(*data, each(parts)),
            Type::Tuple(parts) => Type::Tuple(each(parts)),
            Type::Arrow(parts) => {
                Type::arrow(parts.0.substitute(arguments), parts.1.substitute(arguments))
            }
        }
    }
}
