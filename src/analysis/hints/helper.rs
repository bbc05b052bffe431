//! What the steps of this folder share: the prover, and the functions that are made for it.

use hashbrown::HashSet;
use unravel_lang::program::*;

use super::claims::Claim;
use crate::analysis::calls::{Applied, Detail, Subject, subterm_graphs};
use crate::analysis::lemmas::{
    Head, Prover, Statement, Stuck, Term, Tester, Value, erased_function,
};
use crate::analysis::outcome::{Analysis, Outcome};

/// How many samples a claim is tried on, and the steps that all of them may take.
const SAMPLES: usize = 600;
const MOST_STEPS: usize = 1_000_000;

/// While this lives, the prover has the analysis's program.
pub struct Helper<'a> {
    pub analysis: &'a mut Analysis,
    pub prover: Prover,
    /// The functions that have a precondition.
    pub conditional: HashSet<FunId>,
    pub norms: Vec<FunId>,
    pub budget: u64,
}

impl Helper<'_> {
    pub fn program(&self) -> &Program {
        &self.prover.library.program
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

    /// Makes a function of an expression over the parameters of `owner`. It takes those that it uses.
    pub fn lift(&mut self, owner: FunId, suffix: &str, expr: Expr, ty: Type) -> Applied {
        let function = &self.program()[owner];
        let free = expr.free_locals();
        let all = function.params.iter().copied().zip(function.param_types().cloned()).enumerate();
        let (subjects, params) = all
            .filter(|(_, (local, _))| free.contains(local))
            .map(|(at, it)| (Subject::Param(at), it))
            .unzip();
        let lifted = erased_function(function, self.name(owner, suffix), params, ty, expr);
        Applied { function: self.add(lifted), subjects }
    }

    /// What a claim gives on each sample.
    pub fn test(&mut self, claim: &Claim, count: Option<usize>) -> Vec<(Vec<Value>, Value)> {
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
    pub fn show(&self, claim: &Claim, sample: &[Value]) -> Vec<String> {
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
        let head = Head::Function(id, Type::variables(type_variables.len()));
        let args = claim
            .variables
            .iter()
            .enumerate()
            .map(|(index, it)| Term::variable(index, it.ty.clone()));
        let conclusion = (Term::new(self.program(), head, args.collect()), true);
        let (variables, span) = (claim.variables.clone(), claim.function.span);
        let statement =
            Statement { type_variables, variables, hypotheses: Vec::new(), conclusion, span };
        self.prover.prove(&name, &statement, usable)
    }

    /// Gives a component to a function that was made for a proof, after all that it needs.
    pub fn declare(&mut self, id: FunId) {
        if self.analysis.component_index(id).is_some() || id == self.prover.library.same {
            return;
        }
        let mut needed = Vec::new();
        self.program()[id].body.each_call(|call| needed.push(call.function));
        let is_recursive = needed.contains(&id);
        needed.extend(
            self.prover.lemmas.iter().filter(|it| it.function == id).flat_map(|it| it.functions()),
        );
        for callee in needed.into_iter().filter(|&callee| callee != id) {
            self.declare(callee);
        }
        let outcome = match is_recursive {
            true => {
                Outcome::Subterms(Box::new(subterm_graphs(self.program(), &[id], Detail::Plain)))
            }
            false => Outcome::NotRecursive,
        };
        self.analysis.add_component(id, outcome);
    }
}
