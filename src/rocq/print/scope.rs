//! Names variables and type variables, and prints their binders and types.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{Program, Type};

use super::names::{CASE_PREFIX, Names, SIZE_PREFIX};
use super::text::{APPLICATION, ARROW, ATOM, PRODUCT, Text, spaced};
use crate::rocq::terms::Var;
use crate::rocq::words::spell;

/// The names that are in scope at one place of the output. Clone it to enter a branch.
#[derive(Clone)]
pub struct Scope<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    /// The name of each type variable.
    pub types: Vec<String>,
    vars: HashMap<Var, String>,
    taken: HashSet<String>,
}

impl<'a> Scope<'a> {
    pub fn new(program: &'a Program, names: &'a Names, variables: usize) -> Scope<'a> {
        let mut scope = Scope {
            program,
            names,
            types: Default::default(),
            vars: Default::default(),
            taken: Default::default(),
        };
        scope.bind_types(variables);
        scope
    }

    pub fn bind_types(&mut self, variables: usize) {
        self.types =
            ('A'..='H').cycle().take(variables).map(|it| self.fresh(&it.to_string())).collect();
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut stem = spell(wanted);
        if [SIZE_PREFIX, CASE_PREFIX].iter().any(|prefix| stem.starts_with(prefix)) {
            stem.insert_str(0, "the_");
        }
        let numbered = (1..).map(|number| format!("{stem}{number}"));
        let name = ([stem.clone(), format!("{stem}'")].into_iter().chain(numbered))
            .find(|name| !self.taken.contains(name) && self.names.suits_variable(name))
            .expect("the options never end");
        self.taken.insert(name.clone());
        name
    }

    pub fn bind(&mut self, var: &Var) -> String {
        self.bind_as(var, var.name())
    }

    pub fn bind_as(&mut self, var: &Var, wanted: &str) -> String {
        let name = self.fresh(wanted);
        self.vars.insert(var.clone(), name.clone());
        name
    }

    /// Frees the name of a variable that is gone.
    pub fn release(&mut self, var: &Var) {
        self.vars.remove(var).inspect(|name| _ = self.taken.remove(name));
    }

    pub fn name(&self, var: &Var) -> String {
        self.vars[var].clone()
    }

    /// Binds the variables, and writes them as in ` (x y : nat) (b : bool)`.
    pub fn binders(&mut self, vars: &[Var]) -> String {
        for var in vars {
            self.bind(var);
        }
        self.declare(vars)
    }

    /// The same, for variables that are bound already.
    pub fn declare(&self, vars: &[Var]) -> String {
        let group = |alike: &[Var]| {
            let names: Vec<String> = alike.iter().map(|var| self.name(var)).collect();
            format!("({} : {})", names.join(" "), self.ty(alike[0].ty()).0)
        };
        spaced(vars.chunk_by(|a, b| a.ty() == b.ty()).map(group))
    }

    /// The type variables as binders, between `brackets` such as `"{}"`.
    pub fn type_binders(&self, brackets: &str) -> String {
        let (open, close) = brackets.split_at(1);
        match &self.types[..] {
            [] => String::new(),
            types => format!(" {open}{} : Type{close}", types.join(" ")),
        }
    }

    pub fn ty(&self, ty: &Type) -> Text {
        match ty {
            Type::Var(index) => Text(self.types[*index as usize].clone(), ATOM),
            Type::Data(data, arguments) => {
                Text::apply(self.names.data(*data), self.type_args(arguments))
            }
            Type::Tuple(parts) if parts.is_empty() => Text(self.names.library("unit"), ATOM),
            Type::Tuple(parts) => {
                let parts: Vec<String> =
                    parts.iter().map(|it| self.ty(it).at(APPLICATION)).collect();
                Text(parts.join(" * "), PRODUCT)
            }
            Type::Arrow(parts) => {
                Text(format!("{} -> {}", self.ty(&parts.0).at(PRODUCT), self.ty(&parts.1).0), ARROW)
            }
        }
    }

    /// The same for a hypothesis, which does not tell Rocq that `*` is the product of types.
    pub fn scoped_type_args(&self, types: &[Type]) -> Vec<String> {
        let scoped = |ty: String| if ty.contains('*') { ty + "%type" } else { ty };
        self.type_args(types).into_iter().map(scoped).collect()
    }

    pub fn type_args(&self, types: &[Type]) -> Vec<String> {
        types.iter().map(|ty| self.ty(ty).at(ATOM)).collect()
    }
}
