//! A `C_ind` proof as flat tables, in memory and on disk.
//!
//! Numbers are rows of the tables. Bound variables are de Bruijn indices and no formula is listed
//! twice, so two formulas are equal up to renaming exactly when their rows are.

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "unravel-c-ind";
pub const VERSION: u32 = 2;

/// A file of proofs.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Saved<P> {
    pub format: String,
    pub version: u32,
    pub proofs: Vec<P>,
}

/// A proof of `⊢ A(x̄)`, for the judgment `A` and the distinct variables that step 0 concludes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    pub name: String,
    pub system: System,
    pub variables: Vec<Variable>,
    /// Each after its parts.
    pub formulas: Vec<Formula>,
    /// A tree, each step before its premises.
    pub steps: Vec<CIndStep>,
}

/// A cyclic proof system.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct System {
    pub sorts: Vec<Sort>,
    pub judgments: Vec<Judgment>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sort {
    pub name: String,
    pub inductive: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Judgment {
    pub name: String,
    /// The trace objects.
    pub objects: Vec<Variable>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub name: String,
    pub conclusion: u32,
    /// What its declaration calls the conclusion's objects. Only a reader needs them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objects: Option<Vec<String>>,
    pub premises: Vec<Premise>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Premise {
    pub judgment: u32,
    /// As for the rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objects: Option<Vec<String>>,
    pub graph: Vec<Edge>,
}

/// The conclusion's object `from` is at least the premise's object `to`, or above it if `strict`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub strict: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variable {
    pub name: String,
    pub sort: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Var {
    Free(u32),
    /// An index and a sort.
    Bound(u32, u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Formula {
    Judgment(u32, Box<[Var]>),
    Greater(Var, Var),
    AtLeast(Var, Var),
    Implies(u32, u32),
    /// A sort and a body.
    Forall(u32, u32),
}

/// One inference. Its context is not written down: it follows from the steps below it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CIndStep {
    pub concludes: u32,
    pub by: Inference,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub from: Vec<u32>,
}

/// The rules of `C_ind`. Those that hold a list stand for a run of the paper's rule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Inference {
    Identity,
    /// Swaps the assumption at this position with the next.
    Exchange(u32),
    Contraction,
    /// The premise keeps the assumptions at these positions, which increase.
    Weakening(Box<[u32]>),
    ImpliesIntro,
    ImpliesElim,
    ForallIntro(Box<[u32]>),
    ForallElim(Box<[u32]>),
    Refl,
    Trans,
    Subsum,
    Extend0,
    Extend1,
    /// `>-ind` on this variable.
    Induction(u32),
    /// A rule of the cyclic system.
    Rule(u32),
}
