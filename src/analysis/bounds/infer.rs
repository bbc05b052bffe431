//! Infers bounds on the results of a group of functions: assumes all the candidates for the
//! recursive calls, drops those that some result does not keep, and repeats until none is dropped
//! (the Houdini algorithm of Flanagan and Leino, 2001).
//!
//! For `half 0 = 0; half 1 = 0; half (n + 2) = 1 + half n`, the first two clauses refute `1 <= r` and
//! `n <= r`. The third refutes `r <= 0`, even if that is assumed of `half n`, but it keeps `2 * r <= n`.

use hashbrown::HashSet;
use unravel_lang::program::{Expr, FunId, Program};

use super::candidates::candidates;
use super::examine::Examiner;
use super::implication::NormalForm;
use crate::analysis::calls::*;
use crate::analysis::sizes::Work;

/// The work that the bounds of one group may take. Past it, the group has none.
pub const WORK: Work = 30_000_000;
/// A larger group gets no bounds.
const MOST_FUNCTIONS: usize = 24;
/// Nor does a function with a longer path, since the facts on it are gathered anew at each result.
const LONGEST_PATH: usize = 4_000;

fn depth(expr: &Expr) -> usize {
    let mut deepest = 0;
    expr.each_child(|child| deepest = deepest.max(depth(child)));
    1 + deepest
}

struct Candidate {
    bound: Bound,
    form: Option<NormalForm>,
    /// Whether no earlier one implies it. Only those are assumed.
    is_strongest: bool,
    /// Whether each result was shown to keep it, given the bounds that it `uses`.
    is_proved: bool,
}

impl Candidate {
    fn implies(&self, other: &Candidate) -> bool {
        let forms = self.form.as_ref().zip(other.form.as_ref());
        self.bound.head == other.bound.head && forms.is_some_and(|(own, other)| own.implies(other))
    }
}

struct Houdini<'a> {
    program: &'a Program,
    group: &'a [FunId],
    outside: Assumptions<'a>,
    /// For each function of the group, by head, and then the strongest first.
    alive: Vec<Vec<Candidate>>,
    dropped: HashSet<BoundId>,
}

/// `group` is sorted, `outside` has the bounds of its callees, and the guesses may use these `norms`.
pub fn infer(
    program: &Program,
    group: &[FunId],
    kind: BoundKind,
    norms: &[FunId],
    outside: Assumptions,
) -> Vec<Bound> {
    if group.len() > MOST_FUNCTIONS {
        return Vec::new();
    }
    let guess = |&id: &FunId| match depth(&program[id].body) {
        ..=LONGEST_PATH => candidates(program, id, kind, norms),
        _ => Vec::new(),
    };
    let guesses: Vec<Vec<Bound>> = group.iter().map(guess).collect();
    let results = |id| (outside.results)(id);
    let outside = Assumptions {
        results: &results,
        preconditions: outside.preconditions,
        norms: outside.norms,
    };
    let mut houdini =
        Houdini { program, group, outside, alive: Vec::new(), dropped: HashSet::new() };
    let mut work = WORK;

    let passed: Vec<Vec<bool>> =
        (0..group.len()).map(|at| houdini.test_base_cases(at, &guesses, &mut work)).collect();
    for ((&id, guesses), passed) in group.iter().zip(guesses).zip(passed) {
        let kept = guesses.into_iter().zip(passed).filter_map(|(it, passed)| passed.then_some(it));
        houdini.alive.push(ranked(program, id, kept.collect()));
    }
    while houdini.round(&mut work) {}
    for at in 0..group.len() {
        houdini.drop_implied(at, &mut work);
    }
    // A proof may have used one of those.
    while houdini.round(&mut work) {}
    houdini.alive.into_iter().flatten().map(|it| it.bound).collect()
}

fn ranked(program: &Program, id: FunId, bounds: Vec<Bound>) -> Vec<Candidate> {
    let forms = NormalForm::of_each(program, id, &bounds);
    let candidate = |(bound, form)| Candidate { bound, form, is_strongest: true, is_proved: false };
    let mut all: Vec<Candidate> = bounds.into_iter().zip(forms).map(candidate).collect();
    for alike in all.chunk_by_mut(|a, b| a.bound.head == b.bound.head) {
        alike.sort_by_cached_key(|it| it.form.as_ref().map(NormalForm::rank));
    }
    mark_strongest(&mut all);
    all
}

fn mark_strongest(all: &mut [Candidate]) {
    let mut strongest: Vec<usize> = Vec::new();
    for at in 0..all.len() {
        all[at].is_strongest = !strongest.iter().any(|&other| all[other].implies(&all[at]));
        if all[at].is_strongest {
            strongest.push(at);
        }
    }
}

impl Houdini<'_> {
    /// Calls `visit` at each result of a function, for each run of `bounds` with a head that the result
    /// may have. `own` gives what to assume of a function of the group, by its position.
    fn each_result<'b>(
        &self,
        at: usize,
        bounds: &[&Bound],
        own: &dyn Fn(usize) -> Vec<&'b Bound>,
        visit: &mut dyn FnMut(&mut Values, Subjects, std::ops::Range<usize>),
    ) {
        if bounds.is_empty() {
            return;
        }
        let results = |id| match self.group.binary_search(&id) {
            Ok(position) => own(position),
            Err(_) => (self.outside.results)(id),
        };
        let Assumptions { preconditions, norms, .. } = self.outside;
        let assumptions = Assumptions { results: &results, preconditions, norms };
        walk(self.program, self.group[at], Some(assumptions), |values, params, event| {
            let Event::Result(result) = event else { return };
            let mut start = 0;
            for alike in bounds.chunk_by(|a, b| a.head == b.head) {
                let mark = values.mark();
                let fields = match &alike[0].head {
                    Some(head) => values.suppose(result, head),
                    None => Some(Default::default()),
                };
                if let Some(fields) = fields {
                    visit(
                        values,
                        Subjects { params, result, fields: &fields },
                        start..start + alike.len(),
                    );
                }
                values.forget(mark);
                start += alike.len();
            }
        });
    }

    /// Which guesses for a function pass the samples at the results that rest on no recursive call.
    /// That weeds out most of them, and cheaply.
    fn test_base_cases(&self, at: usize, guesses: &[Vec<Bound>], work: &mut Work) -> Vec<bool> {
        let bounds: Vec<&Bound> = guesses[at].iter().collect();
        let mut passed = vec![true; bounds.len()];
        // One guess for each head is enough to tell which results rest on a recursive call.
        let markers = |other: usize| {
            guesses[other].chunk_by(|a, b| a.head == b.head).map(|alike| &alike[0]).collect()
        };
        let is_guess = |id: BoundId| !id.is_precondition() && self.group.contains(&id.function);
        self.each_result(at, &bounds, &markers, &mut |values, subjects, positions| {
            if !values.assumes(is_guess) {
                let mut examiner = Examiner::new(values, subjects);
                for position in positions {
                    passed[position] =
                        passed[position] && examiner.passes_samples(bounds[position], work);
                }
            }
        });
        passed
    }

    /// Drops the candidates that some result does not keep, and says whether there were any. One that
    /// is proved is looked at again only if its proof used one that has been dropped.
    fn round(&mut self, work: &mut Work) -> bool {
        let before = self.dropped.len();
        for at in 0..self.group.len() {
            for Candidate { bound, is_proved, .. } in &mut self.alive[at] {
                *is_proved &= !bound.uses.iter().any(|it| self.dropped.contains(it));
            }
            let proofs = self.proofs(at, work);
            let is_changed = proofs.iter().any(Option::is_none);
            let open = self.alive[at].iter_mut().filter(|it| !it.is_proved);
            for (candidate, proof) in open.zip(proofs) {
                let Some(mut uses) = proof else {
                    self.dropped.insert(candidate.bound.id);
                    continue;
                };
                uses.sort_unstable();
                uses.dedup();
                candidate.bound.uses = uses;
                candidate.is_proved = true;
            }
            if is_changed {
                self.alive[at].retain(|it| it.is_proved);
                mark_strongest(&mut self.alive[at]);
            }
        }
        self.dropped.len() > before
    }

    /// For each candidate of a function that is not proved, the bounds by which each result keeps it.
    fn proofs(&self, at: usize, work: &mut Work) -> Vec<Option<Vec<BoundId>>> {
        let open: Vec<&Candidate> = self.alive[at].iter().filter(|it| !it.is_proved).collect();
        let bounds: Vec<&Bound> = open.iter().map(|it| &it.bound).collect();
        let mut proofs = vec![Some(Vec::new()); open.len()];
        let strongest = |other: usize| {
            self.alive[other].iter().filter(|it| it.is_strongest).map(|it| &it.bound).collect()
        };
        self.each_result(at, &bounds, &strongest, &mut |values, subjects, positions| {
            if proofs[positions.clone()].iter().all(Option::is_none) {
                return;
            }
            let mut examiner = Examiner::new(values, subjects);
            let mut shown: Vec<(&Candidate, Vec<BoundId>)> = Vec::new();
            for position in positions {
                let (candidate, Some(uses)) = (open[position], &mut proofs[position]) else {
                    continue;
                };
                if let Some((_, more)) = shown.iter().find(|(other, _)| other.implies(candidate)) {
                    uses.extend(more);
                } else if let Some(more) = examiner.proof(&candidate.bound, work) {
                    uses.extend(&more);
                    shown.push((candidate, more));
                } else {
                    proofs[position] = None;
                }
            }
        });
        proofs
    }

    /// Drops each bound of a function that follows from the others, the most involved first.
    fn drop_implied(&mut self, at: usize, work: &mut Work) {
        let alive = &mut self.alive[at];
        alive.sort_by_cached_key(|it| it.bound.id);
        for position in (0..alive.len()).rev() {
            let candidate = alive.remove(position);
            let is_implied = alive.iter().any(|other| other.implies(&candidate))
                || follows(self.program, &candidate.bound, alive, work);
            if is_implied {
                self.dropped.insert(candidate.bound.id);
            } else {
                alive.insert(position, Candidate { is_strongest: true, ..candidate });
            }
        }
    }
}

fn follows(program: &Program, bound: &Bound, others: &[Candidate], work: &mut Work) -> bool {
    let others = others.iter().map(|it| &it.bound);
    let others: Vec<&Bound> =
        others.filter(|it| it.head.is_none() || it.head == bound.head).collect();
    let mut values = Values::new(program);
    let params: Vec<ValueId> =
        (0..program[bound.id.function].arity()).map(|_| values.unknown()).collect();
    let result = values.result_of(&others, &params);
    let fields =
        bound.head.as_ref().and_then(|head| values.suppose(result, head)).unwrap_or_default();
    let subjects = Subjects { params: &params, result, fields: &fields };
    Examiner::new(&mut values, subjects).proof(bound, work).is_some()
}
