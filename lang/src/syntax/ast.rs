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
    Signature(Word<'s>, Type<'s>),
    Clause(Clause<'s>),
    Measure(Box<Measure<'s>>),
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
    pub body: Expr<'s>,
}

#[derive(Clone, Debug)]
pub struct Measure<'s> {
    pub name: Word<'s>,
    pub params: Vec<Pattern<'s>>,
    pub parts: Vec<Expr<'s>>,
}

#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub kind: T,
    pub span: Span,
}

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
    Binary(Token<'s>, Box<[Expr<'s>; 2]>),
    Apply(Box<Expr<'s>>, Vec<Expr<'s>>),
    List(Vec<Expr<'s>>),
    Tuple(Vec<Expr<'s>>),
    Lambda(Vec<Pattern<'s>>, Box<Expr<'s>>),
    Let(Box<(Pattern<'s>, Expr<'s>, Expr<'s>)>),
    If(Box<[Expr<'s>; 3]>),
    Case(Box<Expr<'s>>, Vec<(Pattern<'s>, Expr<'s>)>),
}
