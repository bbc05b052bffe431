//! Core programs as the search makes them, and their text. None of this is shared with unravel.

use std::fmt::{self, Display, Formatter};

pub type Name = &'static str;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Variable(Name),
    /// A data type, or `->` or `,`, with its arguments.
    Applied(Name, Vec<Type>),
}

pub const NAT: Type = Type::Applied("Nat", Vec::new());
pub const BOOL: Type = Type::Applied("Bool", Vec::new());
/// `Knot` is only declared by a file that the kernel must refuse.
pub const DATA: &str = "data Tree a = Leaf | Node a (List (Tree a))\n";
pub const KNOT: &str = "data Knot = Knot (Knot -> Nat)\n";

impl Type {
    pub fn arrow(from: Type, to: Type) -> Type {
        Type::Applied("->", vec![from, to])
    }

    pub fn as_arrow(&self) -> Option<(&Type, &Type)> {
        match self {
            Type::Applied("->", ends) => Some((&ends[0], &ends[1])),
            _ => None,
        }
    }

    /// Each constructor, with the types of its fields.
    pub fn constructors(&self) -> Vec<(Name, Vec<Type>)> {
        let Type::Applied(name, args) = self else { return Vec::new() };
        let list = |element: &Type| Type::Applied("List", vec![element.clone()]);
        match *name {
            "Nat" => vec![("0", vec![]), ("Suc", vec![NAT])],
            "Bool" => vec![("False", vec![]), ("True", vec![])],
            "List" => vec![("Nil", vec![]), ("Cons", vec![args[0].clone(), self.clone()])],
            "Maybe" => vec![("Nothing", vec![]), ("Just", args.clone())],
            "Tree" => vec![("Leaf", vec![]), ("Node", vec![args[0].clone(), list(self)])],
            "Knot" => vec![("Knot", vec![Type::arrow(self.clone(), NAT)])],
            "," => vec![(",", args.clone())],
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Size {
    Of(Name),
    Literal(u64),
    Arithmetic(Name, Box<[Size; 2]>),
    Norm(usize, Name),
}

#[derive(Clone, Debug)]
pub struct Fact(pub Size, pub Name, pub Size);

#[derive(Clone, Debug)]
pub enum Sort {
    Value(Type),
    Bound(Option<Type>),
    Continuation(Box<Contract>),
}

#[derive(Clone, Debug)]
pub struct Contract {
    pub params: Vec<(Name, Sort)>,
    pub requires: Vec<Fact>,
    pub result: Type,
    pub ensures: Vec<(Pattern, Fact)>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    /// The number of each group around it. Their bounds are its first parameters.
    pub groups: Vec<usize>,
    pub inductions: Vec<usize>,
    pub contract: Contract,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    /// With the number of parameters that it shares with its caller.
    Definition {
        id: usize,
        shared: usize,
    },
    Hypothesis {
        id: usize,
        position: usize,
        in_group: bool,
    },
    Continuation(Name),
}

#[derive(Clone, Debug)]
pub enum Expr {
    Variable(Name),
    Literal(u64),
    Build(Name, Vec<Expr>),
    Operation(Name, Box<[Expr; 2]>),
    Call(Callee, Vec<Expr>),
    /// An argument that is erased.
    Bound(Size),
    Apply(Box<Expr>, Box<Expr>),
    Lambda(Vec<Name>, Box<Expr>),
    Case(Box<Expr>, Vec<(Pattern, Expr)>),
    By(Box<Expr>, Proof),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Variable(Name),
    As(Name, Box<Pattern>),
    Literal(u64),
    Build(Name, Vec<Pattern>),
}

#[derive(Clone, Debug)]
pub enum Proof {
    Sum(Vec<(u64, Fact)>),
    Cases(Box<[(Fact, Proof); 2]>),
}

fn joined<T: Display>(parts: impl IntoIterator<Item = T>, between: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(between)
}

fn applied(f: &mut Formatter, head: &str, parts: &[impl Display]) -> fmt::Result {
    match head {
        _ if parts.is_empty() => write!(f, "{head}"),
        "," | "->" => write!(f, "({})", joined(parts, &format!(" {head} "))),
        _ => write!(f, "({head} {})", joined(parts, " ")),
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Type::Variable(name) => write!(f, "{name}"),
            Type::Applied(head, args) => applied(f, head, args),
        }
    }
}

impl Display for Size {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Size::Of(name) => write!(f, "{name}"),
            Size::Literal(number) => write!(f, "{number}"),
            Size::Arithmetic(operator, sides) => {
                write!(f, "({} {operator} {})", sides[0], sides[1])
            }
            Size::Norm(id, name) => write!(f, "(f{id} {name})"),
        }
    }
}

impl Display for Fact {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{} {} {}", self.0, self.1, self.2)
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Pattern::Variable(name) => write!(f, "{name}"),
            Pattern::As(name, inner) => write!(f, "({name}@({inner}))"),
            Pattern::Literal(number) => write!(f, "{number}"),
            Pattern::Build(head, parts) => applied(f, head, parts),
        }
    }
}

impl Display for Proof {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let parts = match self {
            Proof::Sum(terms) => {
                joined(terms.iter().map(|(n, fact)| format!("({n} : {fact})")), ", ")
            }
            Proof::Cases(cases) => joined(cases.iter().map(|(a, b)| format!("{a} -> {b}")), "; "),
        };
        write!(f, "{{{parts}}}")
    }
}

impl Display for Callee {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Callee::Definition { id, .. } => write!(f, "f{id}"),
            Callee::Hypothesis { id, position, in_group: true } => write!(f, "h{position}.f{id}"),
            Callee::Hypothesis { position, .. } => write!(f, "h{position}"),
            Callee::Continuation(name) => write!(f, "{name}"),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Variable(name) => write!(f, "{name}"),
            Expr::Literal(number) => write!(f, "{number}"),
            Expr::Build(head, fields) => applied(f, head, fields),
            Expr::Operation(operator, sides) => write!(f, "({} {operator} {})", sides[0], sides[1]),
            Expr::Call(callee, args) => applied(f, &callee.to_string(), args),
            Expr::Bound(size) => write!(f, "@{size}"),
            Expr::Apply(function, arg) => write!(f, "({function} {arg})"),
            Expr::Lambda(params, body) => write!(f, "(\\{} -> {body})", params.join(" ")),
            Expr::Case(scrutinee, alternatives) => {
                let rows =
                    alternatives.iter().map(|(pattern, body)| format!("{pattern} -> {body}"));
                write!(f, "(case {scrutinee} of {{ {} }})", joined(rows, "; "))
            }
            Expr::By(inner, proof) => write!(f, "({inner} by {proof})"),
        }
    }
}

fn param(name: Name, sort: &Sort) -> String {
    match sort {
        Sort::Value(ty) => format!("({name} : {ty})"),
        Sort::Bound(Some(ty)) => format!("@({name} : {ty})"),
        Sort::Bound(None) => format!("@({name} : size)"),
        Sort::Continuation(inner) => format!("({name} : {})", signature(inner, 0)),
    }
}

fn signature(contract: &Contract, skipped: usize) -> String {
    let mut parts: Vec<String> =
        contract.params[skipped..].iter().map(|(name, sort)| param(name, sort)).collect();
    if !contract.requires.is_empty() {
        parts.push(format!("{{{}}}", joined(&contract.requires, ", ")));
    }
    let mut text = joined(parts.into_iter().chain([contract.result.to_string()]), " -> ");
    if !contract.ensures.is_empty() {
        let promises = contract.ensures.iter().map(|(result, fact)| format!("{result} -> {fact}"));
        text += &format!(" {{{}}}", joined(promises, "; "));
    }
    text
}

/// How many groups two definitions have in common.
pub fn shared_groups(a: &Definition, b: &Definition) -> usize {
    a.groups.iter().zip(&b.groups).take_while(|(a, b)| a == b).count()
}

/// The text of the definitions from `first` on, which must not continue a group.
pub fn text(definitions: &[Definition], first: usize) -> String {
    let mut text = String::new();
    for (id, definition) in definitions.iter().enumerate().skip(first) {
        let Definition { groups, inductions, contract, body } = definition;
        let open = if id == first { 0 } else { shared_groups(definition, &definitions[id - 1]) };
        for (depth, (name, sort)) in contract.params[..groups.len()].iter().enumerate().skip(open) {
            text += &format!("{}ind {} with h{depth} of\n", "  ".repeat(depth), param(name, sort));
        }
        let indent = "  ".repeat(groups.len());
        text += &format!("{indent}f{id} : {}\n{indent}f{id} = ", signature(contract, groups.len()));
        for (position, (name, sort)) in contract.params.iter().enumerate().skip(groups.len()) {
            let mark = if matches!(sort, Sort::Bound(_)) { "@" } else { "" };
            text += &match inductions.contains(&position) {
                true => format!("ind {mark}{name} with h{position} -> "),
                false => format!("\\{mark}{name} -> "),
            };
        }
        text += &format!("{body}\n");
    }
    text
}
