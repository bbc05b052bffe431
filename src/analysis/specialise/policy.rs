//! Which calls are unfolded, and which arguments a copy is made for. None of this bears on
//! soundness: it only decides how much the size-change test gets to see.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::*;

use super::limits::DEEPEST_UNFOLDING;
use crate::analysis::call_graph::without_cycles;

/// The largest helper that is unfolded whatever its arguments, in nodes.
const SMALL_HELPER: usize = 80;
/// In a larger component, the functions are not unfolded into each other.
const SMALL_COMPONENT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strategy {
    /// To how many constructors an argument is followed. With 0, the functions are only put in
    /// normal form.
    pub depth: usize,
    /// Whether what follows a match is repeated in each branch, so that it sees the branch's facts.
    pub splits: bool,
    /// Whether small helpers, and those that only dispatch, are unfolded.
    pub unfolds: bool,
    /// Whether each cycle is followed twice, so that one round's tests are known in the next.
    pub unrolls: bool,
    /// Whether a function that makes recursive calls is followed into a traversal, even at depth 0.
    pub traverses: bool,
}

impl Strategy {
    pub const NORMAL_FORM: Strategy =
        Strategy { depth: 0, splits: false, unfolds: false, unrolls: false, traverses: false };
    pub const TRAVERSALS: Strategy = Strategy { traverses: true, ..Strategy::NORMAL_FORM };

    pub(super) fn follows_functions(self) -> bool {
        self.depth > 0 || self.traverses
    }
}

/// The constructors of a type that has only a few, none with fields, such as `Bool`.
pub fn enumeration<'p>(program: &'p Program, ty: &Type) -> Option<&'p [ConId]> {
    const FEW: usize = 6;
    let Type::Data(data, _) = ty else { return None };
    let all = &program[*data].constructors[..];
    (all.len() <= FEW && all.iter().all(|&id| program[id].fields.is_empty())).then_some(all)
}

pub(super) struct Policy<'a> {
    pub strategy: Strategy,
    /// Sorted.
    pub component: &'a [FunId],
    is_recursive: &'a dyn Fn(FunId) -> bool,
    sealed: &'a HashSet<FunId>,
    /// Functions of the component with no cycle among them, which are unfolded into the others.
    dispatchers: HashSet<FunId>,
    inspected: HashMap<FunId, Vec<bool>>,
}

impl<'a> Policy<'a> {
    pub fn new(
        program: &Program,
        component: &'a [FunId],
        is_recursive: &'a dyn Fn(FunId) -> bool,
        sealed: &'a HashSet<FunId>,
        strategy: Strategy,
    ) -> Policy<'a> {
        let free = component
            .iter()
            .copied()
            .filter(|&id| strategy.depth > 0 && program[id].measure.is_empty());
        let inspected =
            free.clone().map(|id| (id, inspected(program, component, is_recursive, id))).collect();
        let mut dispatchers = Vec::new();
        if strategy.unfolds && component.len() <= SMALL_COMPONENT {
            let mut candidates: Vec<FunId> = free.collect();
            let has_flag =
                |id: FunId| program[id].param_types().any(|ty| enumeration(program, ty).is_some());
            candidates.sort_by_key(|&id| (!has_flag(id), std::cmp::Reverse(id)));
            dispatchers = without_cycles(program, candidates.into_iter());
        }
        Policy {
            strategy,
            component,
            is_recursive,
            sealed,
            dispatchers: dispatchers.into_iter().collect(),
            inspected,
        }
    }

    pub fn contains(&self, function: FunId) -> bool {
        self.component.binary_search(&function).is_ok()
    }

    /// Whether a call of the function must be left as it is.
    pub fn is_sealed(&self, function: FunId) -> bool {
        self.sealed.contains(&function) && !self.contains(function)
    }

    /// To how many constructors an argument is followed.
    pub fn depth(&self, function: FunId, position: usize) -> usize {
        let inspected =
            self.inspected.get(&function).is_some_and(|all| all.get(position).is_none_or(|&it| it));
        if inspected { self.strategy.depth } else { 0 }
    }

    /// Whether a call is unfolded whatever its arguments, given the functions being unfolded.
    pub fn always_unfolds(
        &self,
        program: &Program,
        function: FunId,
        unfolding: impl Iterator<Item = FunId>,
    ) -> bool {
        let (depth, repeats) = unfolding.fold((0, 0), |(depth, repeats), each| {
            (depth + 1, repeats + usize::from(each == function))
        });
        if !self.strategy.unfolds || depth > DEEPEST_UNFOLDING {
            false
        } else if self.contains(function) {
            let rounds = usize::from(self.dispatchers.contains(&function))
                + usize::from(self.strategy.unrolls);
            repeats < rounds + usize::from(self.strategy.unrolls && rounds == 1)
                && program[function].measure.is_empty()
        } else {
            !(self.is_recursive)(function) && program[function].body.node_count() <= SMALL_HELPER
        }
    }
}

/// The parameters that the function matches on, or passes round the cycle in another role.
fn inspected(
    program: &Program,
    component: &[FunId],
    is_recursive: &dyn Fn(FunId) -> bool,
    id: FunId,
) -> Vec<bool> {
    let function = &program[id];
    let mut inspected = vec![false; function.arity()];
    let mut mark = |expr: &Expr, except: Option<usize>| {
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Local(local) => {
                    let position = function.params.iter().position(|param| param == local);
                    if let Some(position) = position.filter(|&it| Some(it) != except) {
                        inspected[position] = true;
                    }
                }
                // The walk below comes to each recursive call, and marks its arguments.
                ExprKind::Call(call) if component.binary_search(&call.function).is_ok() => {}
                _ => expr.each_child(|child| pending.push(child)),
            }
        }
    };
    let is_own = |call: &Call| component.binary_search(&call.function).is_ok();
    let mut pending = vec![&function.body];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Case(case) => {
                for tested in tested_parts(case) {
                    mark(tested, None);
                }
            }
            ExprKind::Call(call) if is_own(call) => {
                for (position, arg) in call.args.iter().enumerate() {
                    mark(arg, (call.function == id).then_some(position));
                }
            }
            // What a predicate or a folded function tests does not choose among the recursive calls.
            ExprKind::Call(call) if is_recursive(call.function) => {
                let is_idle = |arg: &Expr| {
                    let mut has_call = false;
                    arg.each_call(|it| has_call |= is_own(it));
                    matches!(arg.kind, ExprKind::Lambda(..)) && !has_call
                };
                pending.extend(call.args.iter().filter(|arg| !is_idle(arg)));
                continue;
            }
            _ => {}
        }
        expr.each_child(|child| pending.push(child));
    }
    inspected
}

/// What a match looks at. Of a function's clauses, that is the columns in which some clause has a pattern.
fn tested_parts(case: &Case) -> Vec<&Expr> {
    let (ExprKind::Tuple(columns), Sugar::Clauses) = (&case.scrutinee.kind, case.sugar) else {
        return vec![&case.scrutinee];
    };
    let tests = |each: &Alternative, column: usize| match &each.pattern.kind {
        PatternKind::Tuple(parts) => !matches!(parts[column].kind, PatternKind::Any),
        _ => true,
    };
    let is_tested = |column: &usize| case.alternatives.iter().any(|each| tests(each, *column));
    (0..columns.len()).filter(is_tested).map(|column| &columns[column]).collect()
}
