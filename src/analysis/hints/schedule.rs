//! Takes lemmas and components in an order in which each has what it needs.
//!
//! A lemma waits for the functions that it mentions. A component waits for its callees and for what its
//! hints call, and is tried again whenever more lemmas hold. So nothing can rest on itself.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, FunctionKind, Program};

use super::claims::Recursive;
use super::descent::HintFailure;
use super::helper::Helper;
use super::paths::mentions;
use crate::analysis::calls::{Detail, subterm_graphs};
use crate::analysis::hinted::{Stated, Status};
use crate::analysis::lemmas::Prover;
use crate::analysis::outcome::{Analysis, Outcome};
use crate::analysis::refusal::{Breach, Refusal};

/// Whether the file has a lemma or a precondition, or a recursion that the ladder left.
pub fn is_wanted(analysis: &Analysis) -> bool {
    let functions = &analysis.program.functions;
    functions.iter().any(|it| it.kind == FunctionKind::Lemma || it.requires.is_some())
        || analysis.components.iter().any(|it| matches!(it.outcome, Outcome::Refused(_)))
}

struct Schedule<'a> {
    helper: Helper<'a>,
    /// Why a component is not proved, and how many lemmas held when it was tried.
    failures: HashMap<usize, (HintFailure, usize)>,
    stated: Vec<Stated>,
    /// For each stated lemma: how many of those above it held when it was last tried, and the promise
    /// that it follows from.
    tries: HashMap<usize, usize>,
    promised: HashMap<usize, usize>,
}

pub fn settle(analysis: &mut Analysis, budget: u64) {
    analysis.drop_unused_residuals();
    let program = std::mem::take(&mut analysis.program);
    let source = analysis.source_functions();
    let lemmas = source.clone().filter(|&id| program[id].kind == FunctionKind::Lemma);
    let stated = lemmas.map(|function| Stated { function, status: Status::Blocked }).collect();
    let conditional = source.filter(|&id| program[id].requires.is_some()).collect();
    let is_done = vec![false; analysis.components.len()];
    let mut of_prelude = (0..program.prelude_functions as u32).map(FunId);
    let length = of_prelude
        .find(|id| analysis.norms.contains(id) && program[*id].signature.ty.has_variable());
    let mut prover = Prover::new(program, budget);
    prover.library.length = length;
    let helper =
        Helper { analysis, prover, conditional, is_done, prepared: HashSet::new(), budget };
    let mut schedule = Schedule {
        helper,
        failures: HashMap::new(),
        stated,
        tries: HashMap::new(),
        promised: HashMap::new(),
    };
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

    /// A function outside the component that it calls, and that is not proved.
    fn blocker(&self, index: usize) -> Option<FunId> {
        let functions = self.functions(index);
        let mut found = None;
        for &id in &functions {
            self.program()[id].body.each_call(|call| {
                if !self.helper.is_proved(call.function) && !functions.contains(&call.function) {
                    found = found.or(Some(call.function));
                }
            });
        }
        found
    }

    /// A measure or a precondition of the component that calls something which cannot be relied on.
    fn unusable(&self, index: usize) -> Option<Breach> {
        self.functions(index).into_iter().find_map(|function| {
            let mut hints =
                self.program()[function].measure.iter().chain(&self.program()[function].requires);
            hints
                .find(|it| !self.helper.can_mention(it))
                .map(|it| Breach::Unusable { function, span: it.span })
        })
    }

    fn is_ready(&self, index: usize) -> bool {
        !self.helper.is_done[index]
            && self.blocker(index).is_none()
            && self.unusable(index).is_none()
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
        self.helper.is_done[index] = true;
        self.failures.remove(&index);
        self.helper.analysis.hinted.order.push(index);
    }

    fn take_if_plain(&mut self, index: usize) {
        let is_plain =
            !self.helper.analysis.components[index].has_failed() && !self.has_conditions(index);
        if is_plain && self.is_ready(index) {
            self.accept(index);
        }
    }

    /// Takes the components that need nothing more, and says whether there were any.
    fn take_plain(&mut self) -> bool {
        let before = self.helper.analysis.hinted.order.len();
        for index in 0..self.helper.is_done.len() {
            self.take_if_plain(index);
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
                && self.helper.is_proved(*function);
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
        let before = self.helper.analysis.hinted.order.len();
        for index in 0..self.helper.is_done.len() {
            self.take_if_plain(index);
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
                    // A lemma about it may help the next.
                    if self.stated.iter().any(|it| matches!(it.status, Status::Blocked)) {
                        return true;
                    }
                }
                Err(failure) => _ = self.failures.insert(index, (failure, usable.len())),
            }
        }
        self.helper.analysis.hinted.order.len() > before
    }

    /// Proves a component together with the lemmas about its results, if there are any.
    fn with_promises(&mut self, index: usize, usable: &[usize]) -> Option<Result<(), HintFailure>> {
        let functions = self.functions(index);
        if !self.helper.analysis.components[index].has_failed() {
            return None;
        }
        let mut joints = Vec::new();
        let mut promises = Recursive::new();
        for at in 0..self.stated.len() {
            let Stated { function, status } = &self.stated[at];
            let is_unfit = |id| !functions.contains(&id) && !self.helper.is_usable(id);
            if matches!(status, Status::Blocked)
                && !mentions(&self.program()[*function].body, &is_unfit)
                && let Some(joint) = self.helper.joint(*function, &functions)
            {
                promises.entry(joint.call.function).or_default().push(joint.promise.clone());
                joints.push((at, joint));
            }
        }
        if joints.is_empty() {
            return None;
        }
        let outcome = self.helper.component(index, &promises, usable);
        for (at, joint) in joints.iter().filter(|_| outcome.is_ok()) {
            self.promised
                .extend(self.helper.kept(self.stated[*at].function, joint).map(|it| (*at, it)));
        }
        Some(outcome)
    }

    /// Says of each component that is left why it is not proved, and hands the program back.
    fn finish(mut self) {
        for index in 0..self.helper.is_done.len() {
            let blocker = self.blocker(index).filter(|_| !self.helper.is_done[index]);
            let unusable =
                self.unusable(index).filter(|_| !self.helper.is_done[index] && blocker.is_none());
            let failure =
                self.failures.remove(&index).map(|(it, _)| it).or(unusable.map(HintFailure::from));
            let subterms = failure
                .as_ref()
                .map(|_| subterm_graphs(self.program(), &self.functions(index), Detail::Plain));
            let component = &mut self.helper.analysis.components[index];
            component.blocked_by = blocker;
            match (failure, &mut component.outcome, subterms) {
                (
                    Some(HintFailure { breach: None, wanted, blame }),
                    Outcome::Refused(refusal),
                    _,
                ) => {
                    refusal.wanted = wanted;
                    if let Some(blame) = blame {
                        refusal.narrow(
                            &self.helper.prover.library.program,
                            blame,
                            self.helper.budget,
                        );
                    }
                }
                (Some(HintFailure { breach, wanted, .. }), outcome, Some(subterms)) => {
                    *outcome = Outcome::Refused(Box::new(Refusal {
                        subterms,
                        cycles: Vec::new(),
                        breach: breach.map(|breach| *breach),
                        wanted,
                        tested: None,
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
