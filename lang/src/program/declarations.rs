//! A program's data types and functions.

use std::ops::Index;

use hashbrown::HashMap;

use super::expr::{Expr, ExprKind, Local};
use super::ids::{ConId, DataId, FunId, Name};
use super::types::{Signature, Type};
use crate::text::Span;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub data: Vec<DataType>,
    pub constructors: Vec<Constructor>,
    pub functions: Vec<Function>,
    /// How many of the functions are the prelude's. Their spans are not in the user's file.
    pub prelude_functions: usize,
    pub scope: Scope,
}

/// What each name means in the user's file.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub types: HashMap<Name, DataId>,
    pub aliases: HashMap<Name, Alias>,
    pub constructors: HashMap<Name, ConId>,
    pub functions: HashMap<Name, FunId>,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub params: usize,
    /// Over those parameters, with every other alias expanded.
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct DataType {
    pub name: Name,
    /// The name in the declaration.
    pub span: Span,
    pub params: Vec<Name>,
    pub constructors: Vec<ConId>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub data: DataId,
    /// Over the parameters of the data type.
    pub fields: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    /// The name in the signature.
    pub span: Span,
    pub signature: Signature,
    /// The body runs once these are supplied.
    pub params: Vec<Local>,
    /// Several clauses are one match on the parameters.
    pub body: Expr,
    /// The name of each local. Names may repeat.
    pub locals: Vec<Name>,
    /// The measure that the user stated, most significant part first, over `params`.
    pub measure: Vec<Expr>,
    /// The condition on `params` under which it is to terminate.
    pub requires: Option<Expr>,
    pub kind: FunctionKind,
}

/// Where a function comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// It has a signature in column 1.
    Declared,
    /// It was written inside `parent`, which is declared. After its equalities, its first
    /// parameters are the variables that it `captures`.
    Local { parent: FunId, captures: usize },
    /// It is `==` at some type.
    Equality,
    /// It gives what a lemma claims to be `True`.
    Lemma,
    /// It was made for a proof, and never runs.
    Erased,
}

impl Function {
    /// A function that is still to be given its parameters and its body.
    pub fn declared(name: Name, span: Span, signature: Signature, kind: FunctionKind) -> Function {
        let body = ExprKind::Tuple(Vec::new()).at(span);
        let params = Vec::new();
        let locals = Vec::new();
        let measure = Vec::new();
        Function { name, span, signature, params, body, locals, measure, requires: None, kind }
    }

    pub fn arity(&self) -> usize {
        self.params.len()
    }

    /// How many of its first parameters the source does not show.
    pub fn hidden_params(&self) -> usize {
        let captures = match self.kind {
            FunctionKind::Local { captures, .. } => captures,
            _ => 0,
        };
        self.signature.equalities.len() + captures
    }

    pub fn param_name(&self, position: usize) -> &Name {
        &self.locals[self.params[position].index()]
    }

    pub fn param_types(&self) -> impl Iterator<Item = &Type> {
        self.signature.ty.arguments().take(self.arity())
    }

    pub fn result_type(&self) -> &Type {
        self.signature.ty.after(self.arity())
    }
}

impl Program {
    pub fn in_prelude(&self, function: FunId) -> bool {
        function.index() < self.prelude_functions
    }

    /// The functions that are not the prelude's, in the order of the file.
    pub fn own_functions(&self) -> impl Iterator<Item = FunId> + use<> {
        (self.prelude_functions as u32..self.functions.len() as u32).map(FunId)
    }

    /// The declared function that this one is written in, or else the function itself.
    pub fn outermost(&self, function: FunId) -> FunId {
        match self[function].kind {
            FunctionKind::Local { parent, .. } => parent,
            _ => function,
        }
    }

    pub fn is_local(&self, function: FunId) -> bool {
        matches!(self[function].kind, FunctionKind::Local { .. })
    }

    /// All the constructors of the type that `constructor` builds.
    pub fn siblings(&self, constructor: ConId) -> &[ConId] {
        &self[self[constructor].data].constructors
    }

    /// Adds a function, without bringing its name into scope.
    pub fn add_function(&mut self, function: Function) -> FunId {
        self.functions.push(function);
        FunId(self.functions.len() as u32 - 1)
    }

    /// The types of the fields of a constructor, when its data type has these arguments.
    pub fn fields_at(&self, constructor: ConId, arguments: &[Type]) -> Vec<Type> {
        self[constructor].fields.iter().map(|field| field.substitute(arguments)).collect()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let trees = (std::mem::take(&mut self.functions), std::mem::take(&mut self.constructors));
        crate::stack::with_stack(|| drop(trees));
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
table!(FunId, Function, functions);
