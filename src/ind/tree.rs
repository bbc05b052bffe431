//! The syntax tree of the core language. It is plain data: only the kernel gives it a meaning.

use std::ops::Index;

use num_bigint::BigUint;

pub type Name = Box<str>;
/// The bytes of the text that a part came from.
pub type Place = (u32, u32);

macro_rules! index_type {
    ($name:ident, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            pub fn new(index: usize) -> $name {
                $name(u32::try_from(index).expect("the limit on a file keeps its tables small"))
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(DataId, "An index into [`Program::data`].");
index_type!(ConId, "An index into [`Program::constructors`].");
index_type!(DefId, "An index into [`Program::definitions`].");
index_type!(Local, "An index into [`Definition::locals`].");

/// Tells one induction over a group of definitions from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GroupId(pub usize);

pub const NAT: DataId = DataId(0);
pub const BOOL: DataId = DataId(1);
pub const LIST: DataId = DataId(2);
pub const MAYBE: DataId = DataId(3);
pub const BUILT_IN_TYPES: usize = 4;
/// Only declared: everywhere else it is the literal 0.
pub const ZERO: ConId = ConId(0);
pub const SUC: ConId = ConId(1);
pub const FALSE: ConId = ConId(2);
pub const TRUE: ConId = ConId(3);
pub const NIL: ConId = ConId(4);
pub const CONS: ConId = ConId(5);

#[derive(Clone, Debug)]
pub struct Program {
    pub data: Vec<DataType>,
    pub constructors: Vec<Constructor>,
    /// Each sees only the earlier ones, except through a hypothesis.
    pub definitions: Vec<Definition>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DataType {
    pub name: Name,
    pub params: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constructor {
    pub name: Name,
    pub data: DataId,
    pub fields: Vec<Type>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// One of the variables of the contract, or of the data type, that it is written in.
    Var(usize),
    Data(DataId, Vec<Type>),
    Tuple(Vec<Type>),
    Arrow(Box<(Type, Type)>),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub place: Place,
    /// The inductions over groups of definitions that it is part of, outermost first. Their
    /// bounds are its first parameters.
    pub groups: Vec<GroupId>,
    /// The positions of the other parameters that it does induction on.
    pub inductions: Vec<usize>,
    pub contract: Contract,
    /// How many of its first parameters are written as `Eq a =>`. To the kernel they are like any
    /// others; an expression that is run has them filled in.
    pub equalities: usize,
    /// Whether it only serves proofs, as a lemma does, and so never runs.
    pub is_erased: bool,
    /// Whether the kernel is to keep track of which values are equal. That only adds facts, so it is
    /// left off wherever it would merely take time.
    pub has_terms: bool,
    pub body: Expr,
    pub locals: Vec<Name>,
}

/// A function's type, with what it asks of its arguments and promises of its result.
#[derive(Clone, Debug)]
pub struct Contract {
    pub variables: Vec<Name>,
    pub params: Vec<(Local, Sort)>,
    pub requires: Vec<Fact>,
    pub conditions: Vec<Statement>,
    pub result: Type,
    pub ensures: Vec<Promise>,
}

#[derive(Clone, Debug)]
pub enum Sort {
    Value(Type),
    /// Erased before running: a value of this type, or else any size.
    Bound(Option<Type>),
    /// A function that may only be called as its contract says.
    Continuation(Box<Contract>),
}

/// Facts about the result if it has this tag, with a variable for each field; or, with no tag,
/// about any result, with one variable for it.
#[derive(Clone, Debug)]
pub struct Promise {
    pub tag: Option<Tag>,
    pub variables: Vec<Local>,
    pub facts: Vec<Fact>,
    /// Only a promise with no tag has any.
    pub statements: Vec<Statement>,
}

/// That an earlier definition gives `True` for these variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement(pub DefId, pub Vec<Local>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tag {
    Con(ConId),
    Tuple(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fact(pub Size, pub Relation, pub Size);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Less,
    LessEqual,
    Equal,
    Unequal,
    GreaterEqual,
    Greater,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Add,
    /// Subtraction that stops at 0.
    Monus,
    Multiply,
    /// Rounds down. Division by 0 gives 0.
    Divide,
    /// What is left after that division, which for 0 is everything.
    Remainder,
}

/// A number in a fact or a bound.
#[derive(Clone, Debug, PartialEq)]
pub enum Size {
    /// The size of a variable's value.
    Of(Local),
    Literal(BigUint),
    Arithmetic(Operator, Box<[Size; 2]>),
    /// A positive number to the power of a size.
    Power(BigUint, Box<Size>),
    /// What an earlier definition, such as a length, gives for these variables.
    Call(DefId, Vec<Local>),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Local(Local),
    Literal(BigUint),
    Build(Tag, Vec<Expr>),
    List(Vec<Expr>),
    Arithmetic(Operator, Box<[Expr; 2]>),
    Compare(Relation, Box<[Expr; 2]>),
    /// The parameters that the callee shares with the caller get no argument.
    Call(Callee, Vec<Argument>),
    Apply(Box<Expr>, Vec<Expr>),
    Lambda(Vec<Local>, Box<Expr>),
    /// With one alternative, a `let`.
    Case(Box<Expr>, Vec<(Pattern, Expr)>),
    /// Proofs for the goals of a call or a result that the order rules do not settle.
    By(Box<Expr>, Vec<Proof>),
    /// Whether two values of any one type are the same. Only a proof may ask.
    Same(Box<[Expr; 2]>),
    /// The second expression, with what the first has taught. The first is erased.
    Step(ProofStep, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ProofStep {
    /// Its promises hold.
    Use,
    /// It also equals the body of what it calls.
    Unfold,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Callee {
    /// An earlier definition, at the same bounds for the groups that both are in.
    Definition(DefId),
    /// The hypothesis of the induction on the parameter at `position`: `definition`, with the
    /// parameters before that one as they are, and that one smaller.
    Hypothesis {
        position: usize,
        definition: DefId,
    },
    Continuation(Local),
}

#[derive(Clone, Debug)]
pub enum Argument {
    Value(Expr),
    Bound(Size),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Var(Local),
    As(Local, Box<Pattern>),
    Literal(BigUint),
    Build(Tag, Vec<Pattern>),
}

/// Refutes what is known together with the negation of a goal.
#[derive(Clone, Debug, PartialEq)]
pub enum Proof {
    /// Known facts whose sum, with these weights, is impossible.
    Sum(Vec<(BigUint, Fact)>),
    /// One of two facts is known to hold, and each is refuted.
    Cases(Box<[(Fact, Proof); 2]>),
}

impl Program {
    /// The program with the built-in types alone.
    pub fn new() -> Program {
        let data =
            |name: &str, arity| DataType { name: name.into(), params: vec!["a".into(); arity] };
        let list = Type::Data(LIST, vec![Type::Var(0)]);
        let constructors = [
            ("Zero", NAT, vec![]),
            ("Suc", NAT, vec![Type::Data(NAT, vec![])]),
            ("False", BOOL, vec![]),
            ("True", BOOL, vec![]),
            ("Nil", LIST, vec![]),
            ("Cons", LIST, vec![Type::Var(0), list]),
            ("Nothing", MAYBE, vec![]),
            ("Just", MAYBE, vec![Type::Var(0)]),
        ];
        let declare = |(name, data, fields): (&str, _, _)| Constructor {
            name: name.into(),
            data,
            fields,
            place: (0, 0),
        };
        Program {
            data: vec![data("Nat", 0), data("Bool", 0), data("List", 1), data("Maybe", 1)],
            constructors: constructors.map(declare).into(),
            definitions: Vec::new(),
        }
    }
}

macro_rules! table {
    ($id:ident, $item:ident, $table:ident) => {
        impl Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    };
}

table!(DataId, DataType, data);
table!(ConId, Constructor, constructors);
table!(DefId, Definition, definitions);

impl DataId {
    pub fn is_built_in(self) -> bool {
        self.index() < BUILT_IN_TYPES
    }
}

impl Expr {
    /// The expression without its proofs.
    pub fn unproved(&self) -> &ExprKind {
        if let ExprKind::By(inner, _) = &self.kind { &inner.kind } else { &self.kind }
    }
}

impl Argument {
    pub fn value(&self) -> Option<&Expr> {
        if let Argument::Value(value) = self { Some(value) } else { None }
    }
}

impl Definition {
    /// How many groups it has in common with `other`.
    pub fn shared_groups(&self, other: &Definition) -> usize {
        self.groups.iter().zip(&other.groups).take_while(|(a, b)| a == b).count()
    }
}

impl Contract {
    /// Whether it asks nothing of its arguments, so that it can be partly applied or passed on.
    pub fn is_unconditional(&self) -> bool {
        self.requires.is_empty()
            && self.conditions.is_empty()
            && self.params.iter().all(|(_, sort)| matches!(sort, Sort::Value(_)))
    }
}
