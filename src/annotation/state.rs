//! One state, and the step that a call takes from it: the paper's Definition (Annotations).
//!
//! Take `add x y`, which calls `add y (x - 1)`, from the stacks `x: a` and `y: b`. The call moves each
//! stack along its arc, and pushes a fresh name where the arc is strict: `x: b` and `y: a c`. Now `a` has
//! `c` above it wherever it stands, so it is *reset*: `c` goes, and `a` stands for the smaller value.
//!
//! A name is its rank by age, so that states which differ only by a renaming are equal.
//! Invariant: a name has the same names under it in every stack that holds it. The stacks are
//! therefore the paths of a forest, and a step takes time linear in the names and the arcs.

use crate::call_system::{Arc, Call};

/// What lies under a name at the bottom of its stacks.
const NONE: u32 = u32::MAX;

/// A function with one stack of names for each parameter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub function: usize,
    arity: usize,
    /// The top of each parameter's stack, and then the name under each name.
    pub(super) code: Vec<u32>,
}

impl State {
    /// The state in which each parameter has a name of its own.
    pub fn root(function: usize, arity: usize) -> State {
        let code = (0..arity as u32).chain(std::iter::repeat_n(NONE, arity)).collect();
        State { function, arity, code }
    }

    pub(super) fn from_code(function: usize, arity: usize, code: Vec<u32>) -> State {
        State { function, arity, code }
    }

    /// How many names there are.
    pub fn names(&self) -> usize {
        self.code.len() - self.arity
    }

    /// Each parameter's stack, from its oldest name to its youngest.
    pub fn stacks(&self) -> Vec<Vec<usize>> {
        let (tops, under) = self.code.split_at(self.arity);
        stacks(tops, under)
    }

    /// Whether each parameter has one name, and shares it with no other.
    pub fn is_flat(&self) -> bool {
        self.names() == self.arity && self.code[self.arity..].iter().all(|&under| under == NONE)
    }
}

fn stacks(tops: &[u32], under: &[u32]) -> Vec<Vec<usize>> {
    let stack = |&top: &u32| {
        let below = |&name: &usize| (under[name] != NONE).then(|| under[name] as usize);
        let mut stack: Vec<usize> = std::iter::successors(Some(top as usize), below).collect();
        stack.reverse();
        stack
    };
    tops.iter().map(stack).collect()
}

/// Where one of the callee's names gets its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carrier {
    /// From this name of the caller.
    Name(usize),
    /// From the argument at this position.
    Argument(usize),
}

/// One call, made in one state.
///
/// `before`, `survivors` and `covers` number the caller's names by rank, and give the fresh name
/// of position `j` the number `names + j`, where `names` counts the caller's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    pub target: State,
    /// The bound of each of the target's names. A name that is reset takes that of its cover.
    pub bounds: Vec<Carrier>,
    /// The names below this rank are the same names on both sides.
    pub kept: usize,
    /// The kept names that were reset, oldest first.
    pub reset: Vec<usize>,
    /// The new stacks, before the resets.
    pub before: Vec<Vec<usize>>,
    /// What each of the target's names was called before the resets.
    pub survivors: Vec<usize>,
    /// Every name that was reset, oldest first, with its uniform cover: the name just above it.
    pub covers: Vec<(usize, usize)>,
}

/// The step that `call` takes from `state`.
pub fn step(state: &State, call: &Call) -> Transition {
    let mut stepper = Stepper::default();
    stepper.leave(state.arity, &state.code);
    let (kept, _) = stepper.take(call.graph.arities().1, call.graph.arcs());
    let Stepper { names, tops, under, fresh, fates, code, .. } = stepper;
    let number =
        |name: usize| name.checked_sub(names).map_or(name, |at| names + fresh[at] as usize);
    let cover = |name: usize| Some((number(name), number(fates[name].cover()?)));
    let covers: Vec<_> = (0..fates.len()).filter_map(cover).collect();
    let survivors = (0..fates.len()).filter(|&name| fates[name].survives);
    let bound = |name: usize| match number(fates[name].cover().unwrap_or(name)) {
        old if old < names => Carrier::Name(old),
        fresh => Carrier::Argument(fresh - names),
    };
    let mut before = stacks(&tops, &under);
    for name in before.iter_mut().flatten() {
        *name = number(*name);
    }
    Transition {
        target: State { function: call.target, arity: tops.len(), code },
        bounds: survivors.clone().map(bound).collect(),
        kept,
        reset: covers.iter().map(|&(name, _)| name).filter(|&name| name < kept).collect(),
        before,
        survivors: survivors.map(number).collect(),
        covers,
    }
}

/// Takes many steps without allocating.
#[derive(Default)]
pub(super) struct Stepper {
    names: usize,
    /// For each name, how many names its tree has, and the next free place in that tree.
    trees: Vec<(u32, u32)>,
    /// The names in post-order, which is how their stacks rank as candidates: the oldest name in
    /// the symmetric difference wins.
    order: Vec<u32>,
    /// For each of the caller's parameters, twice its top's place in that order, plus one. The
    /// same stack with a fresh name on top comes just before.
    ranks: Vec<u32>,
    tops: Vec<u32>,
    /// For the caller's names, and then for the fresh names that are used.
    under: Vec<u32>,
    /// The position of each of those fresh names.
    fresh: Vec<u32>,
    fates: Vec<Fate>,
    /// The target of the last step.
    pub code: Vec<u32>,
}

/// What a step does to one name.
#[derive(Clone, Copy, Default)]
struct Fate {
    /// How many names stand just above it in the new stacks, with two more if it tops one.
    uses: u32,
    above: u32,
    /// Whether it, or a name under it, is reset.
    cut: bool,
    survives: bool,
    /// Its new rank, or that of the name under it that the reset left on top.
    rank: u32,
}

impl Fate {
    fn cover(&self) -> Option<usize> {
        (self.uses == 1).then_some(self.above as usize)
    }
}

impl Stepper {
    /// Sets the state that the next steps leave.
    pub fn leave(&mut self, arity: usize, code: &[u32]) {
        let (tops, under) = code.split_at(arity);
        self.names = under.len();
        self.under.clear();
        self.under.extend_from_slice(under);
        let trees = &mut self.trees;
        trees.clear();
        trees.resize(under.len(), (1, 0));
        for (name, &below) in under.iter().enumerate().rev().filter(|(_, below)| **below != NONE) {
            trees[below as usize].0 += trees[name].0;
        }
        let mut next_root = 0;
        for (name, &below) in under.iter().enumerate() {
            let size = trees[name].0;
            let next = if below == NONE { &mut next_root } else { &mut trees[below as usize].1 };
            *next += size;
            trees[name].1 = *next - size;
        }
        // The one place that a tree has left is its root's.
        self.order.resize(under.len(), 0);
        for (name, tree) in (0..).zip(&*trees) {
            self.order[tree.1 as usize] = name;
        }
        self.ranks.clear();
        self.ranks.extend(tops.iter().map(|&top| 2 * trees[top as usize].1 + 1));
    }

    /// Takes a call with these arcs. Gives how many names are kept, and the oldest of them that
    /// is reset.
    pub fn take(
        &mut self,
        arity: usize,
        arcs: impl Iterator<Item = (usize, usize, Arc)>,
    ) -> (usize, Option<usize>) {
        self.choose_stacks(arity, arcs);
        let Stepper { names, tops, under, fates, code, .. } = self;
        fates.clear();
        fates.resize(under.len(), Fate::default());
        for &top in tops.iter() {
            fates[top as usize].uses = 2;
        }
        for (name, &below) in under.iter().enumerate().rev() {
            if below != NONE && fates[name].uses > 0 {
                fates[below as usize].uses += 1;
                fates[below as usize].above = name as u32;
            }
        }
        code.clear();
        code.resize(arity, 0);
        let mut kept = 0;
        let mut reset = None;
        for (name, &below) in under.iter().enumerate() {
            if fates[name].uses == 0 {
                continue;
            }
            let lower = fates.get(below as usize).map_or((false, NONE), |f| (f.cut, f.rank));
            let fate = &mut fates[name];
            if lower.0 {
                (fate.cut, fate.rank) = lower;
                continue;
            }
            (fate.cut, fate.survives) = (fate.cover().is_some(), true);
            fate.rank = (code.len() - arity) as u32;
            code.push(lower.1);
            if name == kept && name < *names {
                kept += 1;
                reset = reset.or(fate.cut.then_some(name));
            }
        }
        let fates = fates.as_slice();
        for (new, top) in code.iter_mut().zip(tops) {
            *new = fates[*top as usize].rank;
        }
        (kept, reset)
    }

    fn choose_stacks(&mut self, arity: usize, arcs: impl Iterator<Item = (usize, usize, Arc)>) {
        let Stepper { names, order, ranks, tops, under, fresh, .. } = self;
        tops.clear();
        tops.resize(arity, NONE);
        let best = tops.as_mut_slice();
        let ranks = ranks.as_slice();
        for (i, j, arc) in arcs {
            best[j] = best[j].min(ranks[i] - u32::from(arc == Arc::Strict));
        }
        under.truncate(*names);
        fresh.clear();
        for (position, top) in (0..).zip(best) {
            let rank =
                std::mem::replace(top, order.get(*top as usize / 2).copied().unwrap_or(NONE));
            if rank == NONE || rank % 2 == 0 {
                let below = std::mem::replace(top, under.len() as u32);
                under.push(below);
                fresh.push(position);
            }
        }
    }
}

/// Names are written as the paper writes them: `a` to `z`, and then `a1`.
pub fn letter(name: usize) -> String {
    let letter = char::from(b'a' + (name % 26) as u8);
    if name < 26 { letter.into() } else { format!("{letter}{}", name / 26) }
}
