//! Checks that a proof's system and formulas are well formed, and answers questions about them.
//!
//! Invariant: once [`Formulas`] exists, every number in those tables is in range, and every order
//! fact relates two variables of one inductive sort. Nothing here recurses.

use hashbrown::{HashMap, HashSet};

use super::proof::{Formula, Proof, Rule, System, Var, Variable};
use super::refusal::{Reason, Refusal, require, row};

/// The work that any proof may take, and what each row of its tables adds to that.
const BASE_WORK: usize = 50_000_000;
const WORK_PER_ROW: usize = 500;

pub(super) struct Formulas<'p> {
    proof: &'p Proof,
    rows: HashMap<&'p Formula, u32>,
    /// How many quantifiers each formula needs around it.
    loose: Vec<u32>,
    has_free: Vec<bool>,
    work_left: usize,
}

fn each<'t, T>(
    name: &'static str,
    table: &'t [T],
    mut check: impl FnMut(&'t T) -> Result<(), Reason>,
) -> Result<(), Refusal> {
    let rows = table.iter().enumerate();
    for (at, row) in rows {
        check(row).map_err(|reason| Refusal { place: (name, at), reason })?;
    }
    Ok(())
}

fn ordered(system: &System, high: u32, low: u32) -> Result<(), Reason> {
    require(high == low, Reason::WrongSort)?;
    require(row(&system.sorts, high)?.inductive, Reason::NotInductive)
}

fn check_rule(system: &System, rule: &Rule) -> Result<(), Reason> {
    let below = &row(&system.judgments, rule.conclusion)?.objects;
    for premise in &rule.premises {
        let above = &row(&system.judgments, premise.judgment)?.objects;
        for edge in &premise.graph {
            ordered(system, row(below, edge.from)?.sort, row(above, edge.to)?.sort)?;
        }
    }
    Ok(())
}

impl<'p> Formulas<'p> {
    pub fn new(proof: &'p Proof) -> Result<Formulas<'p>, Refusal> {
        let system = &proof.system;
        let sorted = |variable: &Variable| row(&system.sorts, variable.sort).map(drop);
        each("judgment", &system.judgments, |each| each.objects.iter().try_for_each(sorted))?;
        each("rule", &system.rules, |rule| check_rule(system, rule))?;
        each("variable", &proof.variables, sorted)?;
        let size = proof.formulas.len().saturating_add(proof.steps.len());
        let mut formulas = Formulas {
            proof,
            rows: HashMap::with_capacity(proof.formulas.len()),
            loose: Vec::new(),
            has_free: Vec::new(),
            work_left: BASE_WORK.saturating_add(size.saturating_mul(WORK_PER_ROW)),
        };
        each("formula", &proof.formulas, |formula| formulas.add(formula))?;
        Ok(formulas)
    }

    fn add(&mut self, formula: &'p Formula) -> Result<(), Reason> {
        let system = &self.proof.system;
        let atom = |vars: &[Var]| {
            vars.iter().fold((0, false), |(loose, free), var| match *var {
                Var::Free(_) => (loose, true),
                Var::Bound(index, _) => (index.saturating_add(1).max(loose), free),
            })
        };
        let part = |at: u32| Ok((*row(&self.loose, at)?, *row(&self.has_free, at)?));
        let (loose, has_free) = match *formula {
            Formula::Judgment(judgment, ref vars) => {
                let objects = &row(&system.judgments, judgment)?.objects;
                require(objects.len() == vars.len(), Reason::WrongSort)?;
                for (object, &var) in objects.iter().zip(vars) {
                    require(object.sort == self.sort(var)?, Reason::WrongSort)?;
                }
                atom(vars)
            }
            Formula::Greater(high, low) | Formula::AtLeast(high, low) => {
                ordered(system, self.sort(high)?, self.sort(low)?)?;
                atom(&[high, low])
            }
            Formula::Implies(left, right) => {
                let (left, right) = (part(left)?, part(right)?);
                (left.0.max(right.0), left.1 || right.1)
            }
            Formula::Forall(sort, body) => {
                row(&system.sorts, sort)?;
                part(body).map(|(loose, free)| (loose.saturating_sub(1), free))?
            }
        };
        let at = u32::try_from(self.loose.len()).map_err(|_| Reason::OutOfRange)?;
        self.loose.push(loose);
        self.has_free.push(has_free);
        require(self.rows.insert(formula, at).is_none(), Reason::Repeated)
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Reason> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Reason::TooMuchWork)?;
        Ok(())
    }

    fn sort(&self, var: Var) -> Result<u32, Reason> {
        match var {
            Var::Free(variable) => Ok(row(&self.proof.variables, variable)?.sort),
            Var::Bound(_, sort) => Ok(sort),
        }
    }

    pub fn get(&self, formula: u32) -> &'p Formula {
        &self.proof.formulas[formula as usize]
    }

    /// The row of a formula that a rule assumes.
    pub fn find(&self, formula: Formula) -> Result<u32, Reason> {
        self.rows.get(&formula).copied().ok_or(Reason::WrongContext)
    }

    pub fn require_closed(&self, formula: u32) -> Result<(), Reason> {
        require(*row(&self.loose, formula)? == 0, Reason::LooseVariable)
    }

    /// The free variables of these formulas, with repeats.
    pub fn free_variables(&mut self, mut todo: Vec<u32>) -> Result<Vec<u32>, Reason> {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        let free = |var: &Var| if let Var::Free(variable) = *var { Some(variable) } else { None };
        while let Some(formula) = todo.pop() {
            self.spend(1)?;
            match self.get(formula) {
                _ if !self.has_free[formula as usize] => {}
                Formula::Greater(high, low) | Formula::AtLeast(high, low) => {
                    found.extend([high, low].into_iter().filter_map(free));
                }
                _ if !seen.insert(formula) => {}
                Formula::Judgment(_, vars) => {
                    self.spend(vars.len())?;
                    found.extend(vars.iter().filter_map(free));
                }
                &Formula::Implies(left, right) => todo.extend([left, right]),
                &Formula::Forall(_, body) => todo.push(body),
            }
        }
        Ok(found)
    }

    /// Requires that `general` is `∀x̄ ψ` and that `instance` is `ψ[variables/x̄]`. Both are closed.
    pub fn require_instance(
        &mut self,
        mut general: u32,
        variables: &[u32],
        instance: u32,
    ) -> Result<(), Reason> {
        for &variable in variables {
            let &Formula::Forall(sort, body) = self.get(general) else {
                return Err(Reason::WrongShape);
            };
            require(sort == self.sort(Var::Free(variable))?, Reason::WrongSort)?;
            general = body;
        }
        let mut todo = vec![(general, instance, 0)];
        let mut seen = HashSet::new();
        while let Some(pair @ (general, instance, depth)) = todo.pop() {
            self.spend(1)?;
            let becomes = |old: &Var, new: &Var| match *old {
                Var::Bound(index, _) if index >= depth => {
                    let variable = variables.iter().rev().nth((index - depth) as usize);
                    variable.is_some_and(|&variable| *new == Var::Free(variable))
                }
                _ => old == new,
            };
            let fits = match (self.get(general), self.get(instance)) {
                _ if self.loose[general as usize] <= depth => general == instance,
                (Formula::Greater(a, b), Formula::Greater(c, d))
                | (Formula::AtLeast(a, b), Formula::AtLeast(c, d)) => {
                    becomes(a, c) && becomes(b, d)
                }
                _ if !seen.insert(pair) => true,
                (Formula::Judgment(a, old), Formula::Judgment(b, new)) => {
                    self.spend(old.len())?;
                    a == b && old.iter().zip(new).all(|(old, new)| becomes(old, new))
                }
                (&Formula::Implies(a, b), &Formula::Implies(c, d)) => {
                    todo.extend([(a, c, depth), (b, d, depth)]);
                    true
                }
                (&Formula::Forall(s, a), &Formula::Forall(t, b)) => {
                    todo.push((a, b, depth + 1));
                    s == t
                }
                _ => false,
            };
            require(fits, Reason::NotAnInstance)?;
        }
        Ok(())
    }
}
