//! An HA proof as flat tables, in memory and on disk.
//!
//! Numbers are rows of the tables. Bound variables are de Bruijn indices, so substituting a closed
//! term captures nothing, and two formulas in one row are equal up to renaming.

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "unravel-ha";
pub const VERSION: u32 = 2;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    pub format: String,
    pub version: u32,
    pub theorems: Vec<Theorem>,
    /// The names of the free variables.
    pub variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub symbols: Vec<Symbol>,
    /// Each after its parts.
    pub expressions: Vec<Expr>,
    /// Quantified formulas, each with a variable to name its own after. Only a reader needs them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub binders: Vec<(u32, u32)>,
    /// Each after its premises. A step that several cite is a shared lemma.
    pub steps: Vec<HaStep>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Theorem {
    pub name: String,
    pub step: u32,
}

/// A predicate or a function that no axiom speaks of, so that a theorem holds whatever it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Symbol {
    pub name: String,
    pub arity: u32,
    #[serde(rename = "predicate")]
    pub is_predicate: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Term,
    Formula,
    Arguments,
}

/// A term, a formula, or the arguments of a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Expr {
    Free(u32),
    Bound(u32),
    Zero,
    Suc(u32),
    Add(u32, u32),
    Mul(u32, u32),
    Equal(u32, u32),
    False,
    True,
    Or(u32, u32),
    And(u32, u32),
    Implies(u32, u32),
    Exists(u32),
    Forall(u32),
    /// A symbol, and its arguments.
    Function(u32, u32),
    Predicate(u32, u32),
    NoArguments,
    /// A term, and the arguments after it.
    Arguments(u32, u32),
}

impl Expr {
    pub fn kind(self) -> Kind {
        use Expr::*;
        match self {
            Free(_) | Bound(_) | Zero | Suc(_) | Add(..) | Mul(..) | Function(..) => Kind::Term,
            Equal(..) | Predicate(..) | False | True => Kind::Formula,
            Or(..) | And(..) | Implies(..) | Exists(_) | Forall(_) => Kind::Formula,
            NoArguments | Arguments(..) => Kind::Arguments,
        }
    }

    /// The kind that its part at this position must have.
    pub fn kind_of_part(self, position: usize) -> Kind {
        use Expr::*;
        match (self, position) {
            (Function(..) | Predicate(..), _) | (Arguments(..), 1) => Kind::Arguments,
            (Equal(..) | Arguments(..), _) => Kind::Term,
            _ => self.kind(),
        }
    }

    pub fn is_term(self) -> bool {
        self.kind() == Kind::Term
    }

    /// How many variables it binds in its parts.
    pub fn binds(self) -> u32 {
        matches!(self, Expr::Exists(_) | Expr::Forall(_)).into()
    }

    pub fn parts(self) -> impl Iterator<Item = u32> {
        use Expr::*;
        let (parts, count) = match self {
            Free(_) | Bound(_) | Zero | False | True | NoArguments => ([0, 0], 0),
            Suc(a) | Exists(a) | Forall(a) | Function(_, a) | Predicate(_, a) => ([a, 0], 1),
            Arguments(a, b) => ([a, b], 2),
            Add(a, b) | Mul(a, b) | Equal(a, b) | Or(a, b) | And(a, b) | Implies(a, b) => {
                ([a, b], 2)
            }
        };
        parts.into_iter().take(count)
    }

    pub fn map_parts(self, mut f: impl FnMut(u32) -> u32) -> Expr {
        use Expr::*;
        match self {
            Free(_) | Bound(_) | Zero | False | True | NoArguments => self,
            Suc(a) => Suc(f(a)),
            Exists(a) => Exists(f(a)),
            Forall(a) => Forall(f(a)),
            Add(a, b) => Add(f(a), f(b)),
            Mul(a, b) => Mul(f(a), f(b)),
            Equal(a, b) => Equal(f(a), f(b)),
            Or(a, b) => Or(f(a), f(b)),
            And(a, b) => And(f(a), f(b)),
            Implies(a, b) => Implies(f(a), f(b)),
            Function(symbol, a) => Function(symbol, f(a)),
            Predicate(symbol, a) => Predicate(symbol, f(a)),
            Arguments(a, b) => Arguments(f(a), f(b)),
        }
    }

    /// Whether the two are the same, their parts aside.
    pub fn same_head(self, other: Expr) -> bool {
        self.map_parts(|_| 0) == other.map_parts(|_| 0)
    }
}

/// The sequent `context ⊢ goal`, and how it follows.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HaStep {
    pub context: Vec<u32>,
    pub goal: u32,
    pub by: Inference,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub from: Vec<u32>,
}

/// The rules of the appendix. A left rule acts on the last formula of the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Inference {
    Identity,
    /// Swaps the formula at this position with the next.
    Exchange(u32),
    Contraction,
    Weakening,
    Cut,
    EqLeft,
    EqRight,
    FalseLeft,
    TrueRight,
    OrLeft,
    OrRight0,
    OrRight1,
    AndLeft,
    AndRight,
    ImpliesLeft,
    ImpliesRight,
    /// Each quantifier rule holds a term; for `∃`-left and `∀`-right it is a fresh variable.
    ExistsLeft(u32),
    ExistsRight(u32),
    ForallLeft(u32),
    ForallRight(u32),
    Axiom(Axiom),
}

/// The axioms, each at any terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Axiom {
    /// `0 + y = y`
    ZeroAdd,
    /// `suc(x) + y = suc(x + y)`
    SucAdd,
    /// `0 × y = 0`
    ZeroMul,
    /// `suc(x) × y = x × y + y`
    SucMul,
    /// `0 = suc(y) → ⊥`
    ZeroNotSuc,
    /// `suc(x) = suc(y) → x = y`
    SucInjective,
    /// `φ[0/x] ∧ ∀x (φ → φ[suc(x)/x]) → ∀x φ`
    Induction,
}
