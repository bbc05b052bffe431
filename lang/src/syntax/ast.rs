//! A file as it was written.

use crate::text::{Span, Token};

#[derive(Clone, Copy, Debug)]
pub struct Word<'s> {
    pub text: &'s str,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Declaration<'s> {
    Data(Data<'s>),
    Alias(Alias<'s>),
    Signature(Signature<'s>),
    Clause(Clause<'s>),
    Hint(Box<Hint<'s>>),
    Lemma(Box<Lemma<'s>>),
}

/// An item of a `let` or a `where`.
#[derive(Clone, Debug)]
pub enum Binding<'s> {
    Signature(Signature<'s>),
    /// With at least one pattern.
    Clause(Clause<'s>),
    Hint(Hint<'s>),
    Value(Pattern<'s>, Rhs<'s>),
}

#[derive(Clone, Debug)]
pub struct Alias<'s> {
    pub name: Word<'s>,
    pub params: Vec<Word<'s>>,
    pub ty: Type<'s>,
}

#[derive(Clone, Debug)]
pub struct Signature<'s> {
    pub name: Word<'s>,
    /// What stands before `=>`, which reads like a type.
    pub context: Option<Box<Type<'s>>>,
    pub ty: Type<'s>,
}

#[derive(Clone, Debug)]
pub struct Data<'s> {
    pub name: Word<'s>,
    pub params: Vec<Word<'s>>,
    pub constructors: Vec<(Word<'s>, Vec<Type<'s>>)>,
}

#[derive(Clone, Debug)]
pub struct Clause<'s> {
    pub name: Word<'s>,
    pub patterns: Vec<Pattern<'s>>,
    pub rhs: Rhs<'s>,
}

/// What follows the patterns of a clause, an alternative or a local value.
#[derive(Clone, Debug)]
pub enum Rhs<'s> {
    Plain(Expr<'s>),
    /// The branches, and the bindings of the `where`.
    Guarded(Vec<Branch<'s>>, Vec<Binding<'s>>),
}

/// `| test, test = body`. A body that only has a `where` is one branch with no tests.
#[derive(Clone, Debug)]
pub struct Branch<'s> {
    pub tests: Vec<Expr<'s>>,
    pub body: Expr<'s>,
}

/// What follows the bar of a comprehension.
#[derive(Clone, Debug)]
pub enum Qualifier<'s> {
    Generator(Pattern<'s>, Expr<'s>),
    Test(Expr<'s>),
}

#[derive(Clone, Debug)]
pub struct Lemma<'s> {
    pub name: Word<'s>,
    pub variables: Vec<(Word<'s>, Option<Type<'s>>)>,
    pub claim: Expr<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HintKind {
    Measure,
    Requires,
}

impl HintKind {
    /// What a message calls it, before the name of its function.
    pub fn of(self) -> &'static str {
        match self {
            HintKind::Measure => "measure of",
            HintKind::Requires => "precondition of",
        }
    }
}

/// `measure f x y -> a, b`, or `requires f x y -> a, b`, which asks for both.
#[derive(Clone, Debug)]
pub struct Hint<'s> {
    pub kind: HintKind,
    pub name: Word<'s>,
    pub params: Vec<Pattern<'s>>,
    pub parts: Vec<Expr<'s>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Spanned<T> {
    pub kind: T,
    pub span: Span,
}

/// A symbol, or the name between two backticks.
pub type Operator<'s> = Spanned<Token<'s>>;
pub type Type<'s> = Spanned<TypeKind<'s>>;
pub type Pattern<'s> = Spanned<PatternKind<'s>>;
pub type Expr<'s> = Spanned<ExprKind<'s>>;

#[derive(Clone, Debug)]
pub enum TypeKind<'s> {
    Var(&'s str),
    Data(Word<'s>, Vec<Type<'s>>),
    Tuple(Vec<Type<'s>>),
    Arrow(Box<[Type<'s>; 2]>),
}

#[derive(Clone, Debug)]
pub enum PatternKind<'s> {
    Any,
    Var(&'s str),
    As(Word<'s>, Box<Pattern<'s>>),
    Number(&'s str),
    Con(Word<'s>, Vec<Pattern<'s>>),
    Cons(Box<[Pattern<'s>; 2]>),
    List(Vec<Pattern<'s>>),
    Tuple(Vec<Pattern<'s>>),
}

#[derive(Clone, Debug)]
pub enum ExprKind<'s> {
    Var(&'s str),
    Con(&'s str),
    Number(&'s str),
    /// An operator in brackets, such as `(+)`.
    Operator(Token<'s>),
    Binary(Box<(Expr<'s>, Operator<'s>, Expr<'s>)>),
    /// `(2 *)`
    LeftSection(Box<(Expr<'s>, Operator<'s>)>),
    /// `(* 2)`
    RightSection(Box<(Operator<'s>, Expr<'s>)>),
    Range(Box<[Expr<'s>; 2]>),
    Comprehension(Box<Expr<'s>>, Vec<Qualifier<'s>>),
    Apply(Box<Expr<'s>>, Vec<Expr<'s>>),
    List(Vec<Expr<'s>>),
    Tuple(Vec<Expr<'s>>),
    Lambda(Vec<Pattern<'s>>, Box<Expr<'s>>),
    Let(Vec<Binding<'s>>, Box<Expr<'s>>),
    If(Box<[Expr<'s>; 3]>),
    Case(Box<Expr<'s>>, Vec<(Pattern<'s>, Rhs<'s>)>),
}
