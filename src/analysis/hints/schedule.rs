//! Takes lemmas and components in an order in which each has what it needs.
//!
//! A lemma waits for the functions that it mentions. A component waits for its callees and for what its
//! hints call, and is tried again whenever more lemmas hold. So nothing can rest on itself.

use hashbrown::HashMap;
use unravel_lang::program::{ExprKind, FunId, FunctionKind, Program};

use super::claims::Recursive;
use super::descent::Failure;
use super::helper::Helper;
use super::paths::mentions;
use crate::analysis::calls::{Detail, Recursion, subterm_graphs};
use crate::analysis::hinted::{Stated, Status};
use crate::analysis::lemmas::{Prover, Role};
use crate::analysis::measures::rank_norms;
use crate::analysis::outcome::{Analysis, Component, Outcome};
use crate::analysis::record::Step;
use crate::analysis::refusal::{Breach, Refusal};
use crate::plan::{Method, plan};

/// Whether the file has a lemma or a precondition, or a measure that the ladder could not use.
pub fn is_wanted(analysis: &Analysis) -> bool {
    let program = &analysis.program;
    let has_measure =
        |it: &Component| it.functions.iter().any(|&id| !program[id].measure.is_empty());
    program.functions.iter().any(|it| it.kind == FunctionKind::Lemma || it.requires.is_some())
        || analysis.components.iter().any(|it| it.has_failed() && has_measure(it))
}

struct Schedule<'a> {
    helper: Helper<'a>,
    /// For each component of the source: whether it is proved; else why not, and with how many lemmas.
    is_done: Vec<bool>,
    failures: HashMap<usize, (Failure, usize)>,
    stated: Vec<Stated>,
    /// For each stated lemma: how many of those above it held when it was last tried, and the promise
    /// that it follows from.
    tries: HashMap<usize, usize>,
    promised: HashMap<usize, usize>,
}

pub fn settle(analysis: &mut Analysis, budget: u64) {
    let program = std::mem::take(&mut analysis.program);
    let source = analysis.source_functions();
    let lemmas = source.clone().filter(|&id| program[id].kind == FunctionKind::Lemma);
    let stated = lemmas.map(|function| Stated { function, status: Status::Blocked }).collect();
    let conditional = source.filter(|&id| program[id].requires.is_some()).collect();
    let norms = rank_norms(&program, &analysis.norms);
    let is_done = vec![false; analysis.components.len()];
    let helper =
        Helper { analysis, prover: Prover::new(program, budget), conditional, norms, budget };
    let (failures, tries, promised) = Default::default();
    let mut schedule = Schedule { helper, is_done, failures, stated, tries, promised };
    schedule.refute(false);
    while schedule.take_plain() || schedule.take_lemmas() || schedule.take_hinted() {}
    schedule.refute(true);
    schedule.finish();
}

impl Schedule<'_> {
    fn program(&self) -> &Program {
        self.helper.program()
    }

    fn functions(&self, index: usize) -> Vec<FunId> {
        self.helper.analysis.components[index].functions.to_vec()
    }

    fn is_proved(&self, id: FunId) -> bool {
        self.helper.analysis.component_index(id).is_some_and(|index| self.is_done[index])
    }

    /// A function outside the component that it calls, and that is not proved.
    fn blocker(&self, index: usize) -> Option<FunId> {
        let functions = self.functions(index);
        let mut found = None;
        for &id in &functions {
            self.program()[id].body.each_call(|call| {
                if !self.is_proved(call.function) && !functions.contains(&call.function) {
                    found = found.or(Some(call.function));
                }
            });
        }
        found
    }

    /// A measure or a precondition of the component that calls something which cannot be relied on.
    fn unusable(&self, index: usize) -> Option<Breach> {
        let is_unfit = |id| !self.is_proved(id) || self.helper.conditional.contains(&id);
        self.functions(index).into_iter().find_map(|function| {
            let mut hints =
                self.program()[function].measure.iter().chain(&self.program()[function].requires);
            hints
                .find(|it| mentions(it, &is_unfit))
                .map(|it| Breach::Unusable { function, span: it.span })
        })
    }

    fn is_ready(&self, index: usize) -> bool {
        !self.is_done[index] && self.blocker(index).is_none() && self.unusable(index).is_none()
    }

    fn has_conditions(&self, index: usize) -> bool {
        self.functions(index).iter().any(|id| self.helper.analysis.sealed.contains(id))
    }

    /// The lemmas that hold, of the first `count` that are stated.
    fn usable(&self, count: usize) -> Vec<usize> {
        let parts = self.stated[..count].iter().flat_map(|it| match &it.status {
            Status::Holds(parts) => &parts[..],
            _ => &[],
        });
        parts.copied().collect()
    }

    fn accept(&mut self, index: usize) {
        self.is_done[index] = true;
        self.failures.remove(&index);
        self.helper.analysis.hinted.order.push(index);
        let role = self.role(index);
        let functions = self.functions(index);
        self.helper.prover.library.roles.extend(functions.into_iter().map(|id| (id, role)));
    }

    /// The kernel can unfold a function whose core definition is its body, with plain recursive calls.
    fn role(&self, index: usize) -> Role {
        let (program, component) = (self.program(), &self.helper.analysis.components[index]);
        let is_own = |id| component.functions.contains(&id);
        let mut is_delayed = false;
        for &id in &component.functions {
            program[id].body.walk(&mut |expr| match &expr.kind {
                ExprKind::Lambda(_, body) => is_delayed |= mentions(body, &is_own),
                ExprKind::Call(call) => {
                    is_delayed |=
                        is_own(call.function) && call.args.len() < program[call.function].arity()
                }
                _ => {}
            });
        }
        let is_direct = |it: &Recursion| {
            plan(&it.system, Method::Auto, self.helper.budget / 20).is_ok_and(|plan| {
                plan.nodes.len() == it.functions.len() && (it.by_subterms || !plan.combines_sizes())
            })
        };
        let is_followed = match &component.outcome {
            _ if is_delayed || self.has_conditions(index) => false,
            Outcome::NotRecursive => return Role::Plain,
            Outcome::Subterms(recursion) | Outcome::Lemmas(recursion) => is_direct(recursion),
            Outcome::Facts => {
                let residual = component.proved_residual();
                let mut steps = residual.copies.iter().flat_map(|copy| copy.derivation.steps());
                residual.copies.len() == component.functions.len()
                    && component
                        .functions
                        .iter()
                        .all(|&id| !program.is_local(id) || component.functions.len() == 1)
                    && steps.all(|(_, step)| matches!(step, Step::Copied { .. }))
                    && residual.recursions().all(is_direct)
            }
            Outcome::Refused(_) | Outcome::Limit | Outcome::Unconfirmed(_) => false,
        };
        if is_followed { Role::Recursive } else { Role::Opaque }
    }

    /// Takes the components that need nothing more, and says whether there were any.
    fn take_plain(&mut self) -> bool {
        let before = self.helper.analysis.hinted.order.len();
        for index in 0..self.is_done.len() {
            let is_plain =
                !self.helper.analysis.components[index].has_failed() && !self.has_conditions(index);
            if is_plain && self.is_ready(index) {
                self.accept(index);
            }
        }
        self.helper.analysis.hinted.order.len() > before
    }

    fn refute(&mut self, is_thorough: bool) {
        for Stated { function, status } in &mut self.stated {
            let is_due = matches!(status, Status::Unproved(_)) || !is_thorough;
            if let Some(values) =
                is_due.then(|| self.helper.counterexample(*function, is_thorough)).flatten()
            {
                *status = Status::False(values);
            }
        }
    }

    /// Says whether another lemma holds.
    fn take_lemmas(&mut self) -> bool {
        let before = self.usable(self.stated.len()).len();
        for at in 0..self.stated.len() {
            let Stated { function, status } = &self.stated[at];
            let mut usable = self.usable(at);
            let is_open = matches!(status, Status::Blocked | Status::Unproved(_))
                && self.is_proved(*function);
            if is_open && self.tries.insert(at, usable.len()) != Some(usable.len()) {
                usable.extend(self.promised.get(&at));
                self.stated[at].status = self.helper.lemma(*function, &usable);
            }
        }
        self.usable(self.stated.len()).len() > before
    }

    /// Says whether another component is proved.
    fn take_hinted(&mut self) -> bool {
        let usable = self.usable(self.stated.len());
        for index in 0..self.is_done.len() {
            let is_new = self.failures.get(&index).is_none_or(|(_, lemmas)| *lemmas < usable.len());
            let is_limited =
                matches!(self.helper.analysis.components[index].outcome, Outcome::Limit);
            if !is_new || is_limited || !self.is_ready(index) {
                continue;
            }
            let plain = self.helper.component(index, &Recursive::new(), &usable);
            match plain
                .or_else(|failure| self.with_promises(index, &usable).unwrap_or(Err(failure)))
            {
                Ok(()) => {
                    self.accept(index);
                    return true;
                }
                Err(failure) => _ = self.failures.insert(index, (failure, usable.len())),
            }
        }
        false
    }

    /// Proves a component together with the lemmas about its results, if there are any.
    fn with_promises(&mut self, index: usize, usable: &[usize]) -> Option<Result<(), Failure>> {
        let functions = self.functions(index);
        self.helper.analysis.components[index].has_failed().then_some(())?;
        let mut joints = Vec::new();
        let mut promises = Recursive::new();
        for at in 0..self.stated.len() {
            let Stated { function, status } = &self.stated[at];
            let is_unfit = |id| {
                !functions.contains(&id)
                    && (!self.is_proved(id) || self.helper.conditional.contains(&id))
            };
            if matches!(status, Status::Blocked)
                && !mentions(&self.program()[*function].body, &is_unfit)
                && let Some(joint) = self.helper.joint(*function, &functions)
            {
                promises.entry(joint.call.function).or_default().push(joint.promise.clone());
                joints.push((at, joint));
            }
        }
        (!joints.is_empty()).then_some(())?;
        let outcome = self.helper.component(index, &promises, usable);
        for (at, joint) in joints.iter().filter(|_| outcome.is_ok()) {
            self.promised
                .extend(self.helper.kept(self.stated[*at].function, joint).map(|it| (*at, it)));
        }
        Some(outcome)
    }

    /// Says of each component that is left why it is not proved, and hands the program back.
    fn finish(mut self) {
        for index in 0..self.is_done.len() {
            let blocker = self.blocker(index).filter(|_| !self.is_done[index]);
            let unusable =
                self.unusable(index).filter(|_| !self.is_done[index] && blocker.is_none());
            let failure =
                self.failures.remove(&index).map(|(it, _)| it).or(unusable.map(Failure::from));
            let subterms = failure
                .as_ref()
                .map(|_| subterm_graphs(self.program(), &self.functions(index), Detail::Plain));
            let component = &mut self.helper.analysis.components[index];
            component.blocked_by = blocker;
            match (failure, &mut component.outcome, subterms) {
                (Some(Failure { breach: None, wanted }), Outcome::Refused(refusal), _) => {
                    refusal.wanted = wanted
                }
                (Some(Failure { breach, wanted }), outcome, Some(subterms)) => {
                    *outcome = Outcome::Refused(Box::new(Refusal {
                        subterms,
                        cycles: Vec::new(),
                        breach,
                        wanted,
                    }));
                }
                _ => {}
            }
        }
        let Helper { analysis, prover, .. } = self.helper;
        analysis.hinted.stated = self.stated;
        analysis.hinted.lemmas = prover.lemmas;
        analysis.hinted.same = Some(prover.library.same);
        analysis.program = prover.library.program;
    }
}
