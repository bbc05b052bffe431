//! Decides which functions a proof may unfold, and proves the clauses of those that the core rewrites.
//!
//! The kernel unfolds a function to its *core* body. In `size (Node kids) = 1 + sum (map size kids)`,
//! that calls a copy, `map_size`, where the source has `map size`. So the prover first works on the
//! core's bodies, and shows that `size t` equals `size.source t`, whose body is the source's. On the
//! way it guesses that `map_size ts` is `map size ts`. Each later unfolding of `size` uses that lemma.
//!
//! Rocq has no copies, and an equation of its own for each function, so it gets none of these lemmas.

use hashbrown::HashSet;
use unravel_lang::program::*;

use super::helper::Helper;
use super::paths::is_delayed;
use crate::analysis::call_graph::without_cycles;
use crate::analysis::calls::Recursion;
use crate::analysis::lemmas::{Head, Role, Statement, Term, Variable};
use crate::analysis::outcome::{Outcome, Residual};
use crate::analysis::record::Reduction;
use crate::plan::plan_for_unfolding;

impl Helper<'_> {
    /// Gives a role to each function that a proof about this one could meet.
    pub fn prepare(&mut self, id: FunId) {
        let mut components = Vec::new();
        let mut pending = Vec::from_iter(self.prover.library.length.into_iter().chain([id]));
        while let Some(next) = pending.pop() {
            let index = self
                .analysis
                .component_index(next)
                .filter(|&it| self.is_done.get(it) == Some(&true));
            let is_made = self.program()[next].kind == FunctionKind::Erased;
            if (index.is_some() || is_made) && self.prepared.insert(next) {
                components.extend(index);
                self.program()[next].body.each_call(|call| pending.push(call.function));
            }
        }
        // Callees come first.
        components.sort_unstable();
        components.dedup();
        for index in components {
            let role = self.role(index);
            let functions = self.analysis.components[index].functions.clone();
            self.prover.library.roles.extend(functions.into_iter().map(|id| (id, role)));
        }
    }

    /// Whether each call in the core is a plain hypothesis, which the kernel takes for a call.
    fn is_direct(&self, recursion: &Recursion) -> bool {
        let Ok(plan) = plan_for_unfolding(&recursion.system, self.budget / 20) else {
            return false;
        };
        plan.nodes.len() == recursion.functions.len()
            && (recursion.by_subterms || !plan.combines_sizes())
            && !is_delayed(self.program(), &recursion.functions)
    }

    fn role(&mut self, index: usize) -> Role {
        let component = &self.analysis.components[index];
        let functions = component.functions.to_vec();
        let residual = component.residual.as_deref().cloned();
        let mut recursions: Vec<Recursion> = component.recursion().into_iter().cloned().collect();
        recursions.extend(residual.iter().flat_map(Residual::recursions).cloned());
        let role = if let Outcome::NotRecursive = component.outcome {
            Role::Plain
        } else {
            Role::Recursive
        };
        let seen = &mut HashSet::new();
        let mut bounds = recursions.iter().flat_map(|it| self.analysis.bounds_behind(it, seen));
        let has_conditions = bounds.any(|it| it.is_precondition())
            || functions.iter().any(|id| self.analysis.sealed.contains(id));
        if has_conditions || !recursions.iter().all(|it| self.is_direct(it)) {
            return Role::Opaque;
        }
        self.note_dispatchers(&functions);
        if let ([id], [recursion]) = (&functions[..], &recursions[..])
            && let (false, Some([measures])) =
                (recursion.by_subterms, recursion.measures.as_deref())
            && residual.as_ref().is_none_or(|it| it.copies.len() == 1)
        {
            self.prover.library.measures.insert(*id, measures.clone());
        }
        match residual.filter(|it| !self.is_like_source(it, &functions)) {
            Some(residual) if !self.prove_equations(index, &residual, role) => Role::Opaque,
            _ => role,
        }
    }

    /// Leaves enough of the functions to cut each cycle, and takes the others for dispatchers.
    fn note_dispatchers(&mut self, functions: &[FunId]) {
        const MOST_FUNCTIONS: usize = 40;
        let latest_first = functions.iter().copied().rev().take(MOST_FUNCTIONS);
        let dispatchers = without_cycles(self.program(), latest_first);
        self.prover.library.dispatchers.extend(dispatchers);
    }

    /// Whether the copies make just the source's terms. A lambda is written anew, and so is another term.
    fn is_like_source(&self, residual: &Residual, functions: &[FunId]) -> bool {
        let mut steps = residual.copies.iter().flat_map(|copy| copy.derivation.steps());
        let mut has_lambda = false;
        for copy in &residual.copies {
            self.program()[copy.id]
                .body
                .walk(&mut |it| has_lambda |= matches!(it.kind, ExprKind::Lambda(..)));
        }
        residual.copies.len() == functions.len()
            && !has_lambda
            && steps.all(|(_, it)| matches!(it, Reduction::Copied { .. }))
    }

    fn prove_equations(&mut self, index: usize, residual: &Residual, role: Role) -> bool {
        let functions = self.analysis.components[index].functions.clone();
        let first_lemma = self.prover.lemmas.len();
        let memory = std::mem::take(&mut self.prover.memory);
        // The core has one definition for a function and its first copy.
        let roots = &residual.copies[..functions.len()];
        let known_as =
            |id: FunId| roots.iter().find(|copy| copy.id == id).map_or(id, |copy| copy.origin);
        let mut known = Vec::new();
        for copy in &residual.copies {
            let mut function = self.program()[copy.id].clone();
            function.body.walk_mut(&mut |part| {
                if let ExprKind::Call(call) = &mut part.kind {
                    call.function = known_as(call.function);
                }
            });
            known.push(known_as(copy.id));
            self.prover.library.substitute(known_as(copy.id), Some(&function));
            self.prover.library.roles.insert(known_as(copy.id), role);
        }
        let equations: Option<Vec<_>> =
            functions.iter().map(|&id| Some((id, self.prove_equation(id)?))).collect();
        for id in known {
            self.prover.library.substitute(id, None);
        }
        self.prover.memory = memory;
        let Some(equations) = equations else { return false };
        let hinted = &mut self.analysis.hinted;
        hinted.about_copies.extend(
            self.prover.lemmas[first_lemma..].iter().flat_map(|it| [it.function, it.claim]),
        );
        hinted.about_copies.extend(equations.iter().map(|(_, (_, source))| source));
        hinted.unfolded_as_copies.insert(functions[0]);
        self.prover.library.equations.extend(equations);
        true
    }

    /// The lemma that the function equals one with the source's body, and that function.
    fn prove_equation(&mut self, id: FunId) -> Option<(usize, FunId)> {
        let function = self.program()[id].clone();
        let variables = Variable::params_of(&function);
        let Signature { variables: type_variables, ty, .. } = function.signature.clone();
        let source = self.add(Function {
            name: self.name(id, "source").into(),
            signature: Signature::new(type_variables.clone(), Vec::new(), ty),
            measure: Vec::new(),
            kind: FunctionKind::Erased,
            ..function
        });
        let program = self.program();
        let called = |id| Term::generic_call(program, id, &variables);
        let equal = if *program[id].result_type() == Type::NAT {
            Head::Prim(Relation::Equal.into())
        } else {
            Head::Same
        };
        let conclusion = (Term::new(program, equal, vec![called(id), called(source)]), true);
        let span = program[id].span;
        let statement = Statement::unconditional(type_variables, variables, conclusion, span);
        let lemma = self.prover.prove(&self.name(id, "equation"), &statement, &[]).ok()?;
        Some((lemma, source))
    }
}
