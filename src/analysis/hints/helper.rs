//! What the steps of this folder share: the prover, and the functions that are made for it.

use hashbrown::HashSet;
use indexmap::IndexSet;
use unravel_lang::program::*;

use super::claims::Claim;
use super::paths::mentions;
use crate::analysis::calls::{Applied, Subject};
use crate::analysis::lemmas::{Concrete, Prover, Statement, Stuck, Term, Tester, erased_function};
use crate::analysis::outcome::{Analysis, Outcome};
use crate::digraph::Components;

/// How many samples a claim is tried on, and the steps that all of them may take.
const SAMPLES: usize = 600;
const MOST_STEPS: usize = 1_000_000;

/// While this lives, the prover has the analysis's program.
pub struct Helper<'a> {
    pub analysis: &'a mut Analysis,
    pub prover: Prover,
    /// The functions that have a precondition.
    pub conditional: HashSet<FunId>,
    /// For each component of the source, whether it is proved.
    pub is_done: Vec<bool>,
    /// The functions whose callees all have their roles.
    pub prepared: HashSet<FunId>,
    pub budget: u64,
}

impl Helper<'_> {
    pub fn program(&self) -> &Program {
        &self.prover.library.program
    }

    pub fn is_proved(&self, id: FunId) -> bool {
        self.analysis
            .component_index(id)
            .is_some_and(|index| self.is_done.get(index) == Some(&true))
    }

    /// Whether a measure or a statement may call the function.
    pub fn is_usable(&self, id: FunId) -> bool {
        self.is_proved(id) && !self.conditional.contains(&id)
    }

    pub fn can_mention(&self, expr: &Expr) -> bool {
        !mentions(expr, &|id| !self.is_usable(id))
    }

    pub fn add(&mut self, function: Function) -> FunId {
        self.prover.library.program.add_function(function)
    }

    /// A name for something that belongs to a function.
    pub fn name(&self, function: FunId, suffix: &str) -> String {
        let program = self.program();
        match program[function].kind {
            FunctionKind::Local { parent, .. } => {
                format!("{}.{}.{suffix}", program[parent].name, program[function].name)
            }
            _ => format!("{}.{suffix}", program[function].name),
        }
    }

    /// Makes a function of an expression over the parameters of another. It takes those that it uses.
    pub fn lift(&mut self, function: &Function, name: String, expr: Expr, ty: Type) -> Applied {
        let free = expr.free_locals();
        let all = function.params.iter().copied().zip(function.param_types().cloned()).enumerate();
        let (subjects, params) = all
            .filter(|(_, (local, _))| free.contains(local))
            .map(|(at, it)| (Subject::Param(at), it))
            .unzip();
        let lifted = erased_function(function, name, params, ty, expr);
        Applied { function: self.add(lifted), subjects }
    }

    /// What a claim gives on each sample.
    pub fn test(&mut self, claim: &Claim, count: Option<usize>) -> Vec<(Vec<Concrete>, Concrete)> {
        let id = self.add(claim.function.clone());
        let mut tester = Tester::new(&mut self.prover.library);
        let mut found = Vec::new();
        for index in 0..count.unwrap_or(SAMPLES) {
            if tester.spent > MOST_STEPS * count.map_or(1, |count| count / SAMPLES) {
                break;
            }
            let Some(sample) = tester.sample(&claim.variables, index) else { continue };
            found.extend(tester.call(id, &sample).map(|value| (sample, value)));
        }
        found
    }

    /// A sample, as in "`n = 0` and `xs = [1]`". What the source does not show is left out.
    pub fn show(&self, claim: &Claim, sample: &[Concrete]) -> Vec<String> {
        let shown = claim.variables.iter().zip(sample).filter(|(it, _)| !it.is_equality);
        shown
            .map(|(it, value)| {
                format!("`{} = {}`", it.name, String::from(value.show(self.program())))
            })
            .collect()
    }

    /// Proves that a claim always gives `True`.
    pub fn prove(&mut self, claim: &Claim, usable: &[usize]) -> Result<usize, Stuck> {
        let name = claim.function.name.clone();
        let id =
            self.add(Function { name: format!("{name}.claim").into(), ..claim.function.clone() });
        let type_variables = claim.function.signature.variables.clone();
        let conclusion = (Term::generic_call(self.program(), id, &claim.variables), true);
        let variables = claim.variables.clone();
        let span = claim.function.span;
        let statement = Statement::unconditional(type_variables, variables, conclusion, span);
        self.prepare(id);
        self.prover.prove(&name, &statement, usable)
    }

    /// Gives a component to a function that was made for a proof, after all that it needs.
    pub fn declare(&mut self, id: FunId) {
        let is_new = |id: &FunId| {
            self.analysis.component_index(*id).is_none()
                && self.program()[*id].kind == FunctionKind::Erased
                && *id != self.prover.library.same
        };
        let mut new: IndexSet<FunId> = Some(id).filter(is_new).into_iter().collect();
        let mut needs: Vec<Vec<usize>> = Vec::new();
        while let Some(&next) = new.get_index(needs.len()) {
            let mut needed = Vec::new();
            self.program()[next].body.each_call(|call| needed.push(call.function));
            if let Ok(at) = self.prover.lemmas.binary_search_by_key(&next, |it| it.function) {
                needed.extend(self.prover.lemmas[at].functions());
            }
            needs.push(needed.into_iter().filter(is_new).map(|it| new.insert_full(it).0).collect());
        }
        for members in Components::new(new.len(), |at| needs[at].iter().copied()).iter() {
            let mut functions: Vec<FunId> = members.iter().map(|&at| new[at]).collect();
            functions.sort_unstable();
            let outcome = if !needs[members[0]].iter().any(|it| members.contains(it)) {
                Outcome::NotRecursive
            } else {
                match self.prover.recursion(&functions) {
                    recursion if recursion.by_subterms => Outcome::Subterms(Box::new(recursion)),
                    recursion => Outcome::Lemmas(Box::new(recursion)),
                }
            };
            self.analysis.add_component(&functions, outcome);
        }
    }
}
