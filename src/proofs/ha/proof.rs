//! An HA proof as flat tables, in memory and on disk.
//!
//! Numbers are rows of the tables. Bound variables are de Bruijn indices, so substituting a closed
//! term captures nothing, and two formulas in one row are equal up to renaming.

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "unravel-ha";
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    pub format: String,
    pub version: u32,
    pub theorems: Vec<Theorem>,
    /// The names of the free variables.
    pub variables: Vec<String>,
    /// Each after its parts.
    pub expressions: Vec<Expr>,
    /// Each after its premises. A step that several cite is a shared lemma.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Theorem {
    pub name: String,
    pub step: u32,
}

/// A term or a formula.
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
}

impl Expr {
    pub fn is_term(self) -> bool {
        use Expr::*;
        matches!(self, Free(_) | Bound(_) | Zero | Suc(_) | Add(..) | Mul(..))
    }

    /// How many variables it binds in its parts.
    pub fn binds(self) -> u32 {
        matches!(self, Expr::Exists(_) | Expr::Forall(_)).into()
    }

    pub fn parts(self) -> impl Iterator<Item = u32> {
        use Expr::*;
        let (parts, count) = match self {
            Free(_) | Bound(_) | Zero | False | True => ([0, 0], 0),
            Suc(a) | Exists(a) | Forall(a) => ([a, 0], 1),
            Add(a, b) | Mul(a, b) | Equal(a, b) | Or(a, b) | And(a, b) | Implies(a, b) => {
                ([a, b], 2)
            }
        };
        parts.into_iter().take(count)
    }

    pub fn map_parts(self, mut f: impl FnMut(u32) -> u32) -> Expr {
        use Expr::*;
        match self {
            Free(_) | Bound(_) | Zero | False | True => self,
            Suc(a) => Suc(f(a)),
            Exists(a) => Exists(f(a)),
            Forall(a) => Forall(f(a)),
            Add(a, b) => Add(f(a), f(b)),
            Mul(a, b) => Mul(f(a), f(b)),
            Equal(a, b) => Equal(f(a), f(b)),
            Or(a, b) => Or(f(a), f(b)),
            And(a, b) => And(f(a), f(b)),
            Implies(a, b) => Implies(f(a), f(b)),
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
pub struct Step {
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
